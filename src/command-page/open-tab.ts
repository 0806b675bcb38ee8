import browser from 'webextension-polyfill';
import { declinePasswordPrompts } from '../bridge/password-prompts';
import { loadFailure } from '../core/report/load-failure';

/** Sends a tab to `url` and waits for its load event. Answers `false` if the page is there but still loading in time. */
export function loadInTab(tabId: number, url: string, timeoutMs: number): Promise<boolean> {
  const { onCommitted, onCompleted, onErrorOccurred } = browser.webNavigation;
  type Details = { tabId: number; frameId: number; url: string; error?: string };
  const { promise, resolve, reject } = Promise.withResolvers<boolean>();
  const ours = (details: Details): boolean =>
    details.tabId === tabId && details.frameId === 0 && details.url !== 'about:blank';
  let committed = false;
  const commit = (details: Details): void => {
    committed ||= ours(details);
  };
  const complete = (details: Details): void => {
    if (ours(details)) resolve(true);
  };
  const fail = (details: Details): void => {
    // A page that moves on by itself aborts its own load.
    if (!ours(details) || (committed && details.error === 'net::ERR_ABORTED')) return;
    reject(new Error(loadFailure(details.error ?? '')));
  };
  const timer = setTimeout(() => (committed ? resolve(false) : reject(new Error(loadFailure('TIMED_OUT')))), timeoutMs);
  onCommitted.addListener(commit);
  onCompleted.addListener(complete);
  onErrorOccurred.addListener(fail);
  browser.tabs.update(tabId, { url }).catch(reject);
  return promise.finally(() => {
    clearTimeout(timer);
    onCommitted.removeListener(commit);
    onCompleted.removeListener(complete);
    onErrorOccurred.removeListener(fail);
  });
}

async function untilBlank(tabId: number): Promise<void> {
  const deadline = Date.now() + 15_000;
  while (Date.now() < deadline) {
    const { status, pendingUrl, url } = await browser.tabs.get(tabId);
    if (status === 'complete' && !pendingUrl && !url?.startsWith('http')) return;
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
  throw new Error('The page would not let the browser leave it. Weigh it without --warm.');
}

export async function loadBlank(tabId: number): Promise<void> {
  await browser.tabs.update(tabId, { url: 'about:blank' });
  await untilBlank(tabId);
}

/** Chrome asks only once for a favicon that is missing, until a tab is reloaded past the cache. A blank tab will do. */
export async function forgetMissingFavicons(blankTabId: number): Promise<void> {
  await browser.tabs.reload(blankTabId, { bypassCache: true });
  await untilBlank(blankTabId);
}

export async function openBlankTab(): Promise<number> {
  const { id } = await browser.tabs.create({ url: 'about:blank' });
  if (id === undefined) throw new Error('The browser could not open a tab.');
  await untilBlank(id);
  declinePasswordPrompts(id);
  return id;
}

/** Opens `url` in a new tab, and answers with the tab's id once it has loaded or `timeoutMs` has passed. */
export async function openTab(url: string, timeoutMs: number): Promise<number> {
  const tabId = await openBlankTab();
  await loadInTab(tabId, url, timeoutMs);
  return tabId;
}
