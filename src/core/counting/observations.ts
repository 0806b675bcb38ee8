/** What the three sources say about a request. All of it is plain JSON, and times are milliseconds since the epoch. */

import type { RequestContext, RequestRow } from '../report/report';

/** One request and its response; each hop of a redirect chain is one. */
export interface Exchange
  extends Pick<
    RequestRow,
    | 'initiator'
    | 'purpose'
    | 'url'
    | 'method'
    | 'status'
    | 'headers'
    | 'protocol'
    | 'state'
    | 'error'
    | 'redirectUrl'
    | 'context'
    | 'contextUrl'
  > {
  /** The source's own name for the resource type. */
  kind: string;
  startedAt: number | null;
  respondedAt: number | null;
  endedAt: number | null;
}

/**
 * What a source's figure rests on. The first three give a size, and the last two only a lower bound.
 * - `counted`: the debugger counted the bytes to the end.
 * - `derived`: the response was completed, and its headers or its timing give the body's length.
 * - `no-transfer`: a cache or a service worker answered, or the request failed before any answer could come.
 * - `traffic`: something arrived or may have, but how much is not known.
 * - `none`: the source cannot tell whether anything arrived.
 */
export type Evidence = 'counted' | 'derived' | 'no-transfer' | 'traffic' | 'none';

/** One source's account of a request's size. */
export interface SourceSize
  extends Pick<RequestRow, 'transferBytes' | 'minimumBytes' | 'headerBytes' | 'decodedBytes' | 'sizeSource' | 'cache'> {
  /** How much more than `transferBytes` may have gone on things that cannot be seen, such as compressed headers. */
  slackBytes: number;
  evidence: Evidence;
}

/** From `webRequest`. */
export interface WebRequestRecord extends Exchange {
  key: string;
  frameId: number;
  /** The name that Resource Timing will give it: for a subresource, the address before any redirect. */
  timingUrl: string;
  /** The header block's size as HTTP/1 text, and the least that it can have taken on the wire. */
  headerText: number;
  headerMinimum: number;
  /** `stale` may have been revalidated, which `webRequest` does not tell from a plain hit. */
  cached: 'no' | 'fresh' | 'stale';
  /** It may have needed a CORS preflight, which `webRequest` hides. */
  cors: boolean;
  /** On a 304: the file's decoded size when the tab last loaded it. */
  renewedBytes?: number;
}

/** From Resource Timing. The three sizes are 0 where the server does not allow the page to know them. */
export interface Timing {
  url: string;
  initiator: string;
  startedAt: number;
  waitMs: number;
  durationMs: number;
  transferSize: number;
  encodedSize: number;
  decodedSize: number;
  status: number;
  protocol: string;
  fromCache: boolean;
  /** A service worker had the chance to answer. */
  viaWorker: boolean;
  /** On a document's own entry: it came from a speculative prefetch, or after a 103 response. */
  ahead?: 'prefetched' | 'early-hints';
}

export interface FrameTiming extends Timing {
  frameId: number;
  context: RequestContext;
  contextUrl: string | null;
}

/** From the debugger. */
export interface DebuggerRecord extends Exchange {
  key: string;
  size: SourceSize;
  /** Set on the request that is charged for a file from Early Hints. */
  earlyHint?: HintOutcome;
  /** `webRequest` reports it too: it was no preflight, and neither the memory cache nor a service worker answered. */
  reachesWebRequest: boolean;
}

/** What fetching a hinted file took. On a repeat visit a download cannot be told from a 304. */
export type HintOutcome = 'downloaded' | 'was-cached' | 'unsure';
