/** A report's `timing`: the times of one or more loads, how two compare, and the words for both. */
import { formatCount, formatDuration } from '../units';
import type { PageTimes } from './page-times';

export const MOMENTS = ['fcpMs', 'lcpMs', 'loadMs'] as const;
export type Moment = (typeof MOMENTS)[number];

export const MOMENT_LABELS: Record<Moment, string> = { fcpMs: 'First paint', lcpMs: 'Largest paint', loadMs: 'Load' };

export type Range = [leastMs: number, mostMs: number];

/** The times are medians. The element and its file are those of the load whose largest paint is nearest the median. */
export interface PageTiming extends PageTimes {
  runs: number;
  ranges: Record<Moment, Range | null>;
  /** With several runs: the times of the one whose requests the report has. */
  reported?: Record<Moment, number | null>;
}

function median(sorted: number[]): number {
  const middle = (sorted.length - 1) / 2;
  return Math.round(((sorted[Math.floor(middle)] ?? 0) + (sorted[Math.ceil(middle)] ?? 0)) / 2);
}

/** The reported load comes first. A time that any of the loads lacks is not known, since the others may be just the quick ones. */
export function timingOf(loads: readonly PageTimes[]): PageTiming {
  const figures = (moment: Moment): [number | null, Range | null] => {
    const times = loads.flatMap((load) => load[moment] ?? []).sort((a, b) => a - b);
    const isKnown = times.length > 0 && times.length === loads.length;
    return isKnown ? [median(times), [Math.min(...times), Math.max(...times)]] : [null, null];
  };
  const [[fcpMs, fcp], [lcpMs, lcp], [loadMs, load]] = [figures('fcpMs'), figures('lcpMs'), figures('loadMs')];
  const [first] = loads;
  const distance = (each: PageTimes): number => Math.abs((each.lcpMs ?? 0) - (lcpMs ?? 0));
  const [typical] = lcpMs === null ? [] : loads.toSorted((a, b) => distance(a) - distance(b));
  return {
    fcpMs,
    lcpMs,
    loadMs,
    lcpElement: typical?.lcpElement ?? null,
    lcpUrl: typical?.lcpUrl ?? null,
    runs: loads.length,
    ranges: { fcpMs: fcp, lcpMs: lcp, loadMs: load },
    ...(first && loads.length > 1 && { reported: { fcpMs: first.fcpMs, lcpMs: first.lcpMs, loadMs: first.loadMs } }),
  };
}

export interface TimeChange {
  beforeMs: number;
  afterMs: number;
  ms: number;
  /** Two loads of one page differ by as much, so this reads "no clear change". */
  withinSpread: boolean;
}

/** Only the times that both sides have. */
export type TimingChange = Partial<Record<Moment, TimeChange>>;

/** Fewer loads than this say little of their own spread. */
const ENOUGH_RUNS = 3;
/** A change must also exceed both a time and a share. Without a slowed link, the machine and the server set the pace. */
const LEAST_CHANGE = {
  repeated: { ms: 50, share: 0.03 },
  slowed: { ms: 200, share: 0.1 },
  neither: { ms: 500, share: 0.5 },
};

/** For two sides that were loaded under like conditions. `slowed` says whether those include a link. */
export function timingChange(before: PageTiming, after: PageTiming, slowed: boolean): TimingChange {
  const repeated = Math.min(before.runs, after.runs) >= ENOUGH_RUNS;
  const least = LEAST_CHANGE[repeated ? 'repeated' : slowed ? 'slowed' : 'neither'];
  const changes = MOMENTS.flatMap((moment): [Moment, TimeChange][] => {
    const [beforeMs, afterMs, was, is] = [before[moment], after[moment], before.ranges[moment], after.ranges[moment]];
    if (beforeMs === null || afterMs === null || !was || !is) return [];
    const ms = afterMs - beforeMs;
    const spread = Math.max(was[1] - was[0], is[1] - is[0], least.ms, least.share * Math.max(beforeMs, afterMs));
    const overlap = was[0] <= is[1] && is[0] <= was[1];
    return [[moment, { beforeMs, afterMs, ms, withinSpread: overlap || Math.abs(ms) <= spread }]];
  });
  return Object.fromEntries(changes);
}

/** "+1.2 s", "−300 ms" or "no clear change". */
export const formatTimeChange = ({ ms, withinSpread }: TimeChange): string =>
  withinSpread ? 'no clear change' : `${ms > 0 ? '+' : '−'}${formatDuration(Math.abs(ms))}`;

/** "1.9 s", or with several loads "1.9 s (1.8 s to 2.1 s)". `null` where the time is not known. */
export function formatMoment(timing: PageTiming, moment: Moment): string | null {
  const [ms, range] = [timing[moment], timing.ranges[moment]];
  if (ms === null) return null;
  return formatDuration(ms) + (timing.runs > 1 && range ? ` (${range.map(formatDuration).join(' to ')})` : '');
}

/** "First paint 0.8 s, largest paint 1.9 s, load 2.4 s". `null` where none is known. */
export function describeTiming(timing: PageTiming | undefined): string | null {
  const parts = MOMENTS.flatMap((moment) => {
    const time = timing && formatMoment(timing, moment);
    return time ? `${MOMENT_LABELS[moment].toLowerCase()} ${time}` : [];
  });
  if (!timing || parts.length === 0) return null;
  const text = parts.join(', ') + (timing.runs > 1 ? `; medians of ${formatCount(timing.runs, 'load')}` : '');
  return text.charAt(0).toUpperCase() + text.slice(1);
}
