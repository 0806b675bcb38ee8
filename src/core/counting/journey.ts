// A journey is a recording whose steps a test begins and ends. Its clicks and routes start no steps of their own.
import { noticeOf } from '../report/notices';
import type { Report, RequestRow, Step } from '../report/report';
import { LOAD_STEP, withStepTotals } from '../report/steps';
import { totalsOf } from '../report/totals';

/** Times are milliseconds since the epoch. */
export interface JourneyStep {
  name: string;
  beganAt: number;
  endedAt?: number;
  error?: string;
}

/** A request that the test answered itself, so that it reached no server. */
export interface Mock {
  url: string;
  startedAt: number;
}

const asMocked = (row: RequestRow): RequestRow => ({
  ...row,
  mocked: true,
  transferBytes: null,
  minimumBytes: 0,
  headerBytes: null,
  sizeSource: 'unknown',
});

/** An address may be mocked one time and real the next, so each mock takes the row that started nearest to it. */
function withMocks({ requests, startedAt }: Report, mocks: readonly Mock[]): { rows: RequestRow[]; unplaced: number } {
  const byUrl = new Map<string, RequestRow[]>();
  // Where a service worker passes a request on, it is the worker's own that was mocked.
  const candidates = requests.filter(({ cache }) => cache !== 'service-worker');
  for (const row of candidates) if (!byUrl.get(row.url)?.push(row)) byUrl.set(row.url, [row]);
  const mocked = new Set<RequestRow>();
  for (const mock of mocks) {
    const distance = ({ startMs }: RequestRow): number => Math.abs(startedAt + startMs - mock.startedAt);
    const [nearest] = (byUrl.get(mock.url) ?? [])
      .filter((row) => !mocked.has(row))
      .sort((a, b) => distance(a) - distance(b));
    if (nearest) mocked.add(nearest);
  }
  return { rows: requests.map((row) => (mocked.has(row) ? asMocked(row) : row)), unplaced: mocks.length - mocked.size };
}

type Start = Pick<Step, 'name' | 'startMs' | 'error'> & { isGap?: boolean };

/** What comes between two steps is a step of its own, if anything does, so that it counts against neither. */
function startsOf(steps: readonly JourneyStep[], { requests, startedAt }: Report): Start[] {
  const since = (time: number): number => Math.max(0, Math.floor(time - startedAt));
  const starts = steps.flatMap(({ name, beganAt, endedAt, error }): Start[] => [
    { name, startMs: since(beganAt), error },
    ...(endedAt ? [{ name: `after ${name}`, startMs: since(endedAt), isGap: true }] : []),
  ]);
  if (starts[0]?.name !== LOAD_STEP) starts.unshift({ name: LOAD_STEP, startMs: 0 });
  const hasRequests = (from: number, to = Number.POSITIVE_INFINITY): boolean =>
    requests.some(({ startMs }) => startMs >= from && startMs < to);
  return starts.filter(({ isGap, startMs }, i) => !isGap || hasRequests(startMs, starts[i + 1]?.startMs));
}

/** The report divided into these steps, with no size for what was mocked. The steps' names must be unique. */
export function asJourney(report: Report, steps: readonly JourneyStep[], mocks: readonly Mock[]): Report {
  const { rows, unplaced } = withMocks(report, mocks);
  const starts = startsOf(steps, report);
  const requests = rows.map((row) => ({
    ...row,
    step: starts.findLast(({ startMs }) => startMs <= row.startMs)?.name,
  }));
  const notices = [...report.notices];
  const failed = steps.find(({ error }) => error);
  if (failed) notices.push(noticeOf('step-failed', `The step “${failed.name}” failed: ${failed.error}`));
  if (requests.some(({ mocked }) => mocked)) {
    const message = 'The test mocked some responses. They reached no server, so their sizes are not known.';
    notices.push({ code: 'mocked', message });
  }
  // A mock that was folded into a row of many cannot be taken out of it.
  const partial = report.partial || (unplaced > 0 && requests.some(({ folded }) => folded));
  return { ...report, partial, notices, totals: totalsOf(requests), steps: withStepTotals(starts, requests), requests };
}
