import browser from 'webextension-polyfill';
import { send } from '../bridge/send';
import { withImageSizes } from '../bridge/tab-report';
import type { Report } from '../core/weight/report';
import { weighLive } from './live-load';
import { loadBlank, openBlankTab } from './open-tab';

export interface WeighInput {
  url: string;
  live: boolean;
  /** Reports a second visit. */
  warm: boolean;
  timeoutMs: number;
}

/** Weighs one page in a tab of its own. */
export async function weigh(
  { url, live, warm, timeoutMs }: WeighInput,
  onProgress: (visit: string) => void,
): Promise<Report> {
  const tabId = await openBlankTab();
  const load = (visit: 'cold' | 'warm'): Promise<Report> => {
    onProgress(visit);
    return live ? weighLive(tabId, url, visit, timeoutMs) : send('weight.exact', { tabId, url, visit, timeoutMs });
  };
  try {
    if (warm) {
      await load('cold');
      // Going away and coming back is a second visit. A reload would revalidate the document.
      await loadBlank(tabId);
    }
    return await withImageSizes(await load(warm ? 'warm' : 'cold'), tabId);
  } finally {
    // A page that hangs in its unload handler must not hold up the next one.
    await Promise.race([browser.tabs.remove(tabId).catch(() => {}), new Promise((done) => setTimeout(done, 2000))]);
  }
}
