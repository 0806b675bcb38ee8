import { readState, VIEW_KEY } from '../bridge/popup-state';
import { readSummary, type TabSummary } from '../bridge/tab-summary';
import { currentTab, type Tab } from './tab';

/** All that the first paint needs from Chrome. */
export interface FirstRead {
  tab: Tab | null;
  view: string;
  summary: TabSummary | undefined;
}

declare global {
  var startedFirstRead: Promise<FirstRead> | undefined;
}

/** A page of its own names its view in the address. The popup and the side panel come back to the last one. */
export const keepsView = !location.search;

async function read(): Promise<FirstRead> {
  const [tab, kept] = await Promise.all([currentTab(), keepsView ? readState<string>(VIEW_KEY) : undefined]);
  const view = kept ?? location.hash.slice(1);
  const showsWeight = tab && ['', 'weight'].includes(view);
  // This only saves time: without it, the view asks for the summary itself.
  return { tab, view, summary: showsWeight ? await readSummary(tab.id).catch(() => undefined) : undefined };
}

/** `first-read.iife.ts` and the popup's own script are separate bundles. Whichever runs first starts the one read. */
export function firstRead(): Promise<FirstRead> {
  globalThis.startedFirstRead ??= read();
  return globalThis.startedFirstRead;
}
