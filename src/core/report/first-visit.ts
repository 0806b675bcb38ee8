// A load that the cache helped is no measure of what a new visitor downloads.
import type { Report, RequestRow } from './report';
import { loadOf, withStepTotals } from './steps';
import { isLowerBound, totalsOf } from './totals';

/** Stands in for the headers of a response that did not cross the network. */
export const TYPICAL_HEADER_BYTES = 300;

/** The size on the wire of a body that came from a cache, or `null` where nothing shows it. */
export function cachedBodySize(row: RequestRow): number | null {
  const { headers, encoding, decodedBytes, folded, redirectUrl, status } = row;
  if (folded) return null;
  if (redirectUrl) return 0;
  if (row.cachedBodyBytes) return row.cachedBodyBytes;
  const length = Number(headers['content-length'] || Number.NaN);
  // Some servers give a 304 the length of its own empty body.
  if (Number.isSafeInteger(length) && length >= (status === 304 ? 1 : 0)) return length;
  // Without the headers there is no telling whether the download would have been compressed.
  return encoding || !('content-type' in headers) ? null : decodedBytes;
}

function asDownload(row: RequestRow): RequestRow {
  const body = cachedBodySize(row);
  const folded = row.folded && { ...row.folded, unknownRequests: row.folded.requests };
  if (body === null) return { ...row, transferBytes: null, ...(folded && { folded }) };
  const bytes = body + (row.minimumBytes || TYPICAL_HEADER_BYTES);
  return { ...row, transferBytes: bytes, minimumBytes: bytes };
}

/**
 * The report with each file that an earlier visit had left in a cache at the size of its download, or of unknown size.
 * Answers `null` when there is no such file.
 */
export function asFirstVisit(report: Report): Report | null {
  if (report.visit === 'cold' || report.requests.every(({ cache }) => cache === 'network')) return null;
  const keyOf = ({ url, headers }: RequestRow): string => `${url.split('#')[0]} ${headers['content-range'] ?? ''}`;
  // A first visit, too, downloads a file once and then takes it from the cache.
  const downloaded = new Set(report.requests.filter(({ cache }) => cache === 'network').map(keyOf));
  let changed = false;
  const requests = report.requests.map((row) => {
    if (row.cache === 'network' || !row.url.startsWith('http') || row.purpose === 'favicon') return row;
    if (!row.folded && downloaded.has(keyOf(row))) return row;
    downloaded.add(keyOf(row));
    changed = true;
    return asDownload(row);
  });
  if (!changed) return null;
  const steps = report.steps && withStepTotals(report.steps, requests);
  return { ...report, requests, totals: totalsOf(requests), ...(steps && { steps }) };
}

/** The weight of a report's load, as a first visit would have had it. */
export interface FirstVisit {
  bytes: number;
  lowerBound: boolean;
  /** A cache served part of the load, so this is worked out and not measured. */
  estimated: boolean;
}

export function firstVisitOf(report: Report): FirstVisit {
  const load = loadOf(report);
  const visit = asFirstVisit(load) ?? load;
  return { bytes: visit.totals.transferBytes, lowerBound: isLowerBound(visit), estimated: visit !== load };
}
