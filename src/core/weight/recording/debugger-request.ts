import { keptHeaders } from '../headers';
import { type Counts, measureDebugger } from './measure-debugger';
import type { DebuggerRecord, Exchange } from './observations';
import { headerList, type NetworkEvent, type ProtocolResponse, type Target } from './protocol-events';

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
  /** Whether it is known yet who answered, which decides whether `webRequest` reports it too. */
  answered = false;

  constructor(
    readonly key: string,
    readonly exchange: Exchange,
  ) {}

  handle(method: string, event: NetworkEvent, target: Target, now: number): void {
    const { exchange } = this;
    const counts = this.#counts;
    if (method === 'Network.requestServedFromCache') counts.answeredBy = 'memory';
    else if (method === 'Network.responseReceivedExtraInfo') this.#readWire(event);
    else if (method === 'Network.responseReceived' && event.response) {
      exchange.kind = event.type ?? exchange.kind;
      this.respond(event.response, event, now);
    } else if (method === 'Network.dataReceived') {
      counts.encoded += Math.max(0, event.encodedDataLength ?? 0);
      counts.decoded += event.dataLength ?? 0;
    } else if (method === 'Network.loadingFinished') {
      counts.finished = Math.max(0, event.encodedDataLength ?? 0);
      // A worker's target has the id of the request for its script.
      counts.workerScript = target.id === event.requestId;
      this.end(now, null);
    } else if (method === 'Network.loadingFailed') {
      this.end(now, event.errorText || `blocked:${event.blockedReason}`);
    }
  }

  /** `now` is the event's timestamp on our clock: when the page heard of the response, which can be long after. */
  respond(response: ProtocolResponse, event: NetworkEvent, now: number): void {
    const { timestamp, hasExtraInfo, redirectHasExtraInfo } = event;
    const { exchange } = this;
    const counts = this.#counts;
    // The page is shown the cached 200 in place of a 304.
    if (exchange.status !== 304) exchange.status = response.status;
    exchange.headers = keptHeaders(headerList(response.headers));
    exchange.protocol = response.protocol || null;
    const { timing } = response;
    const lagMs = timing && timestamp ? (timestamp - timing.requestTime) * 1000 - timing.receiveHeadersEnd : 0;
    exchange.respondedAt = now - Math.max(0, lagMs);
    counts.offWire = (hasExtraInfo ?? redirectHasExtraInfo) === false;
    counts.atResponse = Math.max(0, response.encodedDataLength ?? 0);
    if (exchange.protocol?.startsWith('http/1') && counts.atResponse) counts.headerText ??= counts.atResponse;
    const madeUp = 'Non-Authoritative-Reason' in response.headers;
    if (response.fromServiceWorker) counts.answeredBy = 'service-worker';
    else if (response.fromEarlyHints) counts.answeredBy = 'early-hints';
    else if (counts.answeredBy !== 'memory' && (response.fromDiskCache || response.fromPrefetchCache || madeUp)) {
      counts.answeredBy = 'disk';
    }
    this.answered = true;
  }

  end(now: number, error: string | null): void {
    Object.assign(this.exchange, { state: error ? 'failed' : 'done', error, endedAt: now });
    this.answered = true;
  }

  /** The response as the network service saw it. It can come before or after any other event. */
  #readWire({ statusCode, headers = {}, headersText }: NetworkEvent): void {
    // Which hop a redirect's belongs to cannot be told, and `redirectResponse` has all that is needed of it.
    const redirects = statusCode && statusCode >= 300 && statusCode < 400 && statusCode !== 304;
    if (redirects || !statusCode) return;
    if (headersText) this.#counts.headerText ??= headersText.length;
    if (this.exchange.status === null) this.exchange.headers = keptHeaders(headerList(headers));
    if (this.exchange.status === null || statusCode === 304) this.exchange.status = statusCode;
  }

  snapshot(): DebuggerRecord {
    const { answeredBy } = this.#counts;
    return {
      ...this.exchange,
      key: this.key,
      measure: measureDebugger(this.exchange, this.#counts),
      alsoSeen: answeredBy !== 'memory' && answeredBy !== 'service-worker' && this.exchange.kind !== 'Preflight',
    };
  }
}
