// Makes a load in the user's own browser a first visit, while touching nothing that the page does not use.
import { logged } from '../../core/log';
import { type DebuggerTarget, emptyMemoryCache, isDocument } from '../../core/protocol';
import type { TabDebugger } from './debugger-session';

export const originsOf = (urls: readonly string[]): string[] => [
  ...new Set(urls.filter((url) => /^https?:/.test(url) && URL.canParse(url)).map((url) => new URL(url).origin)),
];

/**
 * Leaves the cache empty of these origins but working, as on a first visit: with it disabled, a file that five frames
 * share would be downloaded five times.
 */
export async function emptyCaches(session: TabDebugger, origins: string[], incognito: boolean): Promise<void> {
  const documents = session.targets.filter(isDocument);
  const [first, ...rest] = origins;
  await Promise.all([
    // `browsingData` does not reach incognito windows, whose cache is their own and lasts only as long as they do.
    incognito
      ? session.page.send('Network.clearBrowserCache')
      : first && chrome.browsingData.remove({ origins: [first, ...rest] }, { cache: true }),
    Promise.allSettled(documents.map(emptyMemoryCache)),
  ]);
}

/** A worker that was installed during this page's load, or passed by with Shift, controls only the next one. */
export async function hasServiceWorker({ page }: TabDebugger): Promise<boolean> {
  const expression = 'navigator.serviceWorker?.getRegistration().then(Boolean)';
  // A page that navigates meanwhile gives no answer. The load then shows whether there is one.
  const answer = await page
    .send('Runtime.evaluate', { expression, awaitPromise: true, silent: true })
    .catch(logged('Asking for a service worker'));
  return answer?.result.value === true;
}

export async function bypassServiceWorkers(session: TabDebugger): Promise<void> {
  const set = (bypass: boolean) => (target: DebuggerTarget) =>
    isDocument(target) && target.send('Network.setBypassServiceWorker', { bypass });
  session.inEveryTarget(set(true), set(false));
  await session.ready();
}
