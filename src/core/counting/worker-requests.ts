// Requests of service workers and shared workers name no tab, only the origin that made them.
import type { Timing } from './observations';
import type { Page } from './page';
import { CLOCK_TOLERANCE_MS } from './pairing';
import type { TabPages } from './tab-pages';
import { type WebRequest, webRequestRecord } from './web-request';
import { storedUrl } from './wire';

const MAX_UNCLAIMED = 2000;

interface WorkerTab {
  readonly id: number;
  readonly pages: TabPages;
  changed(): unknown;
}

/** A service worker fetches a page's document before the navigation commits. */
const pageFor = ({ current, pending }: TabPages, initiator = ''): Page | null =>
  pending?.ledger.url.startsWith(`${initiator}/`) ? pending : current;

export class WorkerRequests {
  /** Worker downloads by address, until a page's timing shows whom the worker fetched them for. */
  readonly #unclaimed = new Map<string, { tabId: number; key: string }[]>();

  constructor(private readonly withTab: (tabId: number, use: (tab: WorkerTab) => void) => void) {}

  add(tab: WorkerTab, details: WebRequest, shared: boolean): void {
    const page = pageFor(tab.pages, details.initiator);
    if (!page) return;
    const record = webRequestRecord(details, { context: 'worker', contextUrl: details.initiator ?? null });
    page.ledger.addWebRequest(record);
    if (shared) page.note('worker-shared');
    if (record.redirectUrl) return;
    const unclaimed = this.#unclaimed;
    unclaimed.set(record.url, [...(unclaimed.get(record.url) ?? []), { tabId: tab.id, key: record.key }].slice(-10));
    if (unclaimed.size > MAX_UNCLAIMED) unclaimed.delete(unclaimed.keys().next().value as string);
  }

  /** Takes the request with which a service worker passes a tab's navigation on. */
  addDocument({ pages }: WorkerTab, details: WebRequest): void {
    const record = webRequestRecord(details, { context: 'service-worker', contextUrl: new URL(details.url).origin });
    (pages.pending ?? pages.current)?.ledger.addWebRequest(record);
  }

  /** Moves the downloads behind a page's service worker responses to that page. Only tabs of one origin can trade. */
  claim(tab: WorkerTab, page: Page, origin: string | undefined, timings: Timing[]): void {
    for (const timing of timings) {
      const claim = timing.viaWorker && this.#unclaimed.get(storedUrl(timing.url))?.shift();
      if (!claim) continue;
      this.withTab(claim.tabId, (holder) => {
        const ledger = holder.pages.holding(claim.key)?.ledger;
        const record = ledger?.takeWebRequest(
          claim.key,
          ({ contextUrl, respondedAt }) =>
            contextUrl === origin && (respondedAt ?? 0) >= timing.startedAt - CLOCK_TOLERANCE_MS,
        );
        if (!record) return;
        page.ledger.addWebRequest({ ...record, context: 'service-worker' });
        void holder.changed();
        void tab.changed();
      });
    }
  }
}
