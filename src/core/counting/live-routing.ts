// Sends the events of webRequest, webNavigation and the timing observer to the right page of the right tab.
import type { Timing } from './observations';
import type { Page } from './page';
import { PassedNavigations } from './passed-navigations';
import type { StepMark } from './step-marks';
import type { Navigation, TabPages } from './tab-pages';
import type { WebRequest } from './web-request';
import { WorkerRequests } from './worker-requests';

export type TabRequest = WebRequest & { tabId: number };
export type TabNavigation = Navigation & { tabId: number };
export type RequestStage = 'started' | 'answered' | 'ended';
export type NavigationStage = 'started' | 'committed' | 'completed' | 'failed';

export interface RoutedTab {
  readonly id: number;
  readonly pages: TabPages;
  /** The recording that is under way, as against live mode's, which is always on. */
  readonly recording: {
    onRequest(details: WebRequest, stage: RequestStage): void;
    onNavigation(stage: NavigationStage, details: Navigation): void;
  } | null;
  /** Resolves once the change is stored. */
  changed(): Promise<void>;
}

/** What the routing needs of the browser. The service worker is one host, and the tests' replay another. */
export interface RoutingHost {
  withTab(tabId: number, use: (tab: RoutedTab) => void): void;
  /** Without an address, whether live mode is paused everywhere. */
  isPaused(url?: string): boolean;
  hasFullAccess(): boolean;
  /** Whether a stream task that is still running made the request, and whether it bears the tag of any. */
  isOwnTraffic(url: string): boolean;
  isTaggedAsOwn(url: string): boolean;
  /** `replace` forgets the tab's earlier frames. */
  noteOrigin(tabId: number, url: string, replace: boolean): void;
  /** The tabs that a worker of this origin may be working for, likeliest last. */
  tabsOf(origin: string | undefined): number[];
  injectTimingScript(tabId: number): void;
}

/** What a frame's timing observer sends. */
export interface TimingBatch {
  batch: number;
  top: boolean;
  timings: Timing[];
  marks?: StepMark[];
  screen?: Parameters<Page['addScreen']>[0];
}

/** The browser's word on who sent a batch, so that a frame can speak only for itself. */
export interface TimingSender extends Pick<Navigation, 'documentId' | 'documentLifecycle'> {
  tabId: number;
  frameId?: number;
  url?: string;
  origin?: string;
}

export class LiveRouting {
  readonly #workers: WorkerRequests;
  readonly #passed = new PassedNavigations();

  /** The listeners, under the names of Chrome's events. */
  readonly webRequest = {
    onBeforeRequest: (details: TabRequest): void => this.#onStart(details),
    onResponseStarted: (details: TabRequest): void => this.#onExchange(details),
    onBeforeRedirect: (details: TabRequest): void => this.#onExchange(details),
    onCompleted: (details: TabRequest): void => this.#onEnd(details),
    onErrorOccurred: (details: TabRequest): void => this.#onEnd(details),
  };

  readonly webNavigation = {
    onBeforeNavigate: (details: TabNavigation): void => this.#onBeforeNavigate(details),
    onCommitted: (details: TabNavigation): void =>
      this.#onNavigation('committed', details, (tab) => this.#commit(tab, details)),
    onCompleted: (details: TabNavigation): void => this.#onNavigation('completed', details),
    onErrorOccurred: (details: TabNavigation): void =>
      this.#onNavigation('failed', details, ({ pages }) => pages.navigationFailed(details)),
  };

  constructor(private readonly host: RoutingHost) {
    this.#workers = new WorkerRequests(host.withTab);
  }

  /** Resolves once the timings are stored, with whether the frame should go on sending. */
  onTimings(sent: TimingBatch, sender: TimingSender): Promise<boolean> {
    return new Promise((resolve) => this.host.withTab(sender.tabId, (tab) => resolve(this.#add(tab, sent, sender))));
  }

  async #add(tab: RoutedTab, sent: TimingBatch, sender: TimingSender): Promise<boolean> {
    const { batch, top, timings, marks, screen } = sent;
    const { documentId, documentLifecycle, frameId = 0, url = '', origin } = sender;
    if (!this.#isRecorded(tab)) return false;
    // A prerendered page's top frame has an id of its own.
    const frameType = top && documentLifecycle !== 'active' ? 'outermost_frame' : undefined;
    const frame = { url, frameId, frameType, documentId, documentLifecycle, timeStamp: Date.now() };
    const page = tab.pages.addTimings(frame, batch, timings, marks);
    if (screen && (frameId === 0 || frameType)) page?.addScreen(screen);
    if (page) this.#workers.claim(tab, page, origin, timings);
    await tab.changed();
    return true;
  }

  #isRecorded(tab: RoutedTab, url = tab.pages.current?.ledger.url): boolean {
    return tab.recording !== null || !this.host.isPaused(url);
  }

  #isOurs(details: TabRequest): boolean {
    const { url, type, initiator } = details;
    if (this.#passed.tabOf(details) !== undefined) return this.host.isOwnTraffic(url);
    return (
      this.host.isOwnTraffic(url) || (type !== 'main_frame' && Boolean(initiator?.startsWith('chrome-extension:')))
    );
  }

  /** The tabs that a request may be for, likeliest last. */
  #tabsBehind(details: TabRequest): number[] {
    const tabId = this.#passed.tabOf(details) ?? details.tabId;
    return tabId < 0 ? this.host.tabsOf(details.initiator) : [tabId];
  }

  #onStart(details: TabRequest): void {
    const tabId = this.#tabsBehind(details).at(-1);
    if (tabId === undefined || this.#isOurs(details)) return;
    this.host.withTab(tabId, (tab) => tab.recording?.onRequest(details, 'started'));
  }

  /** A response, a redirect, or a failure before either. */
  #onExchange(details: TabRequest): void {
    const { type, url, initiator } = details;
    if (this.#isOurs(details)) return;
    const candidates = this.#tabsBehind(details);
    const tabId = candidates.at(-1);
    if (tabId === undefined) return;
    const isPassedOn = this.#passed.tabOf(details) !== undefined;
    // A prefetch names the document that asked, and a prerender has a frame of its own.
    const isOwnDocument = type === 'main_frame' && details.frameId === 0 && !details.documentId;
    if (isPassedOn || isOwnDocument) this.#passed.answered(tabId, details);
    this.host.withTab(tabId, (tab) => {
      const { pages } = tab;
      if (!this.#isRecorded(tab, isPassedOn || type === 'main_frame' ? url : undefined)) return;
      if (!pages.current && !pages.pending && type !== 'main_frame')
        pages.joinLate(initiator ?? url, details.timeStamp);
      if (isPassedOn) this.#workers.addDocument(tab, details);
      else if (details.tabId < 0) this.#workers.add(tab, details, candidates.length > 1);
      else pages.addRequest(details);
      tab.recording?.onRequest(details, 'answered');
      void tab.changed();
    });
  }

  #onEnd(details: TabRequest): void {
    const candidates = this.#tabsBehind(details);
    for (const tabId of candidates) {
      this.host.withTab(tabId, (tab) => {
        // A WebSocket's request completes with its handshake.
        if (!this.#isOurs(details)) tab.recording?.onRequest(details, 'ended');
        if (tab.pages.holding(details.requestId)) void tab.changed();
        if (tab.pages.endRequest(details) || this.host.isTaggedAsOwn(details.url)) return;
        if (details.tabId >= 0 || candidates.length === 1) this.#onExchange(details);
      });
    }
  }

  #onNavigation(stage: NavigationStage, details: TabNavigation, apply?: (tab: RoutedTab) => void): void {
    if (details.tabId < 0) return;
    if (details.frameId === 0 && stage === 'started') this.#passed.started(details.tabId, details.url);
    else if (details.frameId === 0 && (stage === 'committed' || (stage === 'failed' && !details.documentId)))
      this.#passed.ended(details.tabId, details.timeStamp);
    this.host.withTab(details.tabId, (tab) => {
      // With live mode paused altogether, events come only because another tab is being weighed exactly.
      if (this.host.isPaused() && !tab.recording) return;
      apply?.(tab);
      if (details.frameId === 0 && details.url !== 'about:blank') tab.recording?.onNavigation(stage, details);
      void tab.changed();
    });
  }

  #onBeforeNavigate(details: TabNavigation): void {
    if (details.frameId !== 0) return;
    if (details.tabId >= 0) this.host.noteOrigin(details.tabId, details.url, false);
    this.#onNavigation('started', details, ({ pages }) => pages.beforeNavigate(details));
  }

  #commit(tab: RoutedTab, details: TabNavigation): void {
    const { host } = this;
    tab.pages.commit(details);
    const page = tab.pages.current;
    host.noteOrigin(tab.id, details.url, details.frameId === 0 && page?.documents.size === 1);
    if (details.frameId !== 0) return;
    // Where live mode is paused, no script is there yet to report route changes.
    if (tab.recording && host.isPaused(details.url)) host.injectTimingScript(tab.id);
    if (page?.mode !== 'live') return;
    // Should live mode be resumed for the site, the start of this page will be missing.
    if (!this.#isRecorded(tab)) page.note('late');
    if (!host.hasFullAccess()) page.note('limited-access');
  }
}
