import browser from 'webextension-polyfill';
import { untilInspected } from '../bridge/inspection';
import { send } from '../bridge/send';
import { failureOf, unwrap } from '../core/errors';
import { type GivenOptions, parseRecordingOptions } from '../core/options/registry';
import { SCROLL } from '../core/options/step';
import { DEFAULT_TIMEOUT_SECONDS } from '../core/options/visit';
import type { Report } from '../core/report/report';
import { sleep } from '../core/sleep';
import { runStep } from '../script-runner/run-step';
import type { Script } from '../script-runner/types';
import { forgetMissingFavicons, loadBlank, openBlankTab } from './open-tab';

export interface WeighInput {
  url: string;
  live: boolean;
  options: GivenOptions;
}

const CLOSE_MS = 2000;

/**
 * Makes the next page a first visit. This reaches what a third party's frame keeps under another site, which clearing
 * by origin does not. It is only ever run in the command's temporary profile.
 */
export const forgetVisits = (): Promise<void> =>
  chrome.browsingData.remove(
    {},
    {
      cache: true,
      cacheStorage: true,
      cookies: true,
      fileSystems: true,
      indexedDB: true,
      localStorage: true,
      serviceWorkers: true,
    },
  );

/** Runs each step once the page is quiet, up to the first that fails, and then ends the recording. */
async function runSteps(tabId: number, given: GivenOptions): Promise<void> {
  try {
    const { step: steps = [], timeout = DEFAULT_TIMEOUT_SECONDS } = parseRecordingOptions(given);
    for (const { name, code } of steps) {
      const script: Script = code.trim() === SCROLL ? { action: 'scroll' } : { code, world: 'main' };
      if (!(await runStep(tabId, name, script, timeout * 1000))) return;
    }
  } finally {
    await send('weight.stop', { tabId });
  }
}

/** Weighs one page in a tab of its own. */
export async function weigh(
  { url, live, options }: WeighInput,
  onProgress: (visit: 'cold' | 'warm') => void,
): Promise<Report> {
  const tabId = await openBlankTab();
  const load = async (warm: boolean): Promise<Report> => {
    onProgress(warm ? 'warm' : 'cold');
    // The visit that only fills the cache is not inspected.
    const inspect = options.inspect && warm === Boolean(options.warm);
    const [report, failure] = await Promise.all([
      send(live ? 'weight.live' : 'weight.exact', { ...options, tabId, url, warm, inspect }),
      options.step?.length ? runSteps(tabId, options).then(() => null, failureOf) : null,
    ]);
    // A load that was cut short says so itself, and its steps then had no chance to run.
    if (failure && !report.partial) unwrap(failure);
    return untilInspected(tabId, report);
  };
  try {
    await forgetMissingFavicons(tabId);
    const first = await load(false);
    if (!options.warm) return first;
    // Going away and coming back is a second visit. A reload would revalidate the document.
    await loadBlank(tabId);
    return await load(true);
  } finally {
    // A page that hangs in its unload handler must not hold up the next one.
    await Promise.race([browser.tabs.remove(tabId).catch(() => {}), sleep(CLOSE_MS)]);
  }
}
