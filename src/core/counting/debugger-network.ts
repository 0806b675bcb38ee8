import { type EventParameters, isDocument } from '../protocol';
import { initiatorOf } from '../report/initiators';
import type { Initiator } from '../report/report';
import { DebuggerRequest } from './debugger-request';
import { DebuggerSocket } from './debugger-socket';
import { EarlyHints } from './early-hints';
import type { DebuggerRecord, Exchange } from './observations';
import type { NetworkEvent, Target } from './protocol-events';
import { NETWORK_URL, storedUrl } from './wire';

const MAX_URL_LENGTH = 2048;

/** What is known of an HTTP request or a WebSocket when it starts. */
export interface RequestStart {
  requestId: string;
  url: string;
  fragment?: string;
  method: string;
  /** The debugger's name for the resource type. */
  kind: string;
  frameId?: string;
  loaderId?: string;
  documentUrl?: string;
  initiator: Initiator;
}

export type Sink = (record: DebuggerRecord) => void;

/** Says where a new request's records go, or `null` to leave it out. */
export type Router = (start: RequestStart, target: Target) => Sink | null;

interface Followed {
  hop: DebuggerRequest | DebuggerSocket;
  hops: number;
  sink: Sink;
}

const shortUrl = (url: string): string => storedUrl(url).slice(0, MAX_URL_LENGTH);

/** Speculation rules fetch a page as a navigation of its own, whose loader has the id of its request. */
export const isSpeculativePrefetch = ({ kind, requestId, loaderId }: RequestStart): boolean =>
  kind === 'Prefetch' && loaderId === requestId;

/** Turns the Network events of a tab's targets into records. A request can start in one target and end in another. */
export class DebuggerNetwork {
  /** `null` for a request that is left out. */
  readonly #requests = new Map<string, Followed | null>();
  /** Wire headers that overtook the start of their request. */
  readonly #headersAhead = new Map<string, NetworkEvent>();
  readonly #earlyHints: EarlyHints;
  /** From the debugger's monotonic clock to the wall clock, in seconds. */
  #clockOffset: number | undefined;

  constructor(
    private readonly mainFrameId: string,
    private readonly route: Router,
    cacheWasEmptied: boolean,
  ) {
    this.#earlyHints = new EarlyHints(cacheWasEmptied);
  }

  /** Answers with the exchange that the event was about, if that is being followed. */
  handle(event: NetworkEvent, target: Target): Exchange | undefined {
    const { requestId } = event.params;
    const now = this.#timeOf(event);
    if (event.method === 'Network.requestWillBeSent') this.#startRequest(event.params, target, now);
    else if (event.method === 'Network.webSocketCreated') {
      const initiator = initiatorOf(event.params.initiator ?? {}, shortUrl);
      this.#follow({ requestId, url: event.params.url, method: 'GET', kind: 'WebSocket', initiator }, target, now);
    }
    const followed = this.#requests.get(requestId);
    if (!followed) {
      const ahead = followed === undefined && event.method === 'Network.responseReceivedExtraInfo';
      if (ahead) this.#headersAhead.set(requestId, event);
      return undefined;
    }
    const { hop, sink } = followed;
    if (event.method === 'Network.responseReceivedEarlyHints') {
      for (const record of this.#earlyHints.announce(event.params.headers, hop.exchange, Date.now())) sink(record);
    }
    hop.handle(event, target, now);
    if (hop.answered) sink(hop.snapshot());
    return hop.exchange;
  }

  /** Reports the requests that are still waiting for an answer. */
  end(): void {
    for (const followed of this.#requests.values()) {
      if (followed && !followed.hop.answered) followed.sink(followed.hop.snapshot());
    }
  }

  #timeOf({ params }: NetworkEvent): number {
    if (!('timestamp' in params)) return Date.now();
    if ('wallTime' in params) this.#clockOffset = params.wallTime - params.timestamp;
    return this.#clockOffset === undefined ? Date.now() : (params.timestamp + this.#clockOffset) * 1000;
  }

  #startRequest(params: EventParameters<'Network.requestWillBeSent'>, target: Target, now: number): void {
    const { requestId, request, redirectResponse, frameId, loaderId } = params;
    const before = this.#requests.get(requestId);
    if (before === null || (before && !redirectResponse)) return;
    let initiator = initiatorOf(params.initiator, shortUrl);
    if (before?.hop instanceof DebuggerRequest && redirectResponse) {
      const ahead = before.hop.redirect(redirectResponse, params, now);
      if (ahead) this.#headersAhead.set(requestId, ahead);
      before.sink(before.hop.snapshot());
      initiator = { type: 'redirect', url: shortUrl(before.hop.exchange.url), line: null };
    }
    const { url, urlFragment: fragment, method } = request;
    const where = { frameId, loaderId, documentUrl: params.documentURL };
    this.#follow({ requestId, url, fragment, method, kind: params.type ?? 'Other', initiator, ...where }, target, now);
  }

  #follow(start: RequestStart, target: Target, now: number): void {
    const { requestId } = start;
    const before = this.#requests.get(requestId);
    const sink = NETWORK_URL.test(start.url) ? (before?.sink ?? this.route(start, target)) : null;
    if (!sink) {
      this.#requests.set(requestId, null);
      return;
    }
    const hops = (before?.hops ?? 0) + 1;
    const [key, exchange] = [`debugger:${requestId}:${hops}`, this.#exchange(start, target, now)];
    const hop =
      start.kind === 'WebSocket'
        ? new DebuggerSocket(key, exchange)
        : new DebuggerRequest(key, exchange, this.#earlyHints);
    this.#requests.set(requestId, { hop, hops, sink });
    const headers = this.#headersAhead.get(requestId);
    if (headers) hop.handle(headers, target, now);
    this.#headersAhead.delete(requestId);
  }

  #exchange(start: RequestStart, target: Target, now: number): Exchange {
    const { method, kind, frameId, documentUrl, initiator } = start;
    const inDocument = isDocument(target);
    const context = inDocument && frameId && frameId !== this.mainFrameId ? 'frame' : target.context;
    return {
      url: storedUrl(start.url),
      method,
      kind,
      initiator,
      ...(isSpeculativePrefetch(start) && { purpose: 'prefetch' }),
      context,
      contextUrl: context === 'page' ? null : shortUrl((inDocument && documentUrl) || target.url),
      status: null,
      headers: {},
      protocol: null,
      state: 'open',
      error: null,
      redirectUrl: null,
      startedAt: now,
      respondedAt: null,
      endedAt: null,
    };
  }
}
