// Makes a load in the user's own browser a first visit, while touching nothing that the page does not use.
import { emptyMemoryCache } from '../../core/protocol';
import type { TabDebugger } from './debugger-session';

export const originsOf = (urls: readonly string[]): string[] => [
  ...new Set(urls.filter((url) => /^https?:/.test(url) && URL.canParse(url)).map((url) => new URL(url).origin)),
];

/**
 * Leaves the cache empty of these origins but working, as on a first visit: with it disabled, a file that five frames
 * share would be downloaded five times.
 */
export async function emptyCaches(session: TabDebugger, origins: string[], incognito: boolean): Promise<void> {
  const documents = session.targets.filter(({ context }) => context === 'page' || context === 'frame');
  const [first, ...rest] = origins;
  await Promise.all([
    // `browsingData` does not reach incognito windows, whose cache is their own and lasts only as long as they do.
    incognito
      ? session.page.send('Network.clearBrowserCache')
      : first && chrome.browsingData.remove({ origins: [first, ...rest] }, { cache: true }),
    Promise.allSettled(documents.map(emptyMemoryCache)),
  ]);
}

/** Answers whether there was a service worker to bypass. */
export async function bypassServiceWorker(session: TabDebugger): Promise<boolean> {
  const { page } = session;
  const expression = 'Boolean(navigator.serviceWorker?.controller)';
  const { result } = await page.send('Runtime.evaluate', { expression, silent: true });
  if (result.value !== true) return false;
  session.inEveryTarget(
    (target) => target === page && page.send('Network.setBypassServiceWorker', { bypass: true }),
    (target) => target === page && page.send('Network.setBypassServiceWorker', { bypass: false }),
  );
  await session.ready();
  return true;
}
