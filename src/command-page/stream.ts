import { askQueue, watchJobs } from '../bridge/jobs';
import { isActive, type Job } from '../core/streams/job';
import { fileSource, labelOf } from '../core/streams/source';
import type { Recipe } from '../core/streams/spec';
import { openTab } from './open-tab';

export interface StreamInput extends Recipe {
  /** A file is given by its place among those that the command has put in this page's file input. */
  sources: ({ url: string } | { file: number })[];
  page: string | undefined;
  timeoutMs: number | undefined;
  fileSuffix: string;
}

export interface JobReport
  extends Pick<Job, 'state' | 'host' | 'progress' | 'status' | 'notes' | 'views' | 'results' | 'error' | 'savedPaths'> {
  sources: string[];
}

const PAGE_LOAD_MS = 30_000;

function reportOf({ spec, state, host, progress, status, notes, views, results, error, savedPaths }: Job): JobReport {
  const report = { sources: spec.sources.map(labelOf), state, host, progress, status, notes, error, savedPaths };
  if (isActive({ state })) return { ...report, views: views.map(({ headline }) => ({ headline })), results: null };
  return JSON.parse(
    JSON.stringify({ ...report, views, results }, (_, value) => (value instanceof Blob ? undefined : value)),
  );
}

/** Reports on the first unfinished job as it runs, and on every job once when it has ended, in order. */
export async function stream(input: StreamInput, onReport: (report: JobReport) => void): Promise<void> {
  const { page, timeoutMs, via, tasks, options, fileSuffix } = input;
  const files = document.querySelector('input')?.files;
  const sources = input.sources.map((source) => ('url' in source ? source : fileSource(files?.[source.file] as File)));
  const tabId = page === undefined ? undefined : await openTab(page, PAGE_LOAD_MS);
  const waiting = await askQueue('jobs.start', { spec: { sources, via, tasks, options }, tabId, fileSuffix });
  const stopAll = (): void => {
    for (const id of waiting.toReversed()) void askQueue('jobs.halt', { id, how: 'stop' });
  };
  const timer = timeoutMs === undefined ? undefined : setTimeout(stopAll, timeoutMs);
  const watching = new AbortController();
  await watchJobs((jobs) => {
    for (const job of jobs) {
      if (job.id !== waiting[0]) continue;
      onReport(reportOf(job));
      if (!isActive(job)) waiting.shift();
    }
    if (waiting.length === 0) watching.abort();
  }, watching.signal);
  clearTimeout(timer);
}
