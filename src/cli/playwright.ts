// What `import … from 'weighbridge/playwright'` gives.
import { readFile } from 'node:fs/promises';
import {
  test as base,
  expect as baseExpect,
  type Expect,
  type ExpectMatcherState,
  type MatcherReturnType,
  type PlaywrightTestArgs,
  type PlaywrightTestOptions,
  type PlaywrightWorkerArgs,
  type PlaywrightWorkerOptions,
  type TestType,
} from '@playwright/test';
import { Journey } from './playwright/journey';
import { notingFixtures, usesWeigh } from './playwright/uses-weigh';
import { judgeStep, type WeighedStep, type WeightOptions } from './playwright/weighed-step';
import { WeighingBrowsers } from './playwright/weighing-browser';

export type { WeighedStep, WeightOptions };

/** Runs `action` as a step, waits until the page is quiet, and resolves to that step of the report. */
export type Weigh = (name: string, action: () => unknown) => Promise<WeighedStep>;

export type WeightMatchers = {
  /** `limit` is a size such as `'60 kB'`, or a number of bytes. A lower bound never passes. */
  toWeighAtMost(
    this: ExpectMatcherState,
    step: WeighedStep,
    limit: string | number,
    options?: WeightOptions,
  ): MatcherReturnType;
};

const NOT_RECORDED =
  'The page was opened before weigh could record it. In a hook or a fixture, list weigh before page, as in ({ weigh, page }). weigh also cannot use a browser or a context that tests share.';

/** Those of the test that this worker is running. */
let browsers: WeighingBrowsers | undefined;

function startWeighing(browserName: string, weighing: WeighingBrowsers): void {
  base.skip(browserName !== 'chromium', `Weighbridge counts with a Chrome extension, which ${browserName} cannot run.`);
  weighing.isWanted = true;
}

const extended = base.extend<{ weigh: Weigh; _weighingBrowsers: WeighingBrowsers; _weighingWanted: undefined }>({
  // Contexts are replaced here, below `context` and `page`, so that a team's own versions of those still apply.
  browser: [
    async ({ browser }, use) => {
      const newContext = browser.newContext.bind(browser);
      browser.newContext = (options) => (browsers?.isWanted ? browsers.newContext(options) : newContext(options));
      await use(browser);
    },
    { scope: 'worker', box: true },
  ],

  _weighingBrowsers: [
    async ({ playwright, browserName, launchOptions, channel, storageState }, use, { fn, timeout }) => {
      const weighing = new WeighingBrowsers({
        chromium: playwright.chromium,
        launchOptions: { ...launchOptions, channel: channel ?? launchOptions.channel },
        storageState,
        // A step that never becomes quiet then fails with its reason, before the test runs out of time.
        timeout: timeout / 2000 || undefined,
      });
      if (usesWeigh(fn)) startWeighing(browserName, weighing);
      browsers = weighing;
      await use(weighing);
      await weighing.close();
    },
    { auto: true, box: true },
  ],

  _weighingWanted: [
    ({ browserName, _weighingBrowsers }, use) => {
      startWeighing(browserName, _weighingBrowsers);
      return use(undefined);
    },
    { box: true },
  ],

  // Fixtures are set up in the order in which they are named, so `_weighingWanted` comes before `page`.
  weigh: async ({ _weighingWanted, _weighingBrowsers, page, extraHTTPHeaders, storageState }, use, testInfo) => {
    _weighingBrowsers.isWanted = false;
    const recording = _weighingBrowsers.recordingOf(page);
    if (!recording) throw new Error(NOT_RECORDED);
    const state = typeof storageState === 'string' ? JSON.parse(await readFile(storageState, 'utf8')) : storageState;
    const journey = new Journey(page, recording, extraHTTPHeaders, state?.origins ?? []);
    await use((name, action) => base.step(`Weigh ${name}`, () => journey.weigh(name, action), { box: true }));
    await journey.finish(testInfo);
  },
});

export const test: TestType<
  PlaywrightTestArgs & PlaywrightTestOptions & { weigh: Weigh },
  PlaywrightWorkerArgs & PlaywrightWorkerOptions
> = notingFixtures(extended);

export const expect: Expect<WeightMatchers> = baseExpect.extend<WeightMatchers>({
  toWeighAtMost(step, limit, options) {
    const { isWithin, message } = judgeStep(step, limit, options);
    return { name: 'toWeighAtMost', pass: isWithin ?? this.isNot, message: () => message };
  },
});
