import type { RequestRow } from '../../core/weight/report';

export interface Timeline {
  startMs: number;
  spanMs: number;
  /** A request's start, first byte and end, as fractions of the span. */
  place(row: RequestRow): [start: number, firstByte: number, end: number];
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
