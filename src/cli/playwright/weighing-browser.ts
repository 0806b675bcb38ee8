// Chrome runs extensions only in a profile's own context, so a test that weighs gets a browser to itself.
import { existsSync, mkdtempSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { BrowserContext, BrowserContextOptions, BrowserType, LaunchOptions, Page } from '@playwright/test';
import { messageOf } from '../../core/errors';
import { logged } from '../../core/log';
import { findBrowser } from '../browser/find-browser';
import { extensionFolder } from '../browser/launch';
import { writePreferences } from '../browser/profile';
import { type CallDriver, openHiddenDriver } from './hidden-driver';

export interface WeighingSetup {
  chromium: BrowserType;
  launchOptions: LaunchOptions;
  storageState: BrowserContextOptions['storageState'];
  /** The seconds that a step may take to become quiet. */
  timeout: number | undefined;
}

const NEEDS_CHROME =
  'weigh needs a full Chromium or Chrome 148 or later, and not the headless shell. Run "npx playwright install chromium", or set the project’s channel to "chrome".';

/** By default Playwright starts its headless shell, which has no extensions. */
function whichBrowser({ chromium, launchOptions: { executablePath, channel } }: WeighingSetup): LaunchOptions {
  if (executablePath || (channel && !channel.includes('headless-shell'))) return {};
  if (existsSync(chromium.executablePath())) return { channel: 'chromium' };
  const installed = findBrowser();
  if (!installed) throw new Error(NEEDS_CHROME);
  return { channel: undefined, executablePath: installed };
}

function withExtensions({ args = [], ignoreDefaultArgs = [] }: LaunchOptions): LaunchOptions {
  return {
    args: [...args.filter((arg) => arg !== '--disable-extensions'), '--enable-unsafe-extension-debugging'],
    ignoreDefaultArgs: ignoreDefaultArgs === true || [...(ignoreDefaultArgs || []), '--disable-extensions'],
  };
}

async function targetIdOf(page: Page): Promise<string> {
  const session = await page.context().newCDPSession(page);
  const { targetInfo } = await session.send('Target.getTargetInfo');
  await session.detach();
  return targetInfo.targetId;
}

/** The browsers of one test. Each page that is opened in them is recorded from its first request. */
export class WeighingBrowsers {
  readonly #recorded = new Map<Page, { call: CallDriver; targetId: string }>();
  readonly #contexts: BrowserContext[] = [];
  readonly #profiles: string[] = [];
  /** Whether new contexts and pages are for weighing: from when the test is known to weigh, until it has its page. */
  isWanted = false;

  constructor(private readonly setup: WeighingSetup) {}

  recordingOf(page: Page): { call: CallDriver; targetId: string } | undefined {
    return this.#recorded.get(page);
  }

  /** Playwright adds the project's launch and context options, all but the storage state. */
  async newContext(options: BrowserContextOptions = {}): Promise<BrowserContext> {
    const { setup } = this;
    const extension = extensionFolder();
    const profile = mkdtempSync(join(tmpdir(), 'weighbridge-'));
    this.#profiles.push(profile);
    writePreferences(profile, extension);
    const launch = { ...whichBrowser(setup), ...withExtensions(setup.launchOptions) };
    const context = await setup.chromium.launchPersistentContext(profile, { ...options, ...launch });
    this.#contexts.push(context);
    const call = await openHiddenDriver(context, extension).catch((error: unknown) => {
      throw new Error(`The browser did not load Weighbridge (${messageOf(error)}). ${NEEDS_CHROME}`);
    });
    const state = 'storageState' in options ? options.storageState : setup.storageState;
    if (state && !context.setStorageState) throw new Error('weigh with a storageState needs Playwright 1.59 or later.');
    if (state) await context.setStorageState(state);
    this.#recordNewPages(context, call);
    return context;
  }

  async close(): Promise<void> {
    this.isWanted = false;
    await Promise.all(this.#contexts.map((context) => context.close()));
    for (const profile of this.#profiles) {
      await rm(profile, { recursive: true, force: true, maxRetries: 5 }).catch(logged('Removing a profile'));
    }
  }

  #recordNewPages(context: BrowserContext, call: CallDriver): void {
    const newPage = context.newPage.bind(context);
    // A browser starts with a tab, which an ordinary context does not have.
    const startingPages = context.pages();
    context.newPage = async () => {
      const page = await newPage();
      await Promise.all(startingPages.splice(0).map((each) => each.close()));
      if (!this.isWanted) return page;
      const targetId = await targetIdOf(page);
      await call('startJourney', { targetId, timeout: this.setup.timeout });
      this.#recorded.set(page, { call, targetId });
      return page;
    };
  }
}
