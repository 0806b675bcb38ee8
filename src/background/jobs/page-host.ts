import browser from 'webextension-polyfill';
import type { PageHostGlobal } from '../../bridge/job-channels';
import { logged } from '../../core/log';
import type { JobTab } from '../../core/streams/job';
import { closeOwnTraffic, openOwnTraffic } from '../own-traffic';
import { sessionKeys } from './journal';
import { referrerOf, removeRules, stopReadingAhead } from './network-rules';

const OPEN_FRAGMENT = 'job-traffic:';

const webOrigin = (url = ''): string | null => (/^https?:/.test(url) ? new URL(url).origin : null);

export async function describeTab(id: number): Promise<JobTab | null> {
  const tab = await browser.tabs.get(id).catch(logged('Finding a job’s tab', null));
  return tab && { id, origin: webOrigin(tab.url), referrer: referrerOf(tab.url), incognito: tab.incognito };
}

export async function leavePage(fragment: string): Promise<void> {
  await Promise.all([closeOwnTraffic(fragment), removeRules(fragment)]);
  await browser.storage.session.remove(OPEN_FRAGMENT + fragment);
}

/** Closes the fragments of a queue that died before it could. */
export async function leaveEveryPage(): Promise<void> {
  for (const key of await sessionKeys(OPEN_FRAGMENT)) await leavePage(key.slice(OPEN_FRAGMENT.length));
}

/** Goes by origin and document, so that a tab that has moved to another site is never told of the job. */
export async function enterPage(tabId: number, origin: string, portName: string): Promise<string | null> {
  const frames =
    (await chrome.webNavigation.getAllFrames({ tabId }).catch(logged('Listing a tab’s frames', null))) ?? [];
  const frame = frames
    .filter(({ url, documentLifecycle }) => documentLifecycle === 'active' && webOrigin(url) === origin)
    .sort((a, b) => a.frameId - b.frameId)[0];
  if (!frame) return null;
  const fragment = await openOwnTraffic();
  await browser.storage.session.set({ [OPEN_FRAGMENT + fragment]: true }).catch(logged('Storing a job’s traffic tag'));
  const where = { target: { tabId, documentIds: [frame.documentId] }, injectImmediately: true };
  try {
    await Promise.all([
      stopReadingAhead(fragment),
      chrome.scripting.executeScript({ ...where, files: ['src/content/stream-host.js'] }),
    ]);
    await chrome.scripting.executeScript({
      ...where,
      func: (name: string, own: string) => (globalThis as unknown as PageHostGlobal).weighbridgeStreamHost(name, own),
      args: [portName, fragment],
    });
    return fragment;
  } catch (error) {
    logged('Starting a job in the page')(error);
    await leavePage(fragment);
    return null;
  }
}
