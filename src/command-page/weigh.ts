import browser from 'webextension-polyfill';
import { cancelInspection, retainResponses, untilInspected } from '../bridge/inspection';
import { prepareOverrides } from '../bridge/overrides';
import { send } from '../bridge/send';
import type { Changes } from '../bridge/tab-report';
import { failureOf, type Outcome, unwrap } from '../core/errors';
import { logged } from '../core/log';
import { type GivenOptions, parseRecordingOptions } from '../core/options/registry';
import { SCROLL } from '../core/options/step';
import { timeoutSecondsOf } from '../core/options/timing';
import type { Override, OverrideSource } from '../core/overrides/override';
import type { Report } from '../core/report/report';
import type { Link } from '../core/site/links';
import { sleep } from '../core/sleep';
import { runStep } from '../script-runner/run-step';
import type { Script } from '../script-runner/types';
import { takeMaps, withHiddenMaps } from './hidden-maps';
import { linksIn } from './links';
import { logRequests } from './log';
import { forgetMissingFavicons, loadBlank, openBlankTab } from './open-tab';

export interface WeighInput {
  url: string;
  live: boolean;
  options: GivenOptions;
  /** The source maps that the command has just put in a file input. They serve later pages too. */
  newMaps?: string[] | undefined;
  overrides?: Override[];
  /** Tell of the page's links, as progress. */
  tellsLinks?: boolean;
  /** Keep the responses in memory for as long as the browser runs, for a trial. */
  holds?: boolean;
}

/** Which visit has begun, or the links of the page: `null` if it did not answer. */
export type WeighProgress = 'cold' | 'warm' | { links: Link[] | null };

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

/** Records the load, and then each step once the page is quiet, up to the first that fails. */
async function record(
  tabId: number,
  url: string,
  live: boolean,
  given: Changes,
  look?: () => Promise<void>,
): Promise<Report> {
  const options = parseRecordingOptions(given);
  const [steps, timeout] = [options.step ?? [], timeoutSecondsOf(options)];
  let failure: Outcome<never> | undefined;
  // A load that was cut short says so itself, and its steps then have no chance to run.
  if (await send('weight.start', { ...given, tabId, url, live })) {
    try {
      for (const { name, code } of steps) {
        // A step may leave the page.
        await look?.();
        const script: Script = code.trim() === SCROLL ? { action: 'scroll' } : { code, world: 'main' };
        if (!(await runStep(tabId, name, script, timeout * 1000))) break;
      }
    } catch (error) {
      failure = failureOf(error);
    }
  }
  const report = await send('weight.stop', { tabId });
  if (!report) throw new Error('Chrome stopped the recorder during the recording. Weigh the page again.');
  await logRequests(report.id);
  if (failure && !report.partial) unwrap(failure);
  await look?.();
  return report;
}

async function inNewTab<Result>(use: (tabId: number) => Promise<Result>): Promise<Result> {
  const tabId = await openBlankTab();
  try {
    await forgetMissingFavicons(tabId);
    return await use(tabId);
  } finally {
    // A page that hangs in its unload handler must not hold up the next one.
    await Promise.race([browser.tabs.remove(tabId).catch(logged('Closing the tab')), sleep(CLOSE_MS)]);
  }
}

/** Weighs one page in a tab of its own. */
export async function weigh(
  { url, live, options, overrides, tellsLinks, holds, newMaps }: WeighInput,
  onProgress: (progress: WeighProgress) => void,
): Promise<Report> {
  if (newMaps) await takeMaps(newMaps);
  const load = async (tabId: number, warm: boolean): Promise<Report> => {
    onProgress(warm ? 'warm' : 'cold');
    // The visit that only fills the cache is not inspected.
    const inspect = holds || (options.inspect && warm === Boolean(options.warm));
    const look = tellsLinks ? async (): Promise<void> => onProgress({ links: await linksIn(tabId) }) : undefined;
    const report = await record(tabId, url, live, { ...options, warm, inspect, overrides }, look);
    if (holds) await retainResponses(report.id);
    if (holds && !options.inspect) {
      // A trial needs only the bodies.
      await cancelInspection(tabId);
      return { ...report, inspection: undefined };
    }
    return withHiddenMaps(tabId, await untilInspected(tabId, report));
  };
  return inNewTab(async (tabId) => {
    const first = await load(tabId, false);
    if (!options.warm) return first;
    // Going away and coming back is a second visit. A reload would revalidate the document.
    await loadBlank(tabId);
    return load(tabId, true);
  });
}

/** Loads the real page, to learn how its server sends what is to be overridden. */
export const learnOverrides = ({
  url,
  options,
  sources,
}: WeighInput & { sources: OverrideSource[] }): Promise<Override[]> =>
  inNewTab(async (tabId) => {
    const real = await record(tabId, url, false, { ...options, network: undefined, runs: undefined, inspect: true });
    await cancelInspection(tabId);
    return prepareOverrides(real, sources);
  });
