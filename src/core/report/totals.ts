import type { Report, RequestRow, Totals } from './report';

export const emptyTotals = (): Totals => ({ transferBytes: 0, decodedBytes: 0, requests: 0, unknownRequests: 0 });

/** How many requests a row stands for. */
export const requestCount = (row: RequestRow): number => row.folded?.requests ?? 1;

/** How many of them have no known size. */
export const unknownCount = (row: RequestRow): number =>
  row.folded?.unknownRequests ?? Number(row.transferBytes === null);

export function addTotals(totals: Totals, more: Totals): Totals {
  totals.transferBytes += more.transferBytes;
  totals.decodedBytes += more.decodedBytes;
  totals.requests += more.requests;
  totals.unknownRequests += more.unknownRequests;
  if (more.unknownFavicons) totals.unknownFavicons = (totals.unknownFavicons ?? 0) + more.unknownFavicons;
  return totals;
}

export const addRow = (totals: Totals, row: RequestRow): Totals =>
  addTotals(totals, {
    transferBytes: row.minimumBytes,
    decodedBytes: row.decodedBytes ?? 0,
    requests: requestCount(row),
    unknownRequests: unknownCount(row),
    unknownFavicons: row.purpose === 'favicon' ? unknownCount(row) : 0,
  });

export const totalsOf = (rows: readonly RequestRow[]): Totals => rows.reduce(addRow, emptyTotals());

export type Totalled = Pick<Report, 'totals' | 'partial'>;

/**
 * Whether a total is shown with "≥". The favicon alone does not make it so: the browser asks for one unbidden, and
 * on many sites gets a short error page whose size Chrome hides.
 */
export const isLowerBound = ({ totals, partial }: Totalled): boolean =>
  partial || totals.unknownRequests > (totals.unknownFavicons ?? 0);

/** The body's bytes on the wire, or the least that they can be. */
export function bodyBytes({ minimumBytes, headerBytes, encoding, decodedBytes }: RequestRow): number {
  const body = Math.max(0, minimumBytes - (headerBytes ?? 0));
  return encoding ? body : Math.min(body, decodedBytes || body);
}

/** A whole, successful response that crossed the network. */
export const isDownload = (row: RequestRow): boolean =>
  row.cache === 'network' && row.status === 200 && row.state === 'done' && row.minimumBytes > 0;
