import { loadFailure } from '../../core/weight/load-failure';
import type { NoticeCode } from '../../core/weight/recording/notices';
import type { Page } from '../../core/weight/recording/page';
import type { NetworkEvent, Target } from '../../core/weight/recording/protocol-events';
import { phaseOf, Settling } from '../../core/weight/recording/settling';
import { type Sink, Trace } from '../../core/weight/recording/trace';
import { isOwnTraffic } from '../own-traffic';
import type { RecordedTab } from './recorded-tab';
import type { AttachedTarget, Targets } from './targets';

interface PageEvent {
  frameId?: string;
  frame?: { id: string; loaderId: string };
  type?: string;
}

/** Why a recording ended: `null` when all went well. */
export type Ending = NoticeCode | Error | null;

/** Reads the debugger's events for one tab, and sends each request to the page that made it. */
export class ExactLoad {
  readonly settling = new Settling();
  readonly trace: Trace;
  /** The documents that the tab has shown since the recording began. */
  readonly shown: Page[] = [];
  #navigation: { id: string; page: Page | null } | undefined;
  #loaderId: string | undefined;

  constructor(
    private readonly tab: RecordedTab,
    private readonly targets: Targets,
    private readonly end: (ending: Ending) => void,
  ) {
    this.trace = new Trace(targets.page.id, (event, target) => this.#route(event, target));
  }

  handle(sessionId: string | undefined, method: string, params: unknown): void {
    const target = this.targets.of(sessionId);
    if (method === 'Target.attachedToTarget') this.targets.attached(params as AttachedTarget);
    else if (target && method.startsWith('Network.')) this.#handleNetwork(method, params as NetworkEvent, target);
    else if (!sessionId) this.#handlePage(method, params as PageEvent);
  }

  #handleNetwork(method: string, event: NetworkEvent, target: Target): void {
    const exchange = this.trace.handle(method, event, target);
    if (exchange) this.settling.activity(event.requestId, phaseOf(exchange), Date.now());
    const neverShown = this.shown.length === 0 && event.requestId === this.#navigation?.id;
    if (method === 'Network.loadingFailed' && neverShown) this.end(new Error(loadFailure(event.errorText ?? '')));
  }

  #handlePage(method: string, { frame, frameId, type }: PageEvent): void {
    const mainFrame = this.targets.page.id;
    if (method === 'Inspector.targetCrashed' && this.#navigation) this.end('crashed');
    else if (method === 'Page.frameNavigated' && frame?.id === mainFrame) {
      const restored = type === 'BackForwardCacheRestore';
      const { pages } = this.tab;
      const page = frame.loaderId === this.#navigation?.id ? this.#navigation.page : pages.current;
      if (!this.#navigation && !restored) return;
      if (page && (!restored || page.ledger.tracing)) this.shown.push(page);
      this.#loaderId = frame.loaderId;
      this.settling.committed();
      if (restored) this.settling.loaded(Date.now());
    } else if (method === 'Page.loadEventFired' || (method === 'Page.frameStoppedLoading' && frameId === mainFrame)) {
      if (this.#loaderId) this.settling.loaded(Date.now());
    }
  }

  #route({ request, requestId, type, frameId, loaderId }: NetworkEvent, target: Target): Sink | null {
    if (isOwnTraffic(request?.urlFragment ?? '')) return null;
    const { pages } = this.tab;
    const inMainFrame = frameId === this.targets.page.id;
    let page = this.shown.at(-1);
    if (inMainFrame && type === 'Document') {
      this.#navigation = { id: requestId, page: pages.pending ?? pages.current };
      this.settling.navigating();
      page = this.#navigation.page ?? undefined;
    } else if (target.context === 'service-worker' && this.#navigation?.page === pages.pending) {
      page = pages.pending ?? page;
    } else if (inMainFrame && loaderId && loaderId !== this.#loaderId) {
      // The document that was left is saying goodbye.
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
