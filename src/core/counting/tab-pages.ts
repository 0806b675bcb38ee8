import { loadFailure } from '../report/load-failure';
import type { Visit } from '../report/report';
import type { Timing } from './observations';
import { Page, type PageState } from './page';
import type { StepMark } from './step-marks';
import { type WebRequest, webRequestRecord } from './web-request';
import { storedUrl } from './wire';

/** Chrome keeps up to six pages in its back/forward cache, and prerenders up to ten. */
const MAX_LEFT = 6;
const MAX_PRERENDERED = 10;

/** The fields of a `webNavigation` event that are used. */
export type Navigation = Pick<
  WebRequest,
  'url' | 'timeStamp' | 'frameId' | 'frameType' | 'documentId' | 'parentDocumentId' | 'documentLifecycle' | 'error'
>;

/** A recording has left the tab on a page that is not the user's own, such as a phone's. */
export interface AlteredPage {
  pageId: string;
  /** Completes "This tab still shows". */
  shows: string;
  /** The tab's address when the recording ended, and the one that the user had. */
  shownUrl: string;
  ownUrl: string;
}

export interface TabState<Stored = PageState> {
  current: Stored | null;
  /** A navigation that has not committed. It may yet turn out to be a download. */
  pending: Stored | null;
  left: Stored[];
  prerendered: [frameId: number, Stored][];
  exact: Visit | null;
  altered?: AlteredPage | undefined;
}

const isTop = ({ frameType, frameId }: Navigation): boolean => frameType === 'outermost_frame' || frameId === 0;
const isPrerendering = ({ documentLifecycle }: Navigation): boolean => documentLifecycle === 'prerender';

/** Speculation rules fetch a page as a top-level request, but unlike a navigation's it names the document that asked. */
const isPrefetch = (details: WebRequest): boolean =>
  details.type === 'main_frame' && details.documentId !== undefined && !isPrerendering(details);

/**
 * The pages of one tab, and which of them each event belongs to. A page is *pending* from the start of its navigation,
 * *current* once that commits, and *left* when the next one does, from where Back can make it current again. A
 * *prerendered* page loads out of sight, and goes straight to current if it is opened.
 *
 * Events name a document by its id once it has committed, and that decides. Before then they name only the frame.
 */
export class TabPages {
  current: Page | null;
  pending: Page | null;
  /** The kind of visit, while an exact recording is under way. */
  exact: Visit | null;
  #altered: AlteredPage | undefined;
  /** A test's journey is one report, whatever it loads during or between its steps. */
  keepsOnePage = false;
  #left: Page[];
  readonly #prerendered: Map<number, Page>;

  constructor(state?: TabState<Page>) {
    this.current = state?.current ?? null;
    this.pending = state?.pending ?? null;
    this.exact = state?.exact ?? null;
    this.#altered = state?.altered;
    this.#left = state?.left ?? [];
    this.#prerendered = new Map(state?.prerendered);
    for (const page of this.#prerendered.values()) this.#countOnStarter(page);
  }

  get state(): TabState {
    return {
      current: this.current?.state ?? null,
      pending: this.pending?.state ?? null,
      left: this.#left.map((page) => page.state),
      prerendered: Array.from(this.#prerendered, ([frameId, page]) => [frameId, page.state]),
      exact: this.exact,
      altered: this.#altered,
    };
  }

  /** Set while the tab shows the page that a recording altered. */
  get altered(): AlteredPage | undefined {
    return this.#altered?.pageId === this.current?.id ? this.#altered : undefined;
  }

  set altered(altered: AlteredPage) {
    this.#altered = altered;
  }

  get all(): Page[] {
    return [this.current, this.pending, ...this.#prerendered.values(), ...this.#left].filter((page) => page !== null);
  }

  holding(key: string): Page | undefined {
    return this.all.find(({ ledger }) => ledger.has(key));
  }

  /** Starts a partial recording of a page whose load was missed. */
  joinLate(url: string, now: number): Page {
    this.current = Page.begin(storedUrl(url), now, null);
    this.current.note('late');
    return this.current;
  }

  beforeNavigate(navigation: Navigation): void {
    if (!isTop(navigation) || isPrerendering(navigation)) return;
    // In a new tab Chrome can hold this event back until the response has come.
    const first = this.pending?.ledger.entries.values().next().value?.webRecord;
    if (first?.url === storedUrl(navigation.url) && (first.respondedAt ?? 0) >= navigation.timeStamp) return;
    this.#abandonPending();
    this.#navigationPage(navigation);
  }

  commit(navigation: Navigation): void {
    const { documentId = '', url } = navigation;
    if (!isTop(navigation)) {
      this.#pageOf(navigation)?.addDocument(documentId, storedUrl(url));
      return;
    }
    // A document that is known already comes back from the back/forward cache, or was prerendered.
    const before = this.all.find((page) => page !== this.pending && page.documents.has(documentId));
    const page = before ?? this.#navigationPage(navigation);
    if (!before && page !== this.current) page.ledger.url = storedUrl(url);
    page.addDocument(documentId, storedUrl(url));
    if (isPrerendering(navigation)) return;
    if (page === this.current) {
      this.#abandonPending();
      return;
    }
    if (before) page.note(this.#left.includes(page) ? 'restored' : 'prerendered');
    this.#left = [this.current, ...this.#left]
      .filter((each): each is Page => each !== null && each !== page)
      .slice(0, MAX_LEFT);
    for (const { ledger } of this.#prerendered.values()) ledger.onEntry = undefined;
    this.#prerendered.clear();
    this.current = page;
    this.pending = null;
  }

  /** Catches up with the document that the tab shows, after events may have been lost. */
  commitIfMissed(shown: Navigation): void {
    if (!this.current?.documents.has(shown.documentId ?? '')) this.commit(shown);
  }

  endExact(now: number): void {
    this.exact = null;
    this.keepsOnePage = false;
    for (const { ledger } of this.all) ledger.debuggerLeft(now);
  }

  navigationFailed(navigation: Navigation): void {
    if (!isTop(navigation) || isPrerendering(navigation)) return;
    // The same event tells of a document that was left or stopped before its load ended.
    if (this.#withDocument(navigation.documentId)) return;
    // A download, a 204 or the Stop button leaves the current page in place. Any other error shows Chrome's own page.
    if (navigation.error === 'net::ERR_ABORTED') {
      this.#abandonPending();
      return;
    }
    this.commit(navigation);
    const failure = loadFailure(navigation.error ?? '');
    const step = this.current?.runningStep(navigation.timeStamp);
    if (step) step.error = failure;
    else this.current?.note('load-failed', failure);
  }

  /** Takes a response, a redirect, or a failure that came before either. */
  addRequest(details: WebRequest): void {
    const navigates = details.type === 'main_frame' && !isPrefetch(details);
    const page = navigates ? this.#documentPage(details) : this.#pageOf(details);
    if (!page) return;
    // A prerender from the address bar has no initiator, and is no page's doing.
    if (navigates && isPrerendering(details) && details.initiator) {
      page.startedBy ??= this.current?.id;
      this.#countOnStarter(page);
    }
    const frameUrl = details.type === 'sub_frame' ? details.url : page.documents.get(details.documentId ?? '')?.url;
    const contextUrl = isTop(details) ? null : storedUrl(frameUrl ?? details.initiator ?? '');
    const record = webRequestRecord(details, { context: isTop(details) ? 'page' : 'frame', contextUrl });
    if (isPrefetch(details)) record.purpose = 'prefetch';
    // Chrome reports a prefetched page again when it is opened. Where a step opens it, this report has it already.
    else if (navigates && page === this.current && page.ledger.hasFetchedAhead(record.url)) record.cached = 'fresh';
    if (record.status === 304) {
      record.renewedBytes = this.#left.map(({ ledger }) => ledger.decodedSizeOf(record.url)).find((size) => size);
    }
    page.ledger.addWebRequest(record);
  }

  /** Takes the end of a request. Answers `false` for a failure that came before any response, which is yet to be added. */
  endRequest({ requestId, timeStamp, error }: WebRequest): boolean {
    const page = this.holding(requestId);
    page?.ledger.endWebRequest(requestId, timeStamp, error ?? null);
    // Chrome tries the cache alone for fonts, and asks again when that fails.
    return page !== undefined || !error || error === 'net::ERR_CACHE_MISS';
  }

  /** Answers with the page that took the timings. */
  addTimings(frame: Navigation, batch: number, timings: Timing[], marks: StepMark[] = []): Page | undefined {
    const page = this.#pageOf(frame);
    const document = page?.addDocument(frame.documentId ?? '', storedUrl(frame.url));
    if (!page || !document || batch <= document.batch) return undefined;
    document.batch = batch;
    const where = isTop(frame)
      ? ({ frameId: 0, context: 'page', contextUrl: null } as const)
      : ({ frameId: frame.frameId, context: 'frame', contextUrl: document.url } as const);
    for (const timing of timings) page.addTiming({ ...timing, ...where, url: storedUrl(timing.url) });
    if (isTop(frame)) for (const mark of marks) page.ledger.addMark(mark);
    return page;
  }

  /** What a page has Chrome prerender costs its visitor whether or not they open it, so it counts on both pages. */
  #countOnStarter(page: Page): void {
    const starter = this.current;
    if (!starter || starter.id !== page.startedBy) return;
    page.ledger.onEntry = (entry) => starter.ledger.addPrerendered(`prerender:${page.id}:${entry.id}`, entry);
  }

  #withDocument(id: string | undefined): Page | undefined {
    return id ? this.all.find(({ documents }) => documents.has(id)) : undefined;
  }

  /** The page of an event that is not about a navigation. */
  #pageOf(event: Navigation): Page | undefined {
    const known = this.#withDocument(event.documentId) ?? this.#withDocument(event.parentDocumentId);
    if (known) return known;
    if (isPrerendering(event)) return this.#prerendered.get(event.frameId);
    // A document that we no longer hold is on its way out.
    if (event.documentLifecycle === 'cached' || event.documentLifecycle === 'pending_deletion') return undefined;
    // A new document's first requests can be reported before its commit is.
    const overtook = isTop(event) && event.documentId && this.current?.documents.size !== 0;
    return (overtook && this.pending) || this.current || undefined;
  }

  /** A download or a cancelled navigation can report after it has been given up. */
  #documentPage(details: WebRequest): Page {
    const ended = details.error !== undefined && !this.pending && !isPrerendering(details);
    return (ended && this.current) || this.#navigationPage(details);
  }

  /** The page that a navigation is loading, begun if need be. */
  #navigationPage(event: Navigation): Page {
    const begin = (exact: Visit | null): Page => Page.begin(storedUrl(event.url), event.timeStamp, exact);
    if (!isPrerendering(event)) {
      // A script's step goes on in the next document, which therefore joins the same report.
      const { current } = this;
      const isInJourney =
        this.keepsOnePage && current?.ledger.debuggerAttached && current.ledger.url.startsWith('http');
      if (!this.pending && current && (isInJourney || current.runningStep(event.timeStamp))) return current;
      this.pending ??= begin(this.exact);
      return this.pending;
    }
    const page = this.#prerendered.get(event.frameId) ?? begin(null);
    this.#prerendered.set(event.frameId, page);
    const [oldest] = this.#prerendered.keys();
    if (this.#prerendered.size > MAX_PRERENDERED) this.#prerendered.delete(oldest as number);
    return page;
  }

  /** What a navigation downloaded before it was given up counts on the page that stays. */
  #abandonPending(): void {
    if (this.pending) this.current?.ledger.absorb(this.pending.ledger);
    this.pending = null;
  }
}
