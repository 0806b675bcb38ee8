// A service worker that answers a navigation with `fetch(event.request)` makes a request that names no tab, and whose
// initiator is whoever started the navigation: the site that linked here, or this extension. Only its address tells.
import type { WebRequest } from './web-request';
import { storedUrl } from './wire';

/** A worker that answers from its cache may fetch the document behind it, and be answered after the commit. */
const AFTER_COMMIT_MS = 10_000;

interface Awaited {
  url: string;
  until: number;
  /** The worker's request, once it has been seen. */
  requestId?: string;
}

/** The document that each tab is waiting for, until the network has answered the tab itself. */
export class PassedNavigations {
  readonly #byTab = new Map<number, Awaited>();

  started(tabId: number, url: string): void {
    this.#byTab.delete(tabId);
    this.#byTab.set(tabId, { url: storedUrl(url), until: Number.POSITIVE_INFINITY });
  }

  ended(tabId: number, now: number): void {
    for (const [id, awaited] of this.#byTab) {
      if (id === tabId) awaited.until = now + AFTER_COMMIT_MS;
      else if (awaited.until < now) this.#byTab.delete(id);
    }
  }

  /** The tab whose navigation a worker is passing on with this request, if any. */
  tabOf({ tabId, type, url, requestId, timeStamp }: WebRequest & { tabId: number }): number | undefined {
    if (tabId >= 0 || type !== 'xmlhttprequest') return undefined;
    const tabs = [...this.#byTab];
    const isAwaited = (awaited: Awaited): boolean =>
      !awaited.requestId && awaited.url === storedUrl(url) && timeStamp <= awaited.until;
    return (tabs.find(([, each]) => each.requestId === requestId) ?? tabs.find(([, each]) => isAwaited(each)))?.[0];
  }

  /** Takes the answer to a tab's own request for its document, or to a worker's on its behalf. */
  answered(tabId: number, { type, requestId, redirectUrl }: WebRequest): void {
    const awaited = this.#byTab.get(tabId);
    if (!awaited) return;
    if (redirectUrl) awaited.url = storedUrl(redirectUrl);
    else if (type === 'main_frame') this.#byTab.delete(tabId);
    else awaited.requestId = requestId;
  }
}
