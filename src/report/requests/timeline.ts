import type { RequestRow } from '../../core/weight/report';

/** A request's start, first byte and end, as fractions of the span. */
export type Placing = [start: number, firstByte: number, end: number];

export interface Timeline {
  startMs: number;
  spanMs: number;
  place(row: RequestRow): Placing;
}

const endOf = ({ startMs, durationMs, waitMs }: RequestRow): number => startMs + (durationMs ?? waitMs ?? 0);

export function timelineOf(rows: readonly RequestRow[]): Timeline {
  const startMs = rows.reduce((first, row) => Math.min(first, row.startMs), rows[0]?.startMs ?? 0);
  const spanMs = rows.reduce((span, row) => Math.max(span, endOf(row) - startMs), 1);
  const at = (ms: number): number => (ms - startMs) / spanMs;
  return {
    startMs,
    spanMs,
    place: (row) => [at(row.startMs), at(Math.min(endOf(row), row.startMs + (row.waitMs ?? 0))), at(endOf(row))],
  };
}
