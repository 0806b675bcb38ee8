import type { ProtocolEvent } from '../protocol';
import { loadFailure } from '../report/load-failure';
import type { NoticeCode } from '../report/notices';
import { DebuggerNetwork, isSpeculativePrefetch, type RequestStart, type Sink } from './debugger-network';
import type { Page } from './page';
import { isNetworkEvent, type NetworkEvent, type Target } from './protocol-events';
import { phaseOf, type Settling } from './settling';
import type { TabPages } from './tab-pages';

interface PageOwner {
  pages: TabPages;
  changed(): unknown;
}

interface Load {
  settling: Settling;
  /** The documents that the tab has shown since the load began. */
  shown: Page[];
  fail(why: NoticeCode | Error): void;
}

/** Reads the debugger's events for one load: sends each request to the page that made it, and tells `load` its course. */
export class DebuggerLoad {
  readonly #network: DebuggerNetwork;
  #navigation: { id: string; page: Page | null } | undefined;
  #loaderId: string | undefined;
  /** The page that is being left has asked the user whether to, and has had no answer. */
  asksToStay = false;
  /** The request for the first document has failed. */
  hasFailed = false;

  constructor(
    private readonly tab: PageOwner,
    private readonly mainFrameId: string,
    private readonly load: Load,
    /** Tells our own stream tasks' requests by their URL fragment. */
    private readonly isOwnTraffic: (fragment: string) => boolean,
  ) {
    const cacheWasEmptied = tab.pages.exact === 'cold';
    this.#network = new DebuggerNetwork(mainFrameId, (start, target) => this.#route(start, target), cacheWasEmptied);
  }

  handle(event: ProtocolEvent, target: Target): void {
    if (isNetworkEvent(event)) this.#handleNetwork(event, target);
    else if (target.context === 'page') this.#handlePage(event);
  }

  /** Adds the requests that are still waiting for an answer. */
  end(): void {
    this.#network.end();
  }

  #handleNetwork(event: NetworkEvent, target: Target): void {
    const { load } = this;
    const { method, params } = event;
    const exchange = this.#network.handle(event, target);
    if (exchange) load.settling.activity(`debugger:${params.requestId}`, phaseOf(exchange), Date.now(), exchange.url);
    const neverShown = load.shown.length === 0 && params.requestId === this.#navigation?.id;
    if (method !== 'Network.loadingFailed' || !neverShown) return;
    this.hasFailed = true;
    load.fail(new Error(loadFailure(params.errorText, exchange?.status)));
  }

  #handlePage({ method, params }: ProtocolEvent): void {
    const { load } = this;
    if (method === 'Inspector.targetCrashed' && this.#navigation) load.fail('crashed');
    else if (method === 'Page.javascriptDialogOpening') this.asksToStay = params.type === 'beforeunload';
    else if (method === 'Page.javascriptDialogClosed') {
      if (this.asksToStay && !params.result && load.shown.length === 0) load.fail(new Error(loadFailure('STAYED')));
      this.asksToStay = false;
    } else if (method === 'Page.frameNavigated' && params.frame.id === this.mainFrameId) {
      const restored = params.type === 'BackForwardCacheRestore';
      const page = params.frame.loaderId === this.#navigation?.id ? this.#navigation.page : this.tab.pages.current;
      if (!this.#navigation && !restored) return;
      if (page && page !== load.shown.at(-1) && (!restored || page.ledger.debuggerAttached)) load.shown.push(page);
      this.#loaderId = params.frame.loaderId;
      load.settling.committed();
      if (restored) load.settling.loaded(Date.now());
    } else if (
      method === 'Page.loadEventFired' ||
      (method === 'Page.frameStoppedLoading' && params.frameId === this.mainFrameId)
    ) {
      if (this.#loaderId) load.settling.loaded(Date.now());
    }
  }

  #route(start: RequestStart, target: Target): Sink | null {
    const { requestId, kind, frameId, loaderId, fragment = '' } = start;
    if (this.isOwnTraffic(fragment)) return null;
    const { pages } = this.tab;
    const inMainFrame = frameId === this.mainFrameId;
    let page = this.load.shown.at(-1);
    if (inMainFrame && kind === 'Document') {
      this.#navigation = { id: requestId, page: pages.pending ?? pages.current };
      this.load.settling.navigating(Date.now());
      page = this.#navigation.page ?? undefined;
    } else if (target.context === 'service-worker' && this.#navigation?.page === pages.pending) {
      page = pages.pending ?? page;
    } else if (inMainFrame && loaderId && loaderId !== this.#loaderId && !isSpeculativePrefetch(start)) {
      // Skip requests from the previous document, such as its unload beacons.
      return null;
    }
    if (!page?.ledger.debuggerAttached) return null;
    const home = page;
    return (record) => {
      // A navigation that became a download has been merged into the page that it started from.
      (pages.holding(record.key) ?? home).ledger.addDebuggerRecord(record);
      void this.tab.changed();
    };
  }
}
