import { DebuggerRequest } from './debugger-request';
import { DebuggerSocket } from './debugger-socket';
import type { DebuggerRecord, Exchange } from './observations';
import type { NetworkEvent, Target } from './protocol-events';
import { NETWORK_URL, storedUrl } from './wire';

export type Sink = (traced: DebuggerRecord) => void;

/** Says where a new request's figures go, or `null` to leave it out. */
export type Router = (event: NetworkEvent, target: Target) => Sink | null;

interface Followed {
  hop: DebuggerRequest | DebuggerSocket;
  hops: number;
  sink: Sink;
}

/** Turns the Network events of a tab's targets into exchanges. A request can start in one target and end in another. */
export class Trace {
  readonly #requests = new Map<string, Followed | null>();
  /** Wire headers that overtook the start of their request. */
  readonly #early = new Map<string, NetworkEvent>();
  #clockOffset: number | undefined;

  constructor(
    private readonly mainFrameId: string,
    private readonly route: Router,
  ) {}

  /** Answers with the exchange that the event was about, if that is being followed. */
  handle(method: string, event: NetworkEvent, target: Target): Exchange | undefined {
    const { requestId, wallTime, timestamp } = event;
    if (wallTime && timestamp) this.#clockOffset = wallTime - timestamp;
    const now = timestamp && this.#clockOffset !== undefined ? (timestamp + this.#clockOffset) * 1000 : Date.now();
    if (method === 'Network.requestWillBeSent' || method === 'Network.webSocketCreated') {
      this.#start(event, target, now);
    }
    const followed = this.#requests.get(requestId);
    if (!followed) {
      if (followed === undefined && method === 'Network.responseReceivedExtraInfo') this.#early.set(requestId, event);
      return undefined;
    }
    followed.hop.handle(method, event, target, now);
    if (followed.hop.answered) followed.sink(followed.hop.snapshot());
    return followed.hop.exchange;
  }

  /** Reports the requests that are still waiting for an answer. */
  end(): void {
    for (const followed of this.#requests.values()) {
      if (followed && !followed.hop.answered) followed.sink(followed.hop.snapshot());
    }
  }

  #start(event: NetworkEvent, target: Target, now: number): void {
    const { requestId, request, redirectResponse } = event;
    const url = request?.url ?? event.url ?? '';
    const before = this.#requests.get(requestId);
    if (before === null || (before && !redirectResponse)) return;
    if (before?.hop instanceof DebuggerRequest && redirectResponse) {
      before.hop.exchange.status = null;
      before.hop.respond(redirectResponse, event, now);
      before.hop.exchange.redirectUrl = storedUrl(url);
      before.hop.end(now, null);
      before.sink(before.hop.snapshot());
    }
    const sink = NETWORK_URL.test(url) ? (before?.sink ?? this.route(event, target)) : null;
    if (!sink) {
      this.#requests.set(requestId, null);
      return;
    }
    const hops = (before?.hops ?? 0) + 1;
    const Hop = request ? DebuggerRequest : DebuggerSocket;
    const hop = new Hop(`traced:${requestId}:${hops}`, this.#exchange(event, target, storedUrl(url), now));
    this.#requests.set(requestId, { hop, hops, sink });
    const early = this.#early.get(requestId);
    if (early) hop.handle('Network.responseReceivedExtraInfo', early, target, now);
    this.#early.delete(requestId);
  }

  #exchange({ request, type, frameId, documentURL }: NetworkEvent, target: Target, url: string, now: number): Exchange {
    const inDocument = target.context === 'page' || target.context === 'frame';
    const context = inDocument && frameId && frameId !== this.mainFrameId ? 'frame' : target.context;
    const askedFrom = (inDocument && documentURL) || target.url;
    return {
      url,
      method: request?.method ?? 'GET',
      kind: request ? (type ?? 'Other') : 'WebSocket',
      context,
      contextUrl: context === 'page' ? null : storedUrl(askedFrom).slice(0, 2048),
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
