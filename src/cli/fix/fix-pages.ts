// One run of `fix`, for the command and for the library. It prints nothing, and leaves nothing running or half-written.
import { mkdir } from 'node:fs/promises';
import { dirname, isAbsolute, join, relative } from 'node:path';
import { messageOf } from '../../core/errors';
import { parseRecordingOptions } from '../../core/options/registry';
import { DEFAULT_TIMEOUT_SECONDS } from '../../core/options/visit';
import { DEVICES } from '../../core/report/conditions';
import { storableUrl, withoutSecrets } from '../../core/report/safe-url';
import { wrongPage } from '../../core/report/wrong-page';
import { inBrowsers } from '../browser/pool';
import type { Session } from '../browser/session';
import { headersFor } from '../browser/sign-in';
import { listPages, namesFolder, type PageList, pageUrlOrNull } from '../pages/page-list';
import { readOptions } from '../recording-options';
import { parseDevices } from '../weigh/devices';
import { namesFile } from '../weigh/input-files';
import type { FailedPage, PageResult } from '../weigh/page-result';
import { parseRunOptions } from '../weigh/run-options';
import { poolOptions, type Visit, type VisitPlan, visitPages } from '../weigh/visit-pages';
import { writeWhole } from '../weigh/write-whole';
import { type FixRunOptions, parseFixOptions } from './fix-options';
import { type Fixing, type FixProgress, fixTarget } from './fix-target';
import { cannotWrite, checkOut, notesBeside, openDraft } from './out-folder';
import { folderTarget, notesPathOf, type Target } from './targets';
import type { Recorded } from './weigh-copy';

export interface FixObserver {
  signal?: AbortSignal | undefined;
  warn(text: string): void;
  progress?(progress: FixProgress): void;
}

export interface FixedRun {
  /** For each page on each device, as `weigh` orders them. */
  results: PageResult[];
  /** The paths of the notes. */
  notes: string[];
}

type FailedVisit = Pick<Visit, 'page'> & { failure: FailedPage };

function checkInputs(inputs: readonly string[], { urls, sitemap }: FixRunOptions): void {
  if (inputs.length === 0 && !urls && !sitemap)
    throw new Error('Name a page or a folder to fix, as in: weighbridge fix dist/ --out light/');
  // The text itself may be a piece of a secret that the shell split off.
  const at = inputs.findIndex((text) => !namesFolder(text) && (namesFile(text) || !pageUrlOrNull(text)));
  if (at < 0) return;
  const name = /[/\\]$|\.(html?|har|json)$/i.test(inputs[at] ?? '') ? inputs[at] : `Input ${at + 1}`;
  throw new Error(`${name} is not a folder or a web address. Name the folder of a built site, or a page.`);
}

async function targetsOf(list: PageList, paths: readonly string[], signal?: AbortSignal): Promise<Target[]> {
  const addresses: Target[] = list.sources.some(({ folder }) => !folder) ? [{ within: '' }] : [];
  const isAlone = addresses.length + paths.length === 1;
  const folders = await Promise.all(
    list.folders.map((server, i) => folderTarget(paths[i] ?? '', server, isAlone, signal)),
  );
  const names = folders.map(({ within }) => within.toLowerCase());
  const repeated = names.find((name, i) => names.indexOf(name) < i);
  if (repeated)
    throw new Error(`Two of the folders are named ${repeated}, and their copies would be too. Fix one at a time.`);
  return [...folders, ...addresses];
}

/** The fixes of an error page or a sign-in page are not those that were asked for. A folder's own are part of its site. */
function sorted({ page, device, outcome }: Visit, allowErrors = false): Recorded | FailedVisit {
  const report = outcome.status === 'fulfilled' ? outcome.value : undefined;
  const wrong = report && !page.folder && !allowErrors && wrongPage(report);
  if (report && !wrong) return { page, device, report };
  const message =
    outcome.status === 'rejected' ? messageOf(outcome.reason) : `${wrong} To fix it anyway, add --allow-errors.`;
  return {
    page,
    failure: { url: storableUrl(page.text), mode: 'exact', device, error: { message: withoutSecrets(message) } },
  };
}

const describeFailure = ({ failure }: FailedVisit): string =>
  `${failure.url.replace(/\?[^#]*/, '')}${failure.device === 'mobile' ? ' (phone)' : ''}: ${failure.error.message}`;

async function fixAll(list: PageList, targets: Target[], fixing: Fixing): Promise<FixedRun> {
  const { plan, out, draft, allowErrors } = fixing;
  const visits: (Recorded | FailedVisit)[] = [];
  for await (const visit of visitPages(list, plan)) visits.push(sorted(visit, allowErrors));
  const results = new Map<unknown, PageResult>();
  const notes = new Map<string, string>();
  for (const target of targets) {
    const own = visits.filter(({ page }) => page.folder === target.folder?.server);
    const [recorded, failed] = [own.filter((each) => 'report' in each), own.filter((each) => 'failure' in each)];
    if (recorded.length === 0)
      throw new Error(`No page could be fixed, so nothing was written. ${failed.slice(0, 1).map(describeFailure)}`);
    const failures = failed.map((each) => `The fixes are untried on ${describeFailure(each)}`);
    const fixed = await fixTarget(target, recorded, failures, fixing);
    for (const [each, result] of fixed.results) results.set(each, result);
    for (const each of failed) results.set(each, each.failure);
    notes.set(notesPathOf(target, out), fixed.notes);
  }
  plan.signal?.throwIfAborted();
  for (const [path, text] of notes) {
    const isBeside = path === notesBeside(out);
    const write = async (): Promise<void> => {
      if (isBeside) await mkdir(dirname(path), { recursive: true });
      await writeWhole(isBeside ? path : join(draft, relative(out, path)), text);
    };
    await write().catch((error: unknown) => {
      throw cannotWrite(out, error);
    });
  }
  return {
    results: visits.flatMap((each) => results.get(each) ?? []),
    notes: [...notes.keys()].map((path) => (isAbsolute(out) ? path : relative('.', path))),
  };
}

/** Throws for a fault in the options before any page is loaded, and whenever it has written nothing. */
export async function fixPages(
  inputs: readonly string[],
  options: FixRunOptions,
  observer: FixObserver,
): Promise<FixedRun> {
  const { signal, warn, progress = () => {} } = observer;
  signal?.throwIfAborted();
  const { out, device, urls, sitemap, crawl, allowErrors, ...rest } = options;
  checkInputs(inputs, options);
  const choice = parseFixOptions(options);
  const { limit, jobs, base, exclusions } = parseRunOptions(options);
  const told = parseDevices(device);
  const devices = told.length > 0 ? told : options.viewport ? (['desktop'] as const) : DEVICES;
  const { network, runs, ...recording } = await readOptions(rest);
  const paths = [...new Set(inputs.filter(namesFolder))];
  checkOut(out, paths);

  const { timeout = DEFAULT_TIMEOUT_SECONDS, ...signIn } = parseRecordingOptions(recording);
  const sitemapUrl = sitemap && pageUrlOrNull(sitemap);
  const access = { headers: sitemapUrl ? headersFor(sitemapUrl, signIn) : {}, insecure: signIn.insecure };
  const timeoutMs = Math.ceil(1000 * timeout);
  const list = await listPages(inputs, { urls, sitemap, limit, base, exclusions, timeoutMs, ...access, signal, warn });
  try {
    const targets = await targetsOf(list, paths, signal);
    if (targets[0]?.folder && !targets[0].within) checkOut(out, paths, notesBeside(out));
    const draft = openDraft(out);
    try {
      const visiting = { recording, devices, crawl, jobs, limit, exclusions, signal, warn };
      const work = (session: Session): Promise<FixedRun> => {
        const plan: VisitPlan = {
          ...visiting,
          session,
          holds: true,
          progress: (now) => progress({ phase: 'recording', ...now }),
        };
        const timing = { network: network ?? (runs === undefined ? undefined : 'slow-4g'), runs: runs ?? 1 };
        return fixAll(list, targets, { session, plan, choice, timing, allowErrors, out, draft: draft.path, progress });
      };
      // One browser has every page, since the fixes are made from the responses of all.
      const browser = await poolOptions(list.sources, { ...recording, device: devices[0] }, visiting);
      let outcome: PromiseSettledResult<FixedRun> | undefined;
      for await (outcome of inBrowsers([null], work, browser));
      if (outcome?.status !== 'fulfilled') throw outcome?.reason;
      draft.finish();
      return outcome.value;
    } finally {
      draft.discard();
    }
  } finally {
    await list.close();
  }
}
