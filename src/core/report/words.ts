// How sizes, requests, methods and savings are put into words, the same in the popup, the report and the command.
import { formatBound, formatBytes, formatCount, formatWhole } from '../units';
import type { FirstVisit } from './first-visit';
import { describeMissing } from './missing';
import type {
  CacheState,
  Purpose,
  Report,
  RequestContext,
  RequestRow,
  ResourceType,
  SizeSource,
  Totals,
} from './report';
import { laterSteps } from './steps';
import { addTotals, emptyTotals, isLowerBound, type Totalled, totalsOf } from './totals';

export const TYPE_LABELS: Record<ResourceType, string> = {
  document: 'Documents',
  script: 'JavaScript',
  stylesheet: 'Styles',
  image: 'Images',
  media: 'Media',
  font: 'Fonts',
  fetch: 'Fetch/XHR',
  websocket: 'WebSockets',
  other: 'Other',
};

export const CACHE_LABELS: Record<CacheState, string> = {
  network: 'Downloaded',
  hit: 'From cache',
  revalidated: 'Revalidated (304)',
  'service-worker': 'From service worker',
};

export const CONTEXT_LABELS: Record<RequestContext, string> = {
  page: 'Page',
  frame: 'Frame',
  worker: 'Worker',
  'shared-worker': 'Shared worker',
  'service-worker': 'Service worker',
};

export const PURPOSE_LABELS: Record<Purpose, string> = {
  favicon: 'Favicon',
  'early-hint': 'Early Hints',
  prefetch: 'Prefetched page',
  prerender: 'Prerendered page',
};

export const SIZE_SOURCE_LABELS: Record<SizeSource, string> = {
  debugger: 'Counted by the debugger',
  'resource-timing': 'Resource Timing, plus the response headers',
  'content-length': 'Content-Length, plus the response headers',
  headers: 'Response headers only: there was no body',
  cache: 'Nothing crossed the network',
  'no-response': 'The request got no response',
  override: 'A local file, compressed as the server would',
  har: 'Read from the HAR file',
  folded: 'The sum of many small requests',
  unknown: 'The size was not revealed',
};

/** A short name for a request: its suggested file name, the end of its path, or its host. */
export function requestName({ url, fileName, folded, site }: RequestRow): string {
  if (folded) return `${formatWhole(folded.requests)} more from ${site}`;
  if (fileName) return fileName;
  if (!URL.canParse(url)) return url;
  const { pathname, search, host } = new URL(url);
  return (pathname.split('/').findLast(Boolean) ?? host) + search;
}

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

export const totalText = (report: Totalled): string => formatBound(report.totals.transferBytes, isLowerBound(report));

/** A report, or its summary, which has worked out from the rows what is `missing`. */
type Headed = Totalled & Partial<Pick<Report, 'steps' | 'requests' | 'notices'>> & { missing?: string | null };

/** Of a load that was missed, only the bodies' sizes can be had. Those are shown, and so are not called unknown. */
export const joinedLate = ({ notices }: Pick<Report, 'notices'>): boolean =>
  notices.some(({ code }) => code === 'late');

/** What a total lacks, as in "2 requests of unknown size (a video and the favicon)", or `null` when it is whole. */
export function boundReason({
  totals,
  partial,
  notices = [],
  requests = [],
  missing = describeMissing(requests),
}: Headed): string | null {
  if (joinedLate({ notices })) return 'partial count';
  const unknown = `${formatCount(totals.unknownRequests, 'request')} of unknown size${missing ? ` (${missing})` : ''}`;
  return [partial && 'partial count', totals.unknownRequests > 0 && unknown].filter(Boolean).join(', ') || null;
}

/** The load's figure, which later steps leave as it is. */
export const loadText = ({ totals, partial, steps }: Headed): string =>
  totalText({ totals: steps?.[0] ?? totals, partial });

/** "then 90 kB in 2 steps", or `null` when nothing came after the load. */
export function laterText(report: Headed): string | null {
  const later = laterSteps(report);
  if (later.length === 0) return null;
  const totals = later.reduce<Totals>(addTotals, emptyTotals());
  return `then ${totalText({ totals, partial: report.partial })} in ${formatCount(later.length, 'step')}`;
}

/** Says that a cache served part of a load, or `null` when none did. */
export function firstVisitText({ bytes, lowerBound, estimated }: FirstVisit): string | null {
  if (!estimated) return null;
  const takes = lowerBound
    ? 'A first visit’s weight is not known.'
    : `A first visit takes about ${formatBytes(bytes)}.`;
  return `Partly from the cache. ${takes}`;
}

/** "572 kB, then 90 kB in 2 steps", "≥ 1.20 MB, 1 request of unknown size (a video)". */
export const headline = (report: Headed): string =>
  [loadText(report), laterText(report), boundReason(report)].filter(Boolean).join(', ');

/**
 * At most three characters, since Chrome clips four in a wide system font: "45k", "0.3", "2.4", "12M", "310". A number
 * with no unit is megabytes. None starts with a point, which is too small to see: ".4M" would read as 4 MB.
 */
export function badgeText(bytes: number, lowerBound: boolean): string {
  const inUnits = (size: number): number => (lowerBound ? Math.floor : Math.round)(bytes / size);
  if (inUnits(1e3) < 1) return bytes && !lowerBound ? '<1k' : '0';
  if (inUnits(1e3) < 100) return `${inUnits(1e3)}k`;
  if (inUnits(1e5) < 100) return (inUnits(1e5) / 10).toFixed(1);
  if (inUnits(1e6) < 1000) return `${inUnits(1e6)}${inUnits(1e6) < 100 ? 'M' : ''}`;
  return `${Math.min(99, inUnits(1e9))}G`;
}
