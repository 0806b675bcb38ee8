import type { Report, RequestRow, Totals } from './report';

export const emptyTotals = (): Totals => ({ transferBytes: 0, decodedBytes: 0, requests: 0, unknownRequests: 0 });

/** How many requests a row stands for. */
export const requestCount = (row: RequestRow): number => row.folded?.requests ?? 1;

/** Adds a row to running totals, or with `sign` −1 takes it out again. */
export function addRow(totals: Totals, row: RequestRow, sign: 1 | -1 = 1): Totals {
  totals.transferBytes += sign * row.minimumBytes;
  totals.decodedBytes += sign * (row.decodedBytes ?? 0);
  totals.requests += sign * requestCount(row);
  totals.unknownRequests += sign * (row.folded?.unknownRequests ?? Number(row.transferBytes === null));
  return totals;
}

export const totalsOf = (rows: readonly RequestRow[]): Totals =>
  rows.reduce((totals, row) => addRow(totals, row), emptyTotals());

export const isLowerBound = ({ totals, partial }: Pick<Report, 'totals' | 'partial'>): boolean =>
  partial || totals.unknownRequests > 0;
