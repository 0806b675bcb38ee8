import { declaredLength, encodingOf, mimeTypeOf } from '../report/headers';
import type { Exchange, HintOutcome, SourceSize } from './observations';
import { atLeast, framedBytes, free, hasNoBody, known, sizeOfRedirect, sizeOfUnanswered } from './wire';

const USUAL_HEADER_BYTES = 500;

/** The debugger's raw figures for one exchange. */
export interface Counts {
  /** `hidden`: Chrome shows a stand-in for the response, and only `webRequest` can tell what it took. */
  answeredBy: 'network' | 'memory' | 'disk' | 'service-worker' | 'hidden';
  /** Set on the request that is charged for a file from Early Hints. */
  earlyHint?: HintOutcome;
  /** Chrome says that it has no record of this response on the wire. */
  offWire: boolean;
  /** The size of the header block, where the protocol sends it as text. */
  headerText: number | null;
  /** What had arrived with the headers. Over HTTP/2 that can include some of the body. */
  atResponse: number;
  /** Sums over the chunks so far. The encoded one lags. */
  encoded: number;
  decoded: number;
  /** The count at the end. */
  finished: number | null;
  /** The browser process fetched it for a worker, and reports only the headers' size. */
  workerScript: boolean;
}

export const isEventStream = ({ headers }: Pick<Exchange, 'headers'>): boolean =>
  mimeTypeOf(headers['content-type']) === 'text/event-stream';

/** A request that joins another's download of the same file is fed by the cache, yet is not marked as a hit. */
const joinedDownload = ({ offWire, headerText, atResponse, encoded, finished }: Counts): boolean =>
  offWire && !headerText && !atResponse && !encoded && !finished;

function sizeOfUnfinished(exchange: Exchange, counts: Counts, headerBytes: number): SourceSize {
  const plain = !encodingOf(exchange.headers['content-encoding']);
  const body = plain ? counts.decoded : 0;
  const bytes = Math.max(
    (counts.atResponse || headerBytes) + counts.encoded,
    (counts.headerText ?? 0) + body,
    headerBytes,
  );
  const rest = { headerBytes: counts.headerText, decodedBytes: counts.decoded };
  // Other bodies wait in socket buffers when the page stops reading, so more may have come than it has been handed.
  const allRead = body === declaredLength(exchange) || (plain && isEventStream(exchange));
  return allRead ? known(bytes, 'debugger', rest) : atLeast(bytes, rest);
}

function sizeOfFinished(
  exchange: Exchange,
  { headerText, decoded, workerScript }: Counts,
  finished: number,
): SourceSize {
  const length = declaredLength(exchange);
  const plain = !encodingOf(exchange.headers['content-encoding']);
  // A body that a service worker passes straight on is never reported chunk by chunk.
  const empty = finished > 0 && !workerScript && finished <= (headerText ?? 0) + framedBytes(exchange, 0);
  const decodedBytes = decoded || (empty ? 0 : plain ? length : null);
  const rest = { headerBytes: headerText, decodedBytes };
  if (finished > 0 && !workerScript) return known(finished, 'debugger', rest);

  const body = length ?? (plain && decoded > 0 ? framedBytes(exchange, decoded) : null);
  // A service worker's script can be answered before its target is followed, and then the encoding is not known.
  if (body === null || exchange.status === null) return atLeast(Math.max(finished, headerText ?? 0), rest);
  const source = length === null ? 'debugger' : 'content-length';
  return headerText === null
    ? known(Math.max(finished, body), source, { ...rest, slackBytes: USUAL_HEADER_BYTES })
    : known(headerText + body, source, rest);
}

/** The page was handed the file from the cache, so all that shows of its download is the length of its body. */
function sizeOfEarlyHint(exchange: Exchange, { earlyHint, decoded }: Counts): SourceSize {
  const rest = { decodedBytes: decoded || null, evidence: 'traffic' } as const;
  if (earlyHint !== 'downloaded') return atLeast(0, rest);
  const plain = !encodingOf(exchange.headers['content-encoding']);
  const body = declaredLength(exchange) ?? (plain && decoded ? decoded : null);
  if (body === null || exchange.state !== 'done') return atLeast(plain ? decoded : 0, rest);
  return known(body, 'content-length', { decodedBytes: rest.decodedBytes, slackBytes: USUAL_HEADER_BYTES });
}

export function sizeFromDebugger(exchange: Exchange, counts: Counts): SourceSize {
  const { answeredBy, decoded } = counts;
  // Chrome gives up on an image that it cannot decode, and calls it finished with the size of what it had been handed.
  const gaveUp = exchange.kind === 'Image' && decoded > 0 && counts.finished === decoded;
  const finished = gaveUp ? null : counts.finished;
  if (answeredBy === 'service-worker') return free('service-worker', decoded);
  if (answeredBy === 'hidden') return atLeast(0, { decodedBytes: decoded || null });
  if (counts.earlyHint && counts.earlyHint !== 'was-cached') return sizeOfEarlyHint(exchange, counts);
  if (exchange.status === 304) {
    const bytes = Math.max(finished ?? 0, counts.headerText ?? counts.atResponse);
    const rest = { cache: 'revalidated', headerBytes: bytes, decodedBytes: decoded } as const;
    return bytes ? known(bytes, 'debugger', rest) : atLeast(0, { ...rest, evidence: 'traffic' });
  }
  if (answeredBy !== 'network' || joinedDownload(counts)) {
    return free('hit', counts.workerScript ? decoded || null : decoded);
  }
  if (exchange.status === null && !finished) return sizeOfUnanswered(exchange);

  const headerBytes = counts.headerText ?? counts.atResponse;
  if (exchange.redirectUrl) {
    const size = sizeOfRedirect(exchange, counts.headerText ?? 0, 'debugger');
    // Over HTTP/2 the count may or may not hold the body already.
    if (counts.headerText !== null || size.transferBytes === null) return size;
    const bytes = Math.max(counts.atResponse, size.minimumBytes);
    return known(bytes, 'debugger', { decodedBytes: 0, slackBytes: size.slackBytes + size.minimumBytes });
  }
  if (hasNoBody(exchange) || declaredLength(exchange) === 0) {
    const bytes = Math.max(finished ?? 0, headerBytes);
    return bytes
      ? known(bytes, 'debugger', { headerBytes: bytes, decodedBytes: 0 })
      : atLeast(0, { evidence: 'traffic' });
  }
  if (finished === null) return sizeOfUnfinished(exchange, counts, headerBytes);

  return sizeOfFinished(exchange, counts, finished);
}
