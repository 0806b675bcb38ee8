import browser from 'webextension-polyfill';
import { RecordedTab } from './recorded-tab';
import { busyKey, removeStoredTab, storedTabIds } from './tab-storage';

/** When session storage is full, pages keep this many rows and fold the rest, least recently used tab first. */
const ROWS_WHEN_FULL = 100;
const ROOMY_SHARE = 0.6;
/** Events for a closed tab still trickle in for a moment. */
const REMEMBER_CLOSED_MS = 10_000;

interface Slot {
  tab: RecordedTab;
  /** Work that waits, in order, until the tab has been read from storage. */
  waiting: (() => void)[] | null;
}

const slots = new Map<number, Slot>();
const closed = new Set<number>();

/** Calls `use` with a tab's recording: at once if it is in memory, and always in the order of the calls. */
export function withTab(tabId: number, use: (tab: RecordedTab) => void): void {
  const slot = slots.get(tabId) ?? open(tabId);
  if (slot.waiting) slot.waiting.push(() => use(slot.tab));
  else use(slot.tab);
}

export const recordedTab = (tabId: number): Promise<RecordedTab> => new Promise((resolve) => withTab(tabId, resolve));

export const isAnyTabRecording = (): boolean => slots.values().some(({ tab }) => tab.recording !== null);

function open(tabId: number): Slot {
  const slot: Slot = { tab: new RecordedTab(tabId, () => void makeRoom()), waiting: [] };
  if (closed.has(tabId)) void slot.tab.close();
  else slots.set(tabId, slot);
  void slot.tab.restore().finally(() => {
    const waiting = slot.waiting ?? [];
    slot.waiting = null;
    for (const work of waiting) work();
  });
  return slot;
}

export async function closeTab(tabId: number): Promise<void> {
  const slot = slots.get(tabId);
  slot?.tab.recording?.onTabClosed();
  slots.delete(tabId);
  closed.add(tabId);
  setTimeout(() => closed.delete(tabId), REMEMBER_CLOSED_MS);
  await (slot ? slot.tab.close() : removeStoredTab(tabId));
}

/** Frees the data of tabs that have gone, and takes up those that a stopped service worker left half stored. */
export async function recoverTabs(): Promise<void> {
  const ids = [...(await storedTabIds())];
  const [open, busy] = await Promise.all([browser.tabs.query({}), browser.storage.session.get(ids.map(busyKey))]);
  for (const id of ids) {
    if (!open.some((tab) => tab.id === id)) await closeTab(id);
    else if (busy[busyKey(id)]) await recordedTab(id);
  }
}

export async function forEachRecordedTab(use: (tab: RecordedTab) => void): Promise<void> {
  for (const id of new Set([...(await storedTabIds()), ...slots.keys()])) withTab(id, use);
}

let makingRoom = false;

async function makeRoom(): Promise<void> {
  if (makingRoom) return;
  makingRoom = true;
  try {
    const { session } = chrome.storage;
    const stored = await storedTabIds();
    const tabs = (await browser.tabs.query({})).sort((a, b) => (a.lastAccessed ?? 0) - (b.lastAccessed ?? 0));
    for (const { id } of tabs) {
      if (id === undefined || !stored.has(id)) continue;
      const tab = await recordedTab(id);
      for (const { ledger } of tab.pages.all) ledger.fold(Date.now(), ROWS_WHEN_FULL);
      if (tab.pages.all.some(({ ledger }) => ledger.changed.size > 0)) await tab.changed();
      if ((await session.getBytesInUse(null)) < session.QUOTA_BYTES * ROOMY_SHARE) break;
    }
    for (const { tab } of slots.values()) {
      if (tab.pages.all.some(({ ledger }) => ledger.changed.size > 0)) await tab.changed();
    }
  } finally {
    makingRoom = false;
  }
}
