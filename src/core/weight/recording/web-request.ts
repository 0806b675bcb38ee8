import { type Header, keptHeaders } from '../headers';
import type { WebRequestRecord } from './observations';
import { headerTextBytes, packedHeaderMinimum, storedUrl } from './wire';

/** The fields of a `webRequest` event that are used. */
export interface WebRequest {
  requestId: string;
  url: string;
  method: string;
  type: string;
  timeStamp: number;
  frameId: number;
  frameType?: string | undefined;
  documentId?: string | undefined;
  parentDocumentId?: string | undefined;
  documentLifecycle?: string | undefined;
  initiator?: string | undefined;
  statusCode?: number;
  statusLine?: string;
  responseHeaders?: Header[] | undefined;
  fromCache?: boolean;
  redirectUrl?: string;
  error?: string;
}

/** A 304 renews the cached Date header, so one this recent may come from a revalidation. */
const RENEWED_MS = 2000;

function cacheState(details: WebRequest, header: (name: string) => string | undefined): WebRequestRecord['cached'] {
  // Chrome makes up the redirect to https for HSTS hosts, and marks it so.
  if (header('non-authoritative-reason')) return 'fresh';
  if (!details.fromCache) return 'no';
  if (!header('etag') && !header('last-modified')) return 'fresh';
  const control = header('cache-control') ?? '';
  const lasts = /max-age=0*[1-9]/i.test(control) || (!control && (header('expires') || header('last-modified')));
  const renewed = Math.abs(details.timeStamp - Date.parse(header('date') ?? '')) < RENEWED_MS;
  return lasts && !renewed && !/no-cache/i.test(control) ? 'fresh' : 'stale';
}

/** Reads a response, a redirect or a failure before any response. */
export function webRequestRecord(
  details: WebRequest,
  where: Pick<WebRequestRecord, 'context' | 'contextUrl'>,
): WebRequestRecord {
  const { statusLine = '', responseHeaders = [], redirectUrl, error, timeStamp } = details;
  const header = (wanted: string): string | undefined =>
    responseHeaders.find(({ name }) => name.length === wanted.length && name.toLowerCase() === wanted)?.value;
  const url = storedUrl(details.url);
  const headerText = statusLine ? headerTextBytes(statusLine, responseHeaders) : 0;
  // HTTP/2 and HTTP/3 are reported as "HTTP/1.1 200", with no reason phrase.
  const packed = url.startsWith('https:') && /^\S+ \d+$/.test(statusLine);
  const ended = Boolean(redirectUrl || error);
  return {
    key: details.requestId,
    url,
    timingUrl: url,
    method: details.method,
    kind: details.type,
    frameId: details.frameType === 'outermost_frame' ? 0 : details.frameId,
    ...where,
    status: details.statusCode && details.statusCode > 0 ? details.statusCode : null,
    headers: keptHeaders(responseHeaders),
    headerText,
    headerMinimum: packed ? packedHeaderMinimum(responseHeaders) : headerText,
    protocol: packed || !statusLine ? null : (statusLine.split(' ')[0]?.toLowerCase() ?? null),
    cached: cacheState(details, header),
    cors:
      details.type === 'xmlhttprequest' &&
      !url.startsWith(`${details.initiator}/`) &&
      header('access-control-allow-origin') !== undefined,
    state: error ? 'failed' : ended ? 'done' : 'open',
    error: error ?? null,
    redirectUrl: redirectUrl ? storedUrl(redirectUrl).slice(0, 8192) : null,
    startedAt: null,
    respondedAt: error ? null : timeStamp,
    endedAt: ended ? timeStamp : null,
  };
}
