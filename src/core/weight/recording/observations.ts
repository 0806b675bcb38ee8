/** What the three sources say about a request. All of it is plain JSON, and times are milliseconds since the epoch. */
import type { RequestContext, RequestRow } from '../report';

/** One request and its response; each hop of a redirect chain is one. */
export interface Exchange
  extends Pick<
    RequestRow,
    'url' | 'method' | 'status' | 'headers' | 'protocol' | 'state' | 'error' | 'redirectUrl' | 'context' | 'contextUrl'
  > {
  /** The source's own name for the resource type. */
  kind: string;
  startedAt: number | null;
  respondedAt: number | null;
  endedAt: number | null;
}

export interface Measure
  extends Pick<RequestRow, 'transferBytes' | 'minimumBytes' | 'headerBytes' | 'decodedBytes' | 'sizeSource' | 'cache'> {
  /** How much more than `transferBytes` may have gone on things that cannot be seen, such as compressed headers. */
  slackBytes: number;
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
}

export interface FrameTiming extends Timing {
  frameId: number;
  context: RequestContext;
  contextUrl: string | null;
}

/** From the debugger. */
export interface DebuggerRecord extends Exchange {
  key: string;
  measure: Measure;
  /** `webRequest` reports it too: it was no preflight, and neither the memory cache nor a service worker answered. */
  alsoSeen: boolean;
}
