import type { Protocol } from 'devtools-protocol';
import type { EventParameters } from '../protocol';
import { keptHeaders } from '../report/headers';
import type { EarlyHints } from './early-hints';
import type { DebuggerRecord, Exchange } from './observations';
import { headerList, type NetworkEvent, type Target } from './protocol-events';
import { type Counts, sizeFromDebugger } from './size-debugger';
import { storedUrl } from './wire';

type Response = Protocol.Network.Response;
type WireEvent = Extract<NetworkEvent, { method: 'Network.responseReceivedExtraInfo' }>;

/** Follows one hop of an HTTP request through the debugger's events. */
export class DebuggerRequest {
  readonly #counts: Counts = {
    answeredBy: 'network',
    offWire: false,
    headerText: null,
    atResponse: 0,
    encoded: 0,
    decoded: 0,
    finished: null,
    workerScript: false,
  };
  /** The last wire headers that were no redirect's. */
  #wire: WireEvent | undefined;
  /** Whether it is known yet who answered, which decides whether `webRequest` reports it too. */
  answered = false;

  constructor(
    readonly key: string,
    readonly exchange: Exchange,
    private readonly earlyHints: EarlyHints,
  ) {}

  handle({ method, params }: NetworkEvent, target: Target, now: number): void {
    const counts = this.#counts;
    // A frame that fails to load is shown Chrome's own error page, under the id of the request that failed.
    if (this.exchange.state === 'failed' && method !== 'Network.responseReceivedExtraInfo') return;
    if (method === 'Network.requestServedFromCache') counts.answeredBy = 'memory';
    else if (method === 'Network.responseReceivedExtraInfo') this.#readWire({ method, params });
    else if (method === 'Network.responseReceived') {
      this.exchange.kind = params.type;
      this.#respond(params.response, params.hasExtraInfo, params.timestamp, now);
    } else if (method === 'Network.dataReceived') {
      counts.encoded += Math.max(0, params.encodedDataLength);
      counts.decoded += params.dataLength;
    } else if (method === 'Network.loadingFinished') {
      counts.finished = Math.max(0, params.encodedDataLength);
      // A worker's target has the id of the request for its script.
      counts.workerScript = target.id === params.requestId;
      this.#end(now, null);
    } else if (method === 'Network.loadingFailed') {
      this.#end(now, params.errorText || `blocked:${params.blockedReason}`);
    }
  }

  /**
   * Ends this hop with the response that the start of the next one brings. Answers with the wire headers of a later hop,
   * if those overtook the redirect.
   */
  redirect(response: Response, next: EventParameters<'Network.requestWillBeSent'>, now: number): WireEvent | undefined {
    this.exchange.status = null;
    this.#counts.headerText = null;
    this.#respond(response, next.redirectHasExtraInfo, next.timestamp, now);
    this.exchange.redirectUrl = storedUrl(next.request.url);
    this.#end(now, null);
    // A hidden response and a demand for a password are this hop's own.
    const isOwn = this.#counts.answeredBy === 'hidden' || [401, 407].includes(this.#wire?.params.statusCode ?? 0);
    return isOwn ? undefined : this.#wire;
  }

  snapshot(): DebuggerRecord {
    const { answeredBy, earlyHint } = this.#counts;
    return {
      ...this.exchange,
      key: this.key,
      ...(earlyHint && { earlyHint }),
      size: sizeFromDebugger(this.exchange, this.#counts),
      reachesWebRequest:
        answeredBy !== 'memory' && answeredBy !== 'service-worker' && this.exchange.kind !== 'Preflight',
    };
  }

  /** `now` is `timestamp` on our clock: when the page was told of the response, which can be long after it came. */
  #respond(response: Response, onWire: boolean, timestamp: number, now: number): void {
    const { exchange } = this;
    const counts = this.#counts;
    // The page is shown the cached 200 in place of a 304.
    if (exchange.status !== 304) exchange.status = response.status;
    exchange.headers = keptHeaders(headerList(response.headers));
    exchange.protocol = response.protocol || null;
    const { timing } = response;
    const lagMs = timing ? (timestamp - timing.requestTime) * 1000 - timing.receiveHeadersEnd : 0;
    exchange.respondedAt = now - Math.max(0, lagMs);
    counts.offWire = !onWire;
    counts.atResponse = Math.max(0, response.encodedDataLength);
    if (exchange.protocol?.startsWith('http/1') && counts.atResponse) counts.headerText ??= counts.atResponse;
    counts.answeredBy = this.#whoAnswered(response);
    counts.earlyHint = response.fromEarlyHints ? this.earlyHints.use(exchange.url, response.responseTime) : undefined;
    if (counts.earlyHint) exchange.purpose = 'early-hint';
    this.answered = true;
  }

  #whoAnswered(response: Response): Counts['answeredBy'] {
    if (response.fromServiceWorker) return 'service-worker';
    if (this.#counts.answeredBy === 'memory') return 'memory';
    // Chrome makes up redirects for HSTS and for extensions, and gives its reason.
    if (response.fromDiskCache || response.fromEarlyHints || 'Non-Authoritative-Reason' in response.headers)
      return 'disk';
    // It gives none when Critical-CH has it ask again, and the redirect then hides a whole response.
    if (response.statusText === 'Internal Redirect') return 'hidden';
    if (!response.fromPrefetchCache) return 'network';
    // The prefetch itself has this flag too, as does the navigation that later opens the page.
    return this.exchange.kind === 'Prefetch' && response.encodedDataLength > 0 ? 'network' : 'hidden';
  }

  #end(now: number, error: string | null): void {
    Object.assign(this.exchange, { state: error ? 'failed' : 'done', error, endedAt: now });
    this.answered = true;
  }

  /** The response as the network service saw it. It can come before or after any other event. */
  #readWire(event: WireEvent): void {
    const { statusCode, headers, headersText } = event.params;
    // Which hop a redirect's belongs to cannot be told, and `redirectResponse` has all that is needed of it.
    const redirects = statusCode >= 300 && statusCode < 400 && statusCode !== 304;
    if (redirects || !statusCode) return;
    this.#wire = event;
    if (headersText) this.#counts.headerText ??= headersText.length;
    if (this.exchange.status === null) this.exchange.headers = keptHeaders(headerList(headers));
    if (this.exchange.status === null || statusCode === 304) this.exchange.status = statusCode;
  }
}
