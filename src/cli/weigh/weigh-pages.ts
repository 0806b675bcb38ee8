// One run of `weigh`, for the command and for the library. It prints nothing, and leaves nothing running.

import { randomUUID } from 'node:crypto';
import { messageOf } from '../../core/errors';
import { parseBudgets } from '../../core/formats/budget-file';
import { parseRecordingOptions } from '../../core/options/registry';
import { DEFAULT_TIMEOUT_SECONDS } from '../../core/options/visit';
import type { Mode, Report } from '../../core/report/report';
import { storableUrl, withoutSecrets } from '../../core/report/safe-url';
import { type PageFailure, type PageVisit, visitOf } from '../../core/site/site';
import { baselineFinder, comparePage } from '../../core/site/site-changes';
import type { SiteRun } from '../../core/site/site-verdict';
import { parsePageUrl } from '../arguments';
import { headersFor } from '../browser/sign-in';
import { type ListedInput, listPages, namesFolder, pageUrlOrNull } from '../pages/page-list';
import { readOptions } from '../recording-options';
import { loadBaseline } from './baseline';
import { parseDevices, type VisitOptions } from './devices';
import {
  isFolder,
  lackIn,
  loadBudgets,
  type ReportFile,
  readReportFile,
  reportFilesIn,
  withoutEmptyShards,
} from './input-files';
import { checkOutputs, writeOutputs } from './output-files';
import { type PageResult, pageReport } from './page-result';
import { parseRunOptions, type RunOptions } from './run-options';
import { type RunProgress, type Visit, visitPages } from './visit-pages';

const NOT_AN_ADDRESS =
  'This is not a web address, a file or a folder. Check the path, or start it with http:// or https://.';

/** Where a result came from: a page, a file that could or could not be read, or a failure that a file records. */
export type ResultOrigin = ListedInput['kind'] | 'recorded-failure';

export interface Observer {
  signal?: AbortSignal | undefined;
  warn(text: string): void;
  progress?(progress: RunProgress): void;
  /** An export has been written whole. */
  wrote?(path: string): void;
  /** Gets each result in the order of the list. `count` is how many there will be, as far as a crawl knows by then. */
  result?(result: PageResult, origin: ResultOrigin, count: number): void;
}

export interface FinishedRun extends SiteRun {
  failures: PageFailure[];
}

/** Throws for a fault in the options, before any page is loaded. A page or a file that fails costs only its result. */
export async function weighPages(
  inputs: readonly string[],
  { device, ...options }: RunOptions & VisitOptions,
  observer: Observer,
): Promise<FinishedRun> {
  const { signal, warn } = observer;
  signal?.throwIfAborted();
  const { urls, sitemap, budget, allowErrors, crawl } = options;
  const { limit, jobs, shard, maxGrowth, base, exclusions, headroom } = parseRunOptions(options);
  const chosenDevices = parseDevices(device);
  const optionFiles: string[] = [];
  const recording = await readOptions(options, (path) => optionFiles.push(path));
  for (const each of chosenDevices) parseRecordingOptions({ ...recording, device: each });
  const earlier = options.baseline === undefined ? undefined : [options.baseline].flat();
  const read = [...inputs, urls, sitemap, budget, ...(earlier ?? [])].filter((each) => typeof each === 'string');
  if (read.filter((path) => path === '-').length > 1) throw new Error('Standard input (-) can be read only once.');
  const earlierFiles = reportFilesIn((earlier ?? []).filter((each) => typeof each === 'string'));
  const overridden = parseRecordingOptions(recording).override?.map(({ path }) => path) ?? [];
  await checkOutputs(
    options,
    [...read, ...earlierFiles, ...optionFiles, ...overridden],
    [...inputs.filter(namesFolder), ...overridden.filter(isFolder)],
  );
  const budgets = typeof budget === 'string' ? await loadBudgets(budget) : budget && parseBudgets(budget);
  const { baseline, baselineGaps } = (earlier && (await loadBaseline(earlier, observer))) ?? {};
  const checks = { budgets, baselineGaps, allowErrors };

  const { timeout = DEFAULT_TIMEOUT_SECONDS, ...signIn } = parseRecordingOptions(recording);
  const sitemapUrl = sitemap && pageUrlOrNull(sitemap);
  const access = { headers: sitemapUrl ? headersFor(sitemapUrl, signIn) : {}, insecure: signIn.insecure };
  const choice = { urls, sitemap, limit, shard, base, exclusions, timeoutMs: Math.ceil(1000 * timeout), ...access };
  const list = await listPages(withoutEmptyShards([...inputs], warn), { ...choice, signal, warn });
  const { sources, leftOut, shards } = list;
  if (sources.length === 0 && shard)
    warn(`Shard ${shard.index}/${shard.count} has no pages, since the list is shorter.`);
  const devices = chosenDevices.length > 0 ? chosenDevices : (['desktop'] as const);
  const visits = visitPages(list, { ...observer, recording, devices, crawl, jobs, limit, exclusions });
  const reports: Report[] = [];
  const failures: PageFailure[] = [];
  const files = new Map<ListedInput, ReportFile | Error>();
  const visited: ListedInput[] = [];
  try {
    // Files are read first, since matching any page with the baseline takes the addresses of all.
    for (const source of sources.filter(({ kind }) => kind === 'file')) {
      observer.progress?.({ done: 0, total: 1, current: source.text });
      files.set(source, await readReportFile(source.text, signal).catch((error: Error) => error));
      signal?.throwIfAborted();
    }
    const isPage = (source: ListedInput): boolean => !files.has(source) && pageUrlOrNull(source.text) !== null;
    const coming = sources.flatMap((source): PageVisit[] => {
      const file = files.get(source);
      if (isPage(source)) return devices.map((device) => ({ url: parsePageUrl(source.text), device }));
      return !file || file instanceof Error ? [{ url: source.text }] : [...file.reports.map(visitOf), ...file.failures];
    });
    const findBefore = baseline && baselineFinder(baseline, [...coming, ...leftOut.map((url) => ({ url }))]);
    const otherResults = coming.length - sources.filter(isPage).length * devices.length;
    let count = coming.length;

    function succeed(report: Report, origin: ResultOrigin): void {
      reports.push(report);
      const before = findBefore?.(visitOf(report), report.url);
      const change = findBefore && (before ? comparePage(report.url, before, report, maxGrowth, allowErrors) : null);
      observer.result?.(pageReport(report, checks, change), origin, count);
    }
    function fail(
      text: string,
      reason: unknown,
      origin: ResultOrigin,
      { device, run }: Partial<PageFailure> = {},
    ): void {
      const [url, message] = [storableUrl(text), withoutSecrets(messageOf(reason))];
      const mode: Mode = origin !== 'page' ? 'imported' : recording.live ? 'live' : 'exact';
      failures.push({ url: (origin !== 'file' && pageUrlOrNull(url)) || url, message, ...(device && { device }) });
      observer.result?.(
        { url, mode, error: { message }, ...(device && { device }), ...(run && { run }) },
        origin,
        count,
      );
    }
    const id = randomUUID();
    function take({ page, device, outcome, count: pages }: Visit): void {
      count = otherResults + pages;
      visited.push(page);
      const run = pages > 1 || shards ? { id, page: visited.length, pages, ...(shards && { shards }) } : undefined;
      if (outcome.status === 'fulfilled') succeed({ ...outcome.value, ...(run && { run }) }, 'page');
      else fail(page.text, outcome.reason, 'page', { run, ...(devices.length > 1 && { device }) });
    }

    for (const source of sources) {
      const file = files.get(source);
      if (file instanceof Error) {
        fail(withoutSecrets(source.text), file, 'file');
      } else if (file) {
        for (const report of file.reports) succeed(report, 'file');
        for (const failure of file.failures) fail(failure.url, failure.message, 'recorded-failure', failure);
      } else if (isPage(source)) {
        take((await visits.next()).value as Visit);
      } else {
        // It may be a piece of a secret that the shell split off for want of quotes.
        const mayBeSecret = recording.header ?? recording.cookie ?? recording.step;
        const name = mayBeSecret ? `Input ${inputs.indexOf(source.text) + 1}` : withoutSecrets(source.text);
        fail(name, NOT_AN_ADDRESS, 'page');
      }
    }
    for await (const visit of visits) take(visit);
  } finally {
    await Promise.all([visits.return(undefined), list.close()]);
  }

  const lack = lackIn(
    [...files.values()].flatMap((file) => (file instanceof Error ? [] : file)),
    inputs,
  );
  const run = { reports, failures, leftOut, baseline, maxGrowth, lack, ...checks };
  const served = list.folders.flatMap((folder) => folder.served());
  const budgeting = { headroom, namesDevice: chosenDevices.length > 0 };
  await writeOutputs(options, run, { ...observer, served, visited, budgeting });
  return run;
}
