// The popup's first read includes this file, and is too small and too early for the polyfill.

/** The tab that the interface is about. */
export interface Tab {
  id: number;
  windowId: number;
  /** Missing where Chrome hides it: on its own pages, and on sites that the user has not allowed. */
  url: string | undefined;
  title: string;
  incognito: boolean;
}

export interface ViewProps {
  tab: Tab;
}

/** `?tab=7` ties the interface to one tab, so that it can be opened as a page of its own. */
const chosenId = Number(new URLSearchParams(location.search).get('tab')) || undefined;

export async function currentTab(): Promise<Tab | null> {
  // Where the chosen tab has closed, the popup says that there is none.
  const tab = chosenId
    ? await chrome.tabs.get(chosenId).catch(() => undefined)
    : (await chrome.tabs.query({ active: true, currentWindow: true }))[0];
  if (tab?.id === undefined || tab.windowId === undefined) return null;
  return { id: tab.id, windowId: tab.windowId, url: tab.url, title: tab.title ?? '', incognito: tab.incognito };
}

/** Calls back when another tab becomes active, or the current one goes somewhere else. */
export function followTab(listener: (tab: Tab | null) => void): void {
  const refresh = async (): Promise<void> => listener(await currentTab());
  chrome.tabs.onActivated.addListener(refresh);
  chrome.tabs.onRemoved.addListener(refresh);
  chrome.tabs.onUpdated.addListener((id, change, tab) => {
    if ((chosenId ? id === chosenId : tab.active) && (change.url || change.title || change.status)) void refresh();
  });
}
