// Requests of service workers and shared workers name no tab, only the origin that made them.
import browser from 'webextension-polyfill';
import type { Timing } from '../../core/counting/observations';
import type { Page } from '../../core/counting/page';
import { CLOCK_TOLERANCE_MS } from '../../core/counting/pairing';
import { type WebRequest, webRequestRecord } from '../../core/counting/web-request';
import { storedUrl } from '../../core/counting/wire';
import type { RecordedTab } from './recorded-tab';
import { withTab } from './tabs';

const KEY = 'tab-origins';
const MAX_ORIGINS = 100;
const MAX_UNCLAIMED = 2000;

/** The origins of each tab's frames, with the tab that navigated last at the end. */
let origins = new Map<number, string[]>();
/** Worker downloads by address, until a page's timing shows whom the worker fetched them for. */
const unclaimed = new Map<string, { tabId: number; key: string }[]>();

export async function restoreOrigins(): Promise<void> {
  origins = new Map((await browser.storage.session.get(KEY))[KEY] as [number, string[]][] | undefined);
}

function save(): void {
  browser.storage.session.set({ [KEY]: [...origins] }).catch(() => {});
}

/** `replace` forgets the tab's earlier frames. */
export function noteOrigin(tabId: number, url: string, replace: boolean): void {
  const origin = /^https?:/.test(url) ? new URL(url).origin : '';
  const before = origins.get(tabId) ?? [];
  const isLatest = [...origins.keys()].at(-1) === tabId;
  if (isLatest && before.includes(origin) && (!replace || before.length === 1)) return;
  origins.delete(tabId);
  origins.set(tabId, replace ? [origin] : [...new Set([...before, origin])].slice(-MAX_ORIGINS));
  save();
}

export function forgetOrigins(tabId: number): void {
  if (origins.delete(tabId)) save();
}

/** The tabs that a worker may be working for, likeliest last. */
export const tabsOf = (initiator: string | undefined): number[] =>
  [...origins].filter(([, list]) => initiator && list.includes(initiator)).map(([tabId]) => tabId);

/** A service worker fetches a page's document before the navigation commits. */
const pageFor = ({ pages: { current, pending } }: RecordedTab, initiator = ''): Page | null =>
  pending?.ledger.url.startsWith(`${initiator}/`) ? pending : current;

export function addWorkerRequest(tab: RecordedTab, details: WebRequest, shared: boolean): void {
  const page = pageFor(tab, details.initiator);
  if (!page) return;
  const record = webRequestRecord(details, { context: 'worker', contextUrl: details.initiator ?? null });
  page.ledger.addWebRequest(record);
  if (shared) page.note('worker-shared');
  if (record.redirectUrl) return;
  unclaimed.set(record.url, [...(unclaimed.get(record.url) ?? []), { tabId: tab.id, key: record.key }].slice(-10));
  if (unclaimed.size > MAX_UNCLAIMED) unclaimed.delete(unclaimed.keys().next().value as string);
}

/** Moves the downloads behind a page's service worker responses to that page. Only tabs of one origin can trade. */
export function claimWorkerRequests(tab: RecordedTab, page: Page, origin: string | undefined, timings: Timing[]): void {
  for (const timing of timings) {
    const claim = timing.viaWorker && unclaimed.get(storedUrl(timing.url))?.shift();
    if (!claim) continue;
    withTab(claim.tabId, (holder) => {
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
