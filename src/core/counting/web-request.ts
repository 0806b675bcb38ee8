import { lifetimeOf, parseHttpDate } from '../report/freshness';
import { type Header, keptHeaders } from '../report/headers';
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

/** Dates are in whole seconds, and a response takes a moment to arrive. */
const RENEWED_SECONDS = 2;

/**
 * `webRequest` shows a 304 as a cache hit, with the cached headers brought up to date. So a hit is certain only when
 * those headers are fresh and show no sign of having just arrived.
 */
function cacheState({ fromCache, timeStamp }: WebRequest, headers: Record<string, string>): WebRequestRecord['cached'] {
  if (!fromCache) return 'no';
  // With nothing to validate it by, a stale copy would have been downloaded again.
  if (!headers.etag && !headers['last-modified']) return 'fresh';
  const now = timeStamp / 1000;
  const sinceDate = now - parseHttpDate(headers.date);
  // A shared cache answers with the Date of its own copy, and says in Age how old that is.
  const age = Number.parseInt(headers.age ?? '', 10) || 0;
  const renewed = Math.min(Math.abs(sinceDate), Math.abs(sinceDate - age)) < RENEWED_SECONDS;
  return !renewed && Math.max(sinceDate, age) < lifetimeOf(headers, now - sinceDate) ? 'fresh' : 'stale';
}

/** Reads a response, a redirect or a failure before any response. */
export function webRequestRecord(
  details: WebRequest,
  where: Pick<WebRequestRecord, 'context' | 'contextUrl' | 'purpose'>,
): WebRequestRecord {
  const { statusLine = '', responseHeaders = [], redirectUrl, error, timeStamp } = details;
  const header = (wanted: string): string | undefined =>
    responseHeaders.find(({ name }) => name.length === wanted.length && name.toLowerCase() === wanted)?.value;
  const url = storedUrl(details.url);
  const headerText = statusLine ? headerTextBytes(statusLine, responseHeaders) : 0;
  // HTTP/2 and HTTP/3 are reported as "HTTP/1.1 200", with no reason phrase.
  const packed = url.startsWith('https:') && /^\S+ \d+$/.test(statusLine);
  const headers = keptHeaders(responseHeaders);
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
    headers,
    headerText,
    headerMinimum: packed ? packedHeaderMinimum(responseHeaders) : headerText,
    protocol: packed || !statusLine ? null : (statusLine.split(' ')[0]?.toLowerCase() ?? null),
    // Chrome makes up the redirect to https for HSTS hosts, and marks it so.
    cached: header('non-authoritative-reason') ? 'fresh' : cacheState(details, headers),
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
