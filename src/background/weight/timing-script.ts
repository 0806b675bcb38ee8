import browser from 'webextension-polyfill';
import type { Settings } from '../../bridge/settings';
import { logged } from '../../core/log';

const ID = 'timing';
const FILES = ['src/content/timing.js'];

/** Registers the timing observer for the sites where live mode is on. In the manifest it could not be paused. */
export function registerTimingScript({ paused, pausedSites }: Settings): Promise<void> {
  return navigator.locks.request('timing-script', async () => {
    const { scripting } = chrome;
    const excludeMatches = pausedSites.map((host) => `*://${host}/*`);
    const [registered] = await scripting.getRegisteredContentScripts({ ids: [ID] });
    if (registered && !paused && String(registered.excludeMatches ?? []) === String(excludeMatches)) return;
    if (registered) await scripting.unregisterContentScripts({ ids: [ID] });
    if (paused) return;
    await scripting.registerContentScripts([
      {
        id: ID,
        js: FILES,
        matches: ['http://*/*', 'https://*/*'],
        excludeMatches,
        allFrames: true,
        matchOriginAsFallback: true,
        runAt: 'document_start',
      },
    ]);
  });
}

/** Starts the observer in a page that loaded without it. Where Chrome refuses, the count stays as partial as it was. */
export function injectTimingScript(tabId: number): void {
  browser.scripting
    .executeScript({ target: { tabId, allFrames: true }, files: FILES, injectImmediately: true })
    .catch(logged('Starting the timing observer'));
}
