// Makes and tries the fixes for one target's recorded pages, writes the files, and weighs a folder's copy.
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import type { TrialProgress } from '../../command-page/fix';
import { describeBroken } from '../../core/comparison/broken';
import { serverLines } from '../../core/findings/server-lines';
import type { FixFormat, FixGroup } from '../../core/fixes/define';
import { fixesMarkdown, fixesOf } from '../../core/formats/fixes-markdown';
import { type GivenOptions, parseRecordingOptions } from '../../core/options/registry';
import { SCROLL } from '../../core/options/step';
import type { Report } from '../../core/report/report';
import { withoutSecrets } from '../../core/report/safe-url';
import { withCleanAddresses } from '../../core/report/trial';
import { pathOf } from '../../core/site/site';
import { comparePage } from '../../core/site/site-changes';
import { parsePageUrl } from '../arguments';
import { textWithoutSignIn } from '../browser/redaction';
import type { Session } from '../browser/session';
import { credentialsIn } from '../browser/sign-in';
import { type PageReport, pageReport } from '../weigh/page-result';
import type { RunProgress, VisitPlan } from '../weigh/visit-pages';
import { cannotWrite } from './out-folder';
import { type Target, writeTarget } from './targets';
import { type Recorded, type WeighedCopy, weighCopy } from './weigh-copy';

export type FixProgress = TrialProgress | ({ phase: 'recording' | 'weighing' } & RunProgress) | { phase: 'writing' };

export interface Fixing {
  session: Session;
  /** The plan by which the pages were recorded. */
  plan: VisitPlan;
  choice: { only?: FixGroup[]; format?: FixFormat };
  /** The link and the number of loads, which only the trial goes by. */
  timing: Pick<GivenOptions, 'network' | 'runs'>;
  allowErrors: boolean | undefined;
  out: string;
  draft: string;
  progress(progress: FixProgress): void;
}

export interface FixedTarget {
  results: Map<Recorded, PageReport>;
  notes: string;
}

/** Up to this many visits are quicker in the browser that is running than in several new ones. */
const MAX_SERIAL_VISITS = 8;
const PAGES_LEFT_OUT =
  'Pages that were loaded signed in or with steps may hold secrets, so they are not written. Their edits are in the notes.';

function mayHoldSecrets(recorded: readonly Recorded[], recording: GivenOptions): boolean {
  const { header, cookie, storageState, step = [] } = parseRecordingOptions(recording);
  return (
    Boolean(header ?? cookie ?? storageState) ||
    step.some(({ code }) => code.trim() !== SCROLL) ||
    recorded.some(({ page }) => credentialsIn(new URL(parsePageUrl(page.text))))
  );
}

const nameOf = ({ report, device }: Recorded): string =>
  `${pathOf(report.url).replace(/\?[^#]*/, '')}${device === 'mobile' ? ' (phone)' : ''}`;

/** `failures` has a sentence for each of the target's pages that did not load. */
export async function fixTarget(
  target: Target,
  recorded: readonly Recorded[],
  failures: readonly string[],
  { session, plan, choice, timing, allowErrors, out, draft, progress }: Fixing,
): Promise<FixedTarget> {
  const { folder } = target;
  const { signal, warn, recording } = plan;
  const options = parseRecordingOptions(recording);
  const oneOfEachSite = new Map(
    recorded.map(({ page }) => parsePageUrl(page.text)).map((url) => [new URL(url).origin, url]),
  );
  const clean = (text: string): string =>
    [...oneOfEachSite.values()].reduce((rest, address) => textWithoutSignIn(rest, address, options), text);

  const id = randomUUID();
  const pages = recorded.map(({ report }) => ({ report, steps: options.step ?? [] }));
  const { trials, files, pastes } = await session.call(
    'tryFixes',
    { id, pages, folderUrls: folder?.urls, ...choice, ...timing },
    progress,
  );

  progress({ phase: 'writing' });
  const secret = !folder && mayHoldSecrets(recorded, recording) ? files.filter(({ isPage }) => isPage) : [];
  const written = files.filter((file) => !secret.includes(file));
  const read = async (url: string): Promise<Buffer> =>
    Buffer.from(await session.call('fixedFile', { id, url }), 'base64');
  const remarks = await writeTarget(target, draft, written, read, signal).catch((error: unknown) => {
    signal?.throwIfAborted();
    throw cannotWrite(out, error);
  });
  if (secret.length > 0) remarks.push(PAGES_LEFT_OUT);

  const copies = folder
    ? await weighCopy(join(draft, target.within), folder.server, recorded, {
        ...plan,
        crawl: false,
        holds: false,
        session: recorded.length > MAX_SERIAL_VISITS && plan.jobs !== 1 ? undefined : session,
        warn: () => {},
        progress: (now) => progress({ phase: 'weighing', ...now }),
      })
    : new Map<Recorded, WeighedCopy>();
  for (const [each, { broken }] of copies) {
    if (broken.length === 0) continue;
    const fault = withoutSecrets(`In the copy, ${nameOf(each)}: ${describeBroken(broken)}`);
    if (!allowErrors)
      throw new Error(
        `${fault} Nothing was written. Choose fewer fixes with --only, or add --allow-errors to keep it.`,
      );
    remarks.push(fault);
  }
  for (const text of remarks) warn(text);

  const tried = recorded.map((each, i) => {
    const trial = trials[i] && withCleanAddresses(trials[i], clean);
    const report: Report = { ...each.report, trial };
    const after = copies.get(each)?.after;
    return { each, report, after, afterBytes: after?.totals.transferBytes ?? trial?.transferBytes ?? null };
  });
  const reports = tried.map(({ report }) => report);
  const made = files.flatMap(({ url, isNew }) => (isNew ? url : []));
  const notes = fixesMarkdown({
    pages: tried,
    fixes: fixesOf(trials, pastes),
    folder: folder && folder.server.origin + folder.server.base,
    remarks: [...failures, ...remarks],
    servers: serverLines(reports, made),
  });
  const results = tried.map(({ each, report, after }) => {
    // A fault that the source has too says nothing against the copy.
    const change = after && comparePage(report.url, each.report, after, undefined, true);
    return [each, pageReport(report, { allowErrors: true }, change)] as const;
  });
  return { results: new Map(results), notes: clean(notes) };
}
