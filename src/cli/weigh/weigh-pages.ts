// One run of `weigh`, for the command and for the library. It prints nothing, and leaves nothing running.

import { randomUUID } from 'node:crypto';
import { messageOf } from '../../core/errors';
import { parseBudgets } from '../../core/formats/budget-file';
import { chosenOptions, type GivenOptions, parseRecordingOptions } from '../../core/options/registry';
import { isTimed } from '../../core/options/timing';
import { DEFAULT_TIMEOUT_SECONDS } from '../../core/options/visit';
import type { Mode, Report, RunStamp } from '../../core/report/report';
import { storableUrl, withoutSecrets } from '../../core/report/safe-url';
import { askedUrl } from '../../core/report/wrong-page';
import type { PageFailure } from '../../core/site/site';
import { baselineFinder, comparePage } from '../../core/site/site-changes';
import type { SiteRun } from '../../core/site/site-verdict';
import { parsePageUrl } from '../arguments';
import { defaultJobs, inBrowsers } from '../browser/pool';
import { textWithoutSignIn } from '../browser/redaction';
import type { Session } from '../browser/session';
import { headersFor } from '../browser/sign-in';
import { signInFlags } from '../browser/sign-in-flags';
import { folderNotices } from '../pages/folder-notices';
import { type ListedInput, listPages, namesFolder, pageUrlOrNull } from '../pages/page-list';
import { readOptions } from '../recording-options';
import { loadBaseline } from './baseline';
import { lackIn, loadBudgets, type ReportFile, readReportFile, reportFilesIn, withoutEmptyShards } from './input-files';
import { checkOutputs, writeOutputs } from './output-files';
import { openOverrides } from './override-files';
import { type PageResult, pageReport } from './page-result';
import { parseRunOptions, type RunOptions } from './run-options';
import { weighUrl } from './weigh-url';

const NOT_AN_ADDRESS =
  'This is not a web address, a file or a folder. Check the path, or start it with http:// or https://.';

export interface RunProgress {
  done: number;
  total: number;
  /** The page or file that was started last. */
  current: string;
}

/** Where a result came from: a page, a file that could or could not be read, or a failure that a file records. */
export type ResultOrigin = ListedInput['kind'] | 'recorded-failure';

export interface Observer {
  signal?: AbortSignal | undefined;
  warn(text: string): void;
  progress?(progress: RunProgress): void;
  /** An export has been written whole. */
  wrote?(path: string): void;
  /** Gets each result in the order of the list. `count` is how many there will be. */
  result?(result: PageResult, origin: ResultOrigin, count: number): void;
}

export interface FinishedRun extends SiteRun {
  failures: PageFailure[];
}

/** Gives the outcome of each page, in order. No browser starts until the first is asked for. */
async function* pageOutcomes(
  pages: ListedInput[],
  options: GivenOptions,
  jobs: number | undefined,
  { signal, warn, progress }: Observer,
): AsyncGenerator<PromiseSettledResult<Report>> {
  const state = { done: 0, total: pages.length, current: '' };
  async function weighPage(session: Session, { text, folder }: ListedInput): Promise<Report> {
    try {
      const report = await weighUrl(session, parsePageUrl(text), options, (visit) => {
        state.current = `${storableUrl(text)}${visit === 'warm' ? ', second visit' : ''}`;
        progress?.(state);
      });
      return folder ? { ...report, notices: [...report.notices, ...folderNotices(report, folder)] } : report;
    } finally {
      state.done++;
      progress?.(state);
    }
  }
  const parsed = parseRecordingOptions(options);
  if (isTimed(parsed) && jobs && jobs > 1) warn('Timed loads run one at a time, so --jobs is not used.');
  await (await openOverrides(parsed.override)).close();
  const addresses = pages.map(({ text }) => parsePageUrl(text));
  const flags = chosenOptions(parsed)
    .flatMap(([, { chromeFlags }, value]) => chromeFlags?.(value, parsed) ?? [])
    .concat(await signInFlags(addresses, parsed));
  // A dialog's text is the page's, and may repeat a secret.
  const oneOfEachSite = [...new Map(addresses.map((address) => [new URL(address).origin, address])).values()];
  const warnSafely = (text: string): void =>
    warn(oneOfEachSite.reduce((rest, address) => textWithoutSignIn(rest, address, parsed), text));
  yield* inBrowsers(pages, weighPage, {
    jobs: isTimed(parsed) ? 1 : (jobs ?? defaultJobs(pages.length)),
    flags,
    signal,
    warn: warnSafely,
  });
}

/** Throws for a fault in the options, before any page is loaded. A page or a file that fails costs only its result. */
export async function weighPages(
  inputs: readonly string[],
  options: RunOptions & GivenOptions,
  observer: Observer,
): Promise<FinishedRun> {
  const { signal, warn } = observer;
  signal?.throwIfAborted();
  const { urls, sitemap, budget, allowErrors } = options;
  const { limit, jobs, shard, maxGrowth } = parseRunOptions(options);
  const optionFiles: string[] = [];
  const recording = await readOptions(options, (path) => optionFiles.push(path));
  const earlier = options.baseline === undefined ? undefined : [options.baseline].flat();
  const read = [...inputs, urls, sitemap, budget, ...(earlier ?? [])].filter((each) => typeof each === 'string');
  if (read.filter((path) => path === '-').length > 1) throw new Error('Standard input (-) can be read only once.');
  const earlierFiles = reportFilesIn((earlier ?? []).filter((each) => typeof each === 'string'));
  await checkOutputs(options, [...read, ...earlierFiles, ...optionFiles], inputs.filter(namesFolder));
  const budgets = typeof budget === 'string' ? await loadBudgets(budget) : budget && parseBudgets(budget);
  const { baseline, baselineGaps } = (earlier && (await loadBaseline(earlier, observer))) ?? {};
  const checks = { budgets, baselineGaps, allowErrors };

  const { timeout = DEFAULT_TIMEOUT_SECONDS, ...signIn } = parseRecordingOptions(recording);
  const sitemapUrl = sitemap && pageUrlOrNull(sitemap);
  const access = { headers: sitemapUrl ? headersFor(sitemapUrl, signIn) : {}, insecure: signIn.insecure };
  const choice = { urls, sitemap, limit, shard, timeoutMs: Math.ceil(1000 * timeout), ...access, signal, warn };
  const { sources, leftOut, close } = await listPages(withoutEmptyShards([...inputs], warn), choice);
  if (sources.length === 0 && shard)
    warn(`Shard ${shard.index}/${shard.count} has no pages, since the list is shorter.`);
  const pages = sources.filter(({ kind, text }) => kind === 'page' && pageUrlOrNull(text));
  const outcomes = pageOutcomes(pages, recording, jobs, observer);
  const reports: Report[] = [];
  const failures: PageFailure[] = [];
  const files = new Map<ListedInput, ReportFile | Error>();
  const shards = shard && Math.min(shard.count, sources.length + leftOut.length, limit ?? Infinity);
  const stamp =
    pages.length > 1 || shards ? { id: randomUUID(), pages: pages.length, ...(shards && { shards }) } : undefined;
  try {
    // Files are read first, since matching any page with the baseline takes the addresses of all.
    for (const source of sources.filter(({ kind }) => kind === 'file')) {
      observer.progress?.({ done: 0, total: 1, current: source.text });
      files.set(source, await readReportFile(source.text, signal).catch((error: Error) => error));
      signal?.throwIfAborted();
    }
    const addresses = sources.flatMap((source) => {
      const file = files.get(source);
      if (!file || file instanceof Error) return pageUrlOrNull(source.text) ?? source.text;
      return [...file.reports.map(askedUrl), ...file.failures.map(({ url }) => url)];
    });
    const findBefore = baseline && baselineFinder(baseline, [...addresses, ...leftOut]);

    function succeed(report: Report, origin: ResultOrigin): void {
      reports.push(report);
      const before = findBefore?.(askedUrl(report), report.url);
      const change = findBefore && (before ? comparePage(report.url, before, report, maxGrowth, allowErrors) : null);
      observer.result?.(pageReport(report, checks, change), origin, addresses.length);
    }
    function fail(text: string, reason: unknown, origin: ResultOrigin, run?: RunStamp): void {
      const [url, message] = [storableUrl(text), withoutSecrets(messageOf(reason))];
      const mode: Mode = origin !== 'page' ? 'imported' : recording.live ? 'live' : 'exact';
      failures.push({ url: (origin !== 'file' && pageUrlOrNull(url)) || url, message });
      observer.result?.({ url, mode, error: { message }, ...(run && { run }) }, origin, addresses.length);
    }

    for (const source of sources) {
      const file = files.get(source);
      if (file instanceof Error) {
        fail(withoutSecrets(source.text), file, 'file');
      } else if (file) {
        for (const report of file.reports) succeed(report, 'file');
        for (const { url, message, run } of file.failures) fail(url, message, 'recorded-failure', run);
      } else if (!pageUrlOrNull(source.text)) {
        // It may be a piece of a secret that the shell split off for want of quotes.
        const mayBeSecret = recording.header ?? recording.cookie ?? recording.step;
        fail(
          mayBeSecret ? `Input ${inputs.indexOf(source.text) + 1}` : withoutSecrets(source.text),
          NOT_AN_ADDRESS,
          'page',
        );
      } else {
        const outcome = (await outcomes.next()).value as PromiseSettledResult<Report>;
        if (outcome.status === 'fulfilled') succeed({ ...outcome.value, ...(stamp && { run: stamp }) }, 'page');
        else fail(source.text, outcome.reason, 'page', stamp);
      }
    }
  } finally {
    await Promise.all([outcomes.return(undefined), close()]);
  }

  const lack = lackIn(
    [...files.values()].flatMap((file) => (file instanceof Error ? [] : file)),
    inputs,
  );
  const run = { reports, failures, leftOut, baseline, maxGrowth, lack, ...checks };
  const served = [...new Set(sources.map(({ folder }) => folder))].flatMap((folder) => folder?.served() ?? []);
  await writeOutputs(options, run, observer, served);
  return run;
}
