import type { RequestRow } from '../../core/report/report';
import { formatDuration } from '../../core/units';

/** A pause is closed up when it lasts this long, and is at least `IDLE_SHARE` of all the busy time. */
const IDLE_MS = 500;
const IDLE_SHARE = 0.2;
/** The share of the width that one closed pause keeps, and that all of them keep together at most. */
const GAP_WIDTH = 0.03;
const ALL_GAPS_WIDTH = 0.3;
const TICK_PIXELS = 90;

/** A stretch of time that is drawn to scale. `from` and `to` are its place, as fractions of the width. */
interface Stretch {
  startMs: number;
  endMs: number;
  from: number;
  to: number;
}

export interface Timeline {
  stretches: Stretch[];
  /** Where a moment lies, as a fraction of the width. */
  at(ms: number): number;
}

export const firstByteOf = (row: RequestRow): number => Math.min(endOf(row), row.startMs + (row.waitMs ?? 0));
export const endOf = ({ startMs, durationMs, waitMs }: RequestRow): number => startMs + (durationMs ?? waitMs ?? 0);

type Period = [startMs: number, endMs: number];

/** A connection that stays open to wait for messages does not keep the page busy. */
const busyPeriods = (row: RequestRow): Period[] =>
  row.type === 'websocket' || row.mimeType === 'text/event-stream'
    ? [
        [row.startMs, firstByteOf(row)],
        [endOf(row), endOf(row)],
      ]
    : [[row.startMs, endOf(row)]];

/** Joins sorted periods that are less than `pauseMs` apart. */
function joined(periods: Period[], pauseMs: number): Period[] {
  const result: Period[] = [];
  for (const [start, end] of periods) {
    const last = result.at(-1);
    if (last && start - last[1] < pauseMs) last[1] = Math.max(last[1], end);
    else result.push([start, end]);
  }
  return result;
}

const lengthOf = (periods: Period[]): number =>
  periods.reduce((sum, [start, end]) => sum + Math.max(1, end - start), 0);

/**
 * A time scale with the idle pauses closed up, so that one late request does not crush the load into slivers. It has a
 * place for each of `moments` too.
 */
export function timelineOf(rows: readonly RequestRow[], moments: readonly number[] = []): Timeline {
  const busy = joined(
    [...rows.flatMap(busyPeriods), ...moments.map((ms): Period => [ms, ms])].sort((a, b) => a[0] - b[0]),
    IDLE_MS,
  );
  const periods = joined(busy, lengthOf(busy) * IDLE_SHARE);
  const gaps = periods.length - 1;
  const gapWidth = Math.min(GAP_WIDTH, ALL_GAPS_WIDTH / Math.max(1, gaps));
  const widthPerMs = (1 - gaps * gapWidth) / lengthOf(periods);
  let next = 0;
  const stretches = periods.map(([startMs, end]): Stretch => {
    const endMs = Math.max(end, startMs + 1);
    const [from, to] = [next, next + (endMs - startMs) * widthPerMs];
    next = to + gapWidth;
    return { startMs, endMs, from, to };
  });
  const at = (ms: number): number => {
    const stretch = stretches.findLast(({ startMs }) => startMs <= ms);
    return stretch ? Math.min(stretch.to, stretch.from + (ms - stretch.startMs) * widthPerMs) : 0;
  };
  return { stretches, at };
}

/** The closed pauses, each with the time that it stands for. */
export const gapsOf = ({ stretches }: Timeline): { from: number; to: number; ms: number }[] =>
  stretches.slice(1).map((after, i) => {
    const before = stretches[i] as Stretch;
    return { from: before.to, to: after.from, ms: after.startMs - before.endMs };
  });

function tickLabel(ms: number, stepMs: number): string {
  if (ms < 1000 || stepMs >= 1000) return formatDuration(ms);
  return `${(ms / 1000).toFixed(stepMs >= 100 ? 1 : stepMs >= 10 ? 2 : 3)} s`;
}

/** Round moments to label on a timeline that is `width` pixels wide, with room for each label. */
export function ticksOf({ stretches, at }: Timeline, width: number): { at: number; label: string }[] {
  const [first] = stretches;
  if (!first || width <= 0) return [];
  const leastMs = Math.max(1, (TICK_PIXELS * (first.endMs - first.startMs)) / (first.to * width));
  const power = 10 ** Math.floor(Math.log10(leastMs));
  const stepMs = [1, 2, 5].map((factor) => factor * power).find((step) => step >= leastMs) ?? 10 * power;
  const ticks: { at: number; label: string }[] = [];
  const add = (ms: number): void => {
    const room = (at(ms) - (ticks.at(-1)?.at ?? -1)) * width;
    if (room >= TICK_PIXELS * 0.6) ticks.push({ at: at(ms), label: tickLabel(Math.max(0, ms), stepMs) });
  };
  for (const { startMs, endMs } of stretches) {
    add(startMs);
    for (let ms = Math.ceil(startMs / stepMs) * stepMs; ms < endMs; ms += stepMs) add(ms);
  }
  return ticks;
}
