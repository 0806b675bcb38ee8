// Recordings live in session storage, which outlasts the service worker and never touches the disk.
// Entries are kept in compressed chunks, so that a change rewrites little and 10 MB go a long way.
import browser from 'webextension-polyfill';
import type { Entry } from '../../core/counting/entry';
import { Page, type PageState } from '../../core/counting/page';
import { TabPages, type TabState } from '../../core/counting/tab-pages';

const CHUNK_ENTRIES = 100;
const { session } = browser.storage;

const prefixOf = (tabId: number): string => `tab:${tabId}:`;
/** Set while the stored recording lags behind the one in memory. */
export const busyKey = (tabId: number): string => `${prefixOf(tabId)}busy`;
const pagesKey = (tabId: number): string => `${prefixOf(tabId)}pages`;
const chunkPrefix = (tabId: number, pageId: string): string => `${prefixOf(tabId)}entries:${pageId}:`;

async function pack(entries: Entry[]): Promise<string> {
  const stream = new Response(JSON.stringify(entries)).body?.pipeThrough(new CompressionStream('deflate-raw'));
  return (await new Response(stream).bytes()).toBase64();
}

function unpack(text: string): Promise<Entry[]> {
  const stream = new Response(Uint8Array.fromBase64(text)).body?.pipeThrough(new DecompressionStream('deflate-raw'));
  return new Response(stream).json();
}

const keysOf = async (tabId: number): Promise<string[]> =>
  (await chrome.storage.session.getKeys()).filter((key) => key.startsWith(prefixOf(tabId)));

export async function storedTabIds(): Promise<Set<number>> {
  const ids = (await chrome.storage.session.getKeys()).map((key) => /^tab:(\d+):/.exec(key)?.[1]);
  return new Set(ids.filter((id) => id !== undefined).map(Number));
}

export const removeStoredTab = async (tabId: number): Promise<void> => session.remove(await keysOf(tabId));

/** One tab's part of session storage. */
export class TabStorage {
  #chunkKeys = new Set<string>();

  constructor(private readonly tabId: number) {}

  async read(): Promise<{ pages: TabPages; busy: boolean }> {
    const stored = await session.get(await keysOf(this.tabId));
    const busy = stored[busyKey(this.tabId)] === true;
    const text = stored[pagesKey(this.tabId)] as string | undefined;
    if (!text) return { pages: new TabPages(), busy };
    this.#chunkKeys = new Set(Object.keys(stored).filter((key) => key.includes(':entries:')));
    const open = async (state: PageState): Promise<Page> => {
      const keys = [...this.#chunkKeys].filter((key) => key.startsWith(chunkPrefix(this.tabId, state.id)));
      const entries = (await Promise.all(keys.map((key) => unpack(stored[key] as string)))).flat();
      return new Page(
        state,
        entries.sort((a, b) => a.id - b.id),
      );
    };
    const { current, pending, left, prerendered, ...rest } = JSON.parse(text) as TabState;
    const pages = new TabPages({
      current: current && (await open(current)),
      pending: pending && (await open(pending)),
      left: await Promise.all(left.map(open)),
      prerendered: await Promise.all(prerendered.map(async ([frameId, state]) => [frameId, await open(state)])),
      ...rest,
    });
    return { pages, busy };
  }

  /** Stores what has changed in one write, with whatever `extra` gives at that moment. */
  async write(pages: TabPages, extra: () => Record<string, unknown>): Promise<void> {
    const { all } = pages;
    const items: Record<string, unknown> = { [pagesKey(this.tabId)]: JSON.stringify(pages.state) };
    const changes = all.map(({ id, ledger }) => ({ ledger, pageId: id, ids: [...ledger.changed] }));
    const unused = new Set([...this.#chunkKeys].filter((key) => !all.some(({ id }) => key.includes(id))));
    const packing = changes.flatMap(({ ledger, pageId, ids }) => {
      ledger.changed.clear();
      return [...new Set(ids.map((id) => Math.floor(id / CHUNK_ENTRIES)))].map(async (chunk) => {
        const key = chunkPrefix(this.tabId, pageId) + chunk;
        const slots = Array.from({ length: CHUNK_ENTRIES }, (_, i) => ledger.entries.get(chunk * CHUNK_ENTRIES + i));
        const entries = slots.filter((entry) => entry !== undefined);
        if (entries.length > 0) items[key] = await pack(entries);
        else if (this.#chunkKeys.has(key)) unused.add(key);
      });
    });
    try {
      await Promise.all(packing);
      // Removing first makes room; until the write that follows, the busy flag covers the gap.
      if (unused.size > 0) await session.remove([...unused]);
      for (const key of unused) this.#chunkKeys.delete(key);
      await session.set({ ...items, ...extra() });
      for (const key of Object.keys(items)) if (key.includes(':entries:')) this.#chunkKeys.add(key);
    } catch (error) {
      for (const { ledger, ids } of changes) for (const id of ids) ledger.changed.add(id);
      throw error;
    }
  }
}
