// The popup's first read includes this file, and is too small and too early for the polyfill.
import type { AlteredPage } from '../core/counting/tab-pages';
import type { Summary } from '../core/report/summary';
import { readState } from './popup-state';

/** What the recorder publishes of a tab, so that the popup can paint without waking the service worker. */
export interface TabSummary {
  /** `null` when nothing is recorded. */
  summary: Summary | null;
  /** The report's conditions in words, which the popup could work out only by loading every option. */
  conditions?: string[];
  /** An exact recording is under way: until the page settles, or until the user stops it. */
  recording: 'settling' | 'kept' | null;
  altered?: AlteredPage | undefined;
}

/** The address that a recording took the tab away from, as a phone's does by a redirect, unless the user has moved on. */
export const ownAddress = (altered: AlteredPage | undefined, tabUrl: string | undefined): string | undefined =>
  altered && altered.shownUrl === tabUrl && altered.ownUrl.split('#')[0] !== tabUrl.split('#')[0]
    ? altered.ownUrl
    : undefined;

export const summaryKey = (tabId: number): string => `tab:${tabId}:summary`;

export const readSummary = (tabId: number): Promise<TabSummary | undefined> => readState(summaryKey(tabId));

/** Returns the function that stops it. */
export function watchSummary(tabId: number, listener: (summary: TabSummary | undefined) => void): () => void {
  const onChanged = (changes: Record<string, chrome.storage.StorageChange>): void => {
    const change = changes[summaryKey(tabId)];
    if (change) listener(change.newValue as TabSummary | undefined);
  };
  chrome.storage.session.onChanged.addListener(onChanged);
  return () => chrome.storage.session.onChanged.removeListener(onChanged);
}
