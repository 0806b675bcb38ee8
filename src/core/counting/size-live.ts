import { declaredLength, encodingOf } from '../report/headers';
import type { SourceSize, Timing, WebRequestRecord } from './observations';
import { atLeast, framedBytes, free, hasNoBody, known, sizeOfRedirect, sizeOfUnanswered } from './wire';

/** The memory cache answers within the task that asks. */
const INSTANT_MS = 0.5;

export const showsSizes = (timing: Timing): boolean => timing.transferSize > 0 || timing.decodedSize > 0;

/** Resource Timing adds 300 bytes for any header block, so a 304 is the cached response with a transfer size. */
export const timingSaysCached = (timing: Timing): boolean => timing.fromCache || timing.transferSize === 0;

/**
 * The entry for a worker's script is dated when the worker starts, which on a busy machine is long after the response
 * did. It then shows no wait for the answer. Nor does a hit in the memory cache, but that names the element that asked.
 */
export const hasFalseTimes = ({ waitMs, transferSize, fromCache, initiator }: Timing): boolean =>
  waitMs === 0 && (transferSize > 0 || (fromCache && initiator === 'other'));

/** The page was handed the file from the cache, and whether a 103 response had just put it there does not show. */
export const isEarlyHint = (timing: Timing | undefined): boolean => timing?.initiator === 'early-hints';

/** A request that `webRequest` did not report. Normally it never reached the network. */
export function sizeOfTiming(timing: Timing): SourceSize {
  const visible = showsSizes(timing);
  const decodedBytes = visible ? timing.decodedSize : null;
  if (timing.viaWorker) return free('service-worker', decodedBytes);
  if (isEarlyHint(timing)) return atLeast(0, { decodedBytes });
  if (!visible) return timing.fromCache || timing.durationMs < INSTANT_MS ? free('hit', null) : atLeast(0);
  if (timing.transferSize === 0) return free('hit', decodedBytes);
  return timing.fromCache
    ? atLeast(0, { cache: 'revalidated', decodedBytes })
    : atLeast(timing.encodedSize, { decodedBytes });
}

function sizeOfCached(record: WebRequestRecord, timing: Timing | undefined, decodedBytes: number | null): SourceSize {
  if (isEarlyHint(timing)) return atLeast(0, { decodedBytes });
  // The headers on hand are the cached ones, so they say nothing of the size of a 304.
  if (timing && showsSizes(timing) && !timing.viaWorker) {
    return timing.transferSize > 0 ? atLeast(0, { cache: 'revalidated', decodedBytes }) : free('hit', decodedBytes);
  }
  return record.cached === 'stale' ? atLeast(0, { cache: 'hit', decodedBytes }) : free('hit', decodedBytes);
}

/** Chrome gives up on an image that it cannot decode, and times the decoded bytes so far as if they were the body. */
const timedBody = ({ kind, headers }: WebRequestRecord, { encodedSize, decodedSize }: Timing): number | null =>
  kind === 'image' && encodedSize === decodedSize && encodingOf(headers['content-encoding']) ? null : encodedSize;

/**
 * A timing counts what the page read, and Chrome stops reading a response that is of no use as the script, style
 * sheet, font or picture that was asked for: an error page, or a file of the wrong type.
 */
function mayBeDropped({ kind, status, headers }: WebRequestRecord, timedBytes: number): boolean {
  if (kind === 'xmlhttprequest' || kind.endsWith('_frame')) return false;
  const textAsImage = kind === 'image' && /^text\/|json/i.test(headers['content-type'] ?? '');
  return timedBytes === 0 || (status ?? 0) >= 400 || textAsImage;
}

/** A true lower bound from `webRequest` and, where there is one, the matching Resource Timing entry. */
export function sizeOfWebRequest(record: WebRequestRecord, timing: Timing | undefined): SourceSize {
  if (record.status === null) return sizeOfUnanswered(record);
  const headerBytes = record.headerMinimum;
  const slackBytes = record.headerText - headerBytes + (record.cors ? record.headerText : 0);
  if (record.redirectUrl) {
    return record.cached === 'no'
      ? sizeOfRedirect(record, headerBytes, 'headers', slackBytes)
      : sizeOfCached(record, undefined, 0);
  }
  const length = declaredLength(record);
  const timed = timing && showsSizes(timing) ? timing : null;
  const plainLength = encodingOf(record.headers['content-encoding']) ? null : length;
  const untimed = hasNoBody(record) ? 0 : record.state === 'done' ? plainLength : null;
  // A 304 that reaches `webRequest` renews a file in the page's memory, whose timing then shows no size.
  const decodedBytes =
    record.status === 304 ? timed?.decodedSize || (record.renewedBytes ?? null) : (timed?.decodedSize ?? untimed);
  if (record.cached !== 'no') return sizeOfCached(record, timing, decodedBytes);

  const rest = { headerBytes, decodedBytes, slackBytes };
  if (record.kind === 'websocket') return atLeast(headerBytes, { headerBytes });
  if (hasNoBody(record) || length === 0) {
    return known(headerBytes, 'headers', { ...rest, cache: record.status === 304 ? 'revalidated' : 'network' });
  }
  const body = timed && timedBody(record, timed);
  if (length !== null && (record.state === 'done' || body === length)) {
    return known(headerBytes + length, body === length ? 'resource-timing' : 'content-length', rest);
  }
  return record.state === 'done' && body !== null && !mayBeDropped(record, body)
    ? known(headerBytes + framedBytes(record, body), 'resource-timing', rest)
    : atLeast(headerBytes + (body ?? 0), rest);
}
