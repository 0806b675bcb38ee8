import { encodingOf } from '../headers';
import type { Measure, Timing, WebRequestRecord } from './observations';
import {
  atLeast,
  declaredLength,
  framedBytes,
  free,
  hasNoBody,
  known,
  measureRedirect,
  measureUnanswered,
} from './wire';

/** The memory cache answers within the task that asks. */
const INSTANT_MS = 0.5;

export const showsSizes = (timing: Timing): boolean => timing.transferSize > 0 || timing.decodedSize > 0;

/** Resource Timing adds 300 bytes for any header block, so a 304 is the cached response with a transfer size. */
export const timingSaysCached = (timing: Timing): boolean => timing.fromCache || timing.transferSize === 0;

/** The entry for a worker's script is dated when the worker starts, however long after the download that is. */
export const hasFalseTimes = (timing: Timing): boolean => timing.durationMs === 0 && timing.transferSize > 0;

/** A request that `webRequest` did not report. Normally it never reached the network. */
export function measureTiming(timing: Timing): Measure {
  const visible = showsSizes(timing);
  const decodedBytes = visible ? timing.decodedSize : null;
  if (timing.viaWorker) return free('service-worker', decodedBytes);
  if (!visible) return timing.fromCache || timing.durationMs < INSTANT_MS ? free('hit', null) : atLeast(0);
  if (timing.transferSize === 0) return free('hit', decodedBytes);
  return timing.fromCache
    ? atLeast(0, { cache: 'revalidated', decodedBytes })
    : atLeast(timing.encodedSize, { decodedBytes });
}

function measureCached(seen: WebRequestRecord, timing: Timing | undefined, decodedBytes: number | null): Measure {
  // The headers on hand are the cached ones, so they say nothing of the size of a 304.
  if (timing && showsSizes(timing) && !timing.viaWorker) {
    return timing.transferSize > 0 ? atLeast(0, { cache: 'revalidated', decodedBytes }) : free('hit', decodedBytes);
  }
  return seen.cached === 'stale' ? atLeast(0, { cache: 'hit', decodedBytes }) : free('hit', decodedBytes);
}

/** Chrome gives up on an image that it cannot decode, and times the decoded bytes so far as if they were the body. */
const timedBody = ({ kind, headers }: WebRequestRecord, { encodedSize, decodedSize }: Timing): number | null =>
  kind === 'image' && encodedSize === decodedSize && encodingOf(headers['content-encoding']) ? null : encodedSize;

/** Such as an error page in place of a picture, of which the page reads only the start. */
const isTextAsImage = ({ kind, headers }: WebRequestRecord): boolean =>
  kind === 'image' && /^text\/|json/i.test(headers['content-type'] ?? '');

/** A true lower bound from `webRequest` and, where there is one, the matching Resource Timing entry. */
export function measureWebRequest(seen: WebRequestRecord, timing: Timing | undefined): Measure {
  if (seen.status === null) return measureUnanswered(seen);
  const headerBytes = seen.headerMinimum;
  const slackBytes = seen.headerText - headerBytes + (seen.cors ? seen.headerText : 0);
  if (seen.redirectUrl) {
    return seen.cached === 'no'
      ? measureRedirect(seen, headerBytes, 'headers', slackBytes)
      : measureCached(seen, undefined, 0);
  }
  const length = declaredLength(seen);
  const timed = timing && showsSizes(timing) ? timing : null;
  const plainLength = encodingOf(seen.headers['content-encoding']) ? null : length;
  const untimed = hasNoBody(seen) ? 0 : seen.state === 'done' ? plainLength : null;
  // A 304 that reaches `webRequest` renews a file in the page's memory, whose timing then shows no size.
  const decodedBytes =
    seen.status === 304 ? timed?.decodedSize || (seen.renewedBytes ?? null) : (timed?.decodedSize ?? untimed);
  if (seen.cached !== 'no') return measureCached(seen, timing, decodedBytes);

  const rest = { headerBytes, decodedBytes, slackBytes };
  if (seen.kind === 'websocket') return atLeast(headerBytes, { headerBytes });
  if (hasNoBody(seen) || length === 0) {
    return known(headerBytes, 'headers', { ...rest, cache: seen.status === 304 ? 'revalidated' : 'network' });
  }
  const body = timed && timedBody(seen, timed);
  if (length !== null && (seen.state === 'done' || body === length)) {
    return known(headerBytes + length, body === length ? 'resource-timing' : 'content-length', rest);
  }
  return seen.state === 'done' && body !== null && !isTextAsImage(seen)
    ? known(headerBytes + framedBytes(seen, body), 'resource-timing', rest)
    : atLeast(headerBytes + (body ?? 0), rest);
}
