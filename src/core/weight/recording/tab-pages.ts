import { loadFailure } from '../load-failure';
import type { Visit } from '../report';
import type { Timing } from './observations';
import { Page, type PageState } from './page';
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

export interface TabState<Stored = PageState> {
  current: Stored | null;
  /** A navigation that has not committed. It may yet turn out to be a download. */
  pending: Stored | null;
  left: Stored[];
  prerendered: [frameId: number, Stored][];
  exact: Visit | null;
}

const isTop = ({ frameType, frameId }: Navigation): boolean => frameType === 'outermost_frame' || frameId === 0;
const isPrerendering = ({ documentLifecycle }: Navigation): boolean => documentLifecycle === 'prerender';

/** The pages of one tab, and which of them each event belongs to. */
export class TabPages {
  current: Page | null;
  pending: Page | null;
  /** The kind of visit, while an exact recording is under way. */
  exact: Visit | null;
  #left: Page[];
  readonly #prerendered: Map<number, Page>;

  constructor(state?: TabState<Page>) {
    this.current = state?.current ?? null;
    this.pending = state?.pending ?? null;
    this.exact = state?.exact ?? null;
    this.#left = state?.left ?? [];
    this.#prerendered = new Map(state?.prerendered);
  }

  get state(): TabState {
    return {
      current: this.current?.state ?? null,
      pending: this.pending?.state ?? null,
      left: this.#left.map((page) => page.state),
      prerendered: Array.from(this.#prerendered, ([frameId, page]) => [frameId, page.state]),
      exact: this.exact,
    };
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
    const first = this.pending?.ledger.entries.values().next().value?.seen;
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
    const before = this.all.find((page) => page !== this.pending && page.documents.has(documentId));
    const page = before ?? this.#navigationPage(navigation);
    if (!before) page.ledger.url = storedUrl(url);
    page.addDocument(documentId, page.ledger.url);
    if (isPrerendering(navigation)) return;
    if (page === this.current) {
      this.#abandonPending();
      return;
    }
    if (before) page.note(this.#left.includes(page) ? 'restored' : 'prerendered');
    this.#left = [this.current, ...this.#left]
      .filter((each): each is Page => each !== null && each !== page)
      .slice(0, MAX_LEFT);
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
    for (const { ledger } of this.all) ledger.endTracing(now);
  }

  navigationFailed(navigation: Navigation): void {
    if (!isTop(navigation) || isPrerendering(navigation)) return;
    // The same event tells of a document that was left or stopped before its load ended.
    if (this.#withDocument(navigation.documentId)) return;
    if (navigation.error === 'net::ERR_ABORTED') {
      this.#abandonPending();
      return;
    }
    this.commit(navigation);
    this.current?.note('load-failed', loadFailure(navigation.error ?? ''));
  }

  /** Takes a response, a redirect, or a failure that came before either. */
  addRequest(details: WebRequest): void {
    const page = details.type === 'main_frame' ? this.#documentPage(details) : this.#pageOf(details);
    if (!page) return;
    const frameUrl = details.type === 'sub_frame' ? details.url : page.documents.get(details.documentId ?? '')?.url;
    const contextUrl = isTop(details) ? null : storedUrl(frameUrl ?? details.initiator ?? '');
    const seen = webRequestRecord(details, { context: isTop(details) ? 'page' : 'frame', contextUrl });
    if (seen.status === 304) {
      seen.renewedBytes = this.#left.map(({ ledger }) => ledger.decodedSizeOf(seen.url)).find((size) => size);
    }
    page.ledger.addWebRequest(seen);
  }

  /** Answers with the page that took the timings. */
  addTimings(frame: Navigation, batch: number, timings: Timing[]): Page | undefined {
    const page = this.#pageOf(frame);
    const document = page?.addDocument(frame.documentId ?? '', storedUrl(frame.url));
    if (!page || !document || batch <= document.batch) return undefined;
    document.batch = batch;
    const where = isTop(frame)
      ? ({ frameId: 0, context: 'page', contextUrl: null } as const)
      : ({ frameId: frame.frameId, context: 'frame', contextUrl: document.url } as const);
    for (const timing of timings) page.ledger.addTiming({ ...timing, ...where, url: storedUrl(timing.url) });
    return page;
  }

  #withDocument(id: string | undefined): Page | undefined {
    return id ? this.all.find(({ documents }) => documents.has(id)) : undefined;
  }

  #pageOf(event: Navigation): Page | undefined {
    const known = this.#withDocument(event.documentId) ?? this.#withDocument(event.parentDocumentId);
    if (known) return known;
    if (isPrerendering(event)) return this.#prerendered.get(event.frameId);
    if (event.documentLifecycle === 'cached' || event.documentLifecycle === 'pending_deletion') return undefined;
    // A new document's first requests can overtake the news of its commit.
    const overtook = isTop(event) && event.documentId && this.current?.documents.size !== 0;
    return (overtook && this.pending) || this.current || undefined;
  }

  /** A download or a cancelled navigation can report after it has been given up. */
  #documentPage(details: WebRequest): Page {
    const ended = details.error !== undefined && !this.pending && !isPrerendering(details);
    return (ended && this.current) || this.#navigationPage(details);
  }

  #navigationPage(event: Navigation): Page {
    const begin = (exact: Visit | null): Page => Page.begin(storedUrl(event.url), event.timeStamp, exact);
    if (!isPrerendering(event)) {
      this.pending ??= begin(this.exact);
      return this.pending;
    }
    const page = this.#prerendered.get(event.frameId) ?? begin(null);
    this.#prerendered.set(event.frameId, page);
    const [oldest] = this.#prerendered.keys();
    if (this.#prerendered.size > MAX_PRERENDERED) this.#prerendered.delete(oldest as number);
    return page;
  }

  #abandonPending(): void {
    if (this.pending) this.current?.ledger.absorb(this.pending.ledger);
    this.pending = null;
  }
}
