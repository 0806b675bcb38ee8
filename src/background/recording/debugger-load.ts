import type { DebuggerTarget, ProtocolEvent } from '../../core/protocol';
import { loadFailure } from '../../core/weight/load-failure';
import type { Page } from '../../core/weight/recording/page';
import type { NetworkEvent, Target } from '../../core/weight/recording/protocol-events';
import { phaseOf } from '../../core/weight/recording/settling';
import { type Sink, Trace } from '../../core/weight/recording/trace';
import { isOwnTraffic } from '../own-traffic';
import type { RecordedTab } from '../weight/recorded-tab';
import type { PageLoad } from './page-load';

/** Reads the debugger's events for one load: sends each request to the page that made it, and tells `load` its course. */
export class DebuggerLoad {
  readonly #trace: Trace;
  #navigation: { id: string; page: Page | null } | undefined;
  #loaderId: string | undefined;

  constructor(
    private readonly tab: RecordedTab,
    private readonly mainFrameId: string,
    private readonly load: PageLoad,
  ) {
    this.#trace = new Trace(mainFrameId, (event, target) => this.#route(event, target));
  }

  handle(event: ProtocolEvent, target: DebuggerTarget): void {
    if (event.method.startsWith('Network.')) this.#handleNetwork(event.method, event.params as NetworkEvent, target);
    else if (target.context === 'page') this.#handlePage(event);
  }

  /** Adds the requests that are still waiting for an answer. */
  end(): void {
    this.#trace.end();
  }

  #handleNetwork(method: string, event: NetworkEvent, target: Target): void {
    const { load } = this;
    const exchange = this.#trace.handle(method, event, target);
    if (exchange) load.settling.activity(`debugger:${event.requestId}`, phaseOf(exchange), Date.now(), exchange.url);
    const neverShown = load.shown.length === 0 && event.requestId === this.#navigation?.id;
    if (method === 'Network.loadingFailed' && neverShown) load.fail(new Error(loadFailure(event.errorText ?? '')));
  }

  #handlePage({ method, params }: ProtocolEvent): void {
    const { load } = this;
    if (method === 'Inspector.targetCrashed' && this.#navigation) load.fail('crashed');
    else if (method === 'Page.frameNavigated' && params.frame.id === this.mainFrameId) {
      const restored = params.type === 'BackForwardCacheRestore';
      const page = params.frame.loaderId === this.#navigation?.id ? this.#navigation.page : this.tab.pages.current;
      if (!this.#navigation && !restored) return;
      if (page && (!restored || page.ledger.tracing)) load.shown.push(page);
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

  #route({ request, requestId, type, frameId, loaderId }: NetworkEvent, target: Target): Sink | null {
    if (isOwnTraffic(request?.urlFragment ?? '')) return null;
    const { pages } = this.tab;
    const inMainFrame = frameId === this.mainFrameId;
    let page = this.load.shown.at(-1);
    if (inMainFrame && type === 'Document') {
      this.#navigation = { id: requestId, page: pages.pending ?? pages.current };
      this.load.settling.navigating(Date.now());
      page = this.#navigation.page ?? undefined;
    } else if (target.context === 'service-worker' && this.#navigation?.page === pages.pending) {
      page = pages.pending ?? page;
    } else if (inMainFrame && loaderId && loaderId !== this.#loaderId) {
      // Skip requests from the previous document, such as its unload beacons.
      return null;
    }
    if (!page?.ledger.tracing) return null;
    const home = page;
    return (traced) => {
      // A navigation that became a download has been merged into the page that it started from.
      (pages.holding(traced.key) ?? home).ledger.addDebuggerRecord(traced);
      void this.tab.changed();
    };
  }
}
