import type { Protocol } from 'devtools-protocol';
import type { Mock } from '../core/counting/journey';
import { storedUrl } from '../core/counting/wire';
import type { ProtocolEvent } from '../core/protocol';

/** Neither a server, nor a cache, nor a service worker, nor Chrome itself gave this answer, so an interceptor did. */
const isMadeUp = (response: Protocol.Network.Response): boolean =>
  !response.remoteIPAddress &&
  !response.connectionId &&
  !(response.fromDiskCache || response.fromPrefetchCache || response.fromServiceWorker || response.fromEarlyHints) &&
  !Object.keys(response.headers).some((name) => name.toLowerCase() === 'non-authoritative-reason');

/** Follows who answers a recorded tab's requests. Every page of the extension gets its debugger's events. */
export class Answers {
  readonly mocks: Mock[] = [];
  readonly #waiting = new Map<string, Mock>();

  constructor(tabId: number) {
    chrome.debugger.onEvent.addListener((source, method, params) => {
      if (source.tabId === tabId) this.#handle({ method, params } as ProtocolEvent);
    });
  }

  /** The addresses of the requests since `time` that have had no answer. Until then, a report has no row for them. */
  unansweredSince(time: number): string[] {
    return [...this.#waiting.values()].filter(({ startedAt }) => startedAt >= time).map(({ url }) => url);
  }

  #handle({ method, params }: ProtocolEvent): void {
    if (method === 'Network.requestWillBeSent') {
      const { requestId, request, wallTime, redirectResponse } = params;
      this.#answered(requestId, redirectResponse);
      if (!request.url.startsWith('http')) return;
      this.#waiting.set(requestId, { url: storedUrl(request.url), startedAt: wallTime * 1000 });
    } else if (method === 'Network.requestServedFromCache') {
      this.#waiting.delete(params.requestId);
    } else if (method === 'Network.responseReceived') {
      this.#answered(params.requestId, params.response);
    } else if (method === 'Network.loadingFailed' || method === 'Network.loadingFinished') {
      this.#answered(params.requestId);
    }
  }

  #answered(requestId: string, response?: Protocol.Network.Response): void {
    const asked = this.#waiting.get(requestId);
    this.#waiting.delete(requestId);
    if (asked && response && isMadeUp(response)) this.mocks.push(asked);
  }
}
