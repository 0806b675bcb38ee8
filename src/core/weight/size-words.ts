import { formatBound, formatCount } from '../units';
import type { Report, RequestRow, Totals } from './report';
import { totalsOf } from './totals';

/** A sum that says when it is only a lower bound, and says "unknown" in place of "≥ 0 B". */
export const formatSum = ({ transferBytes, unknownRequests }: Totals, partial = false): string =>
  unknownRequests && !transferBytes ? 'unknown' : formatBound(transferBytes, partial || unknownRequests > 0);

export const formatRowSize = (row: RequestRow): string => formatSum(totalsOf([row]));

/** "12 requests, 3 of unknown size". */
export const formatRequests = ({ requests, unknownRequests }: Totals): string =>
  formatCount(requests, 'request') +
  (unknownRequests ? `, ${unknownRequests.toLocaleString('en')} of unknown size` : '');

/** The decoded total leaves out the bodies whose size is not known. */
export const formatDecoded = ({ totals, partial, requests }: Report): string =>
  formatBound(totals.decodedBytes, partial || requests.some((row) => row.decodedBytes === null));

const RECORDERS = new Map([
  ['exact', 'Exact'],
  ['live', 'Live'],
]);
const VISIT_WORDS = { cold: ', first visit', warm: ', repeat visit', unknown: '' };

type Method = Pick<Report, 'mode' | 'visit' | 'imported'>;

/** What measured a report, whether or not it has been through a file since. */
export const recorderOf = ({ mode, imported }: Method): string => imported?.recorder ?? mode;

/** "Exact, first visit", "HAR from Firefox". */
export const describeMethod = (report: Method): string =>
  (RECORDERS.get(recorderOf(report)) ?? `HAR from ${recorderOf(report)}`) + VISIT_WORDS[report.visit];

export const formatDate = (ms: number): string =>
  new Date(ms).toLocaleString('en-GB', { dateStyle: 'medium', timeStyle: 'medium' });
