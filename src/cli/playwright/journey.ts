// The steps of one test, and the files that it leaves.
import { mkdir, writeFile } from 'node:fs/promises';
import { join, relative } from 'node:path';
import type { BrowserContextOptions, Page, TestInfo } from '@playwright/test';
import { messageOf } from '../../core/errors';
import { logged } from '../../core/log';
import { readScreen, type Screen } from '../../core/report/conditions';
import type { Report } from '../../core/report/report';
import { withoutCredentials } from '../../core/report/safe-url';
import { MAX_STEP_NAME } from '../../core/report/steps';
import { formatCount } from '../../core/units';
import { withoutSignIn } from '../browser/redaction';
import type { SignInOptions } from '../browser/sign-in';
import { htmlFile } from '../weigh/output-files';
import { pageReport } from '../weigh/page-result';
import type { CallDriver } from './hidden-driver';
import { type WeighedStep, weighedStep } from './weighed-step';

const OPENED_TAB = 'The step opened another tab, whose downloads are not counted.';

/** The same on every machine and in every checkout. */
function testName({ project, titlePath: [, ...titles], file }: TestInfo): string {
  return [project.name, relative(project.testDir, file).replaceAll('\\', '/'), ...titles].filter(Boolean).join(' › ');
}

export class Journey {
  #isInStep = false;
  #openedTab = false;
  #screen: Screen | undefined;

  constructor(
    private readonly page: Page,
    private readonly recording: { call: CallDriver; targetId: string },
    private readonly headers: BrowserContextOptions['extraHTTPHeaders'],
    private readonly savedItems: Extract<SignInOptions['storageState'], object>['origins'],
  ) {}

  async weigh(name: string, action: () => unknown): Promise<WeighedStep> {
    if (typeof name !== 'string' || !name.trim() || name.length > MAX_STEP_NAME || typeof action !== 'function') {
      throw new Error(
        `weigh takes a name of 1 to ${MAX_STEP_NAME} characters and a function, as in weigh('load', () => page.goto('/')).`,
      );
    }
    if (this.#isInStep) throw new Error(`The step “${name}” began inside another. Await each weigh before the next.`);
    this.#isInStep = true;
    const tabs: Page[] = [];
    const onPopup = (tab: Page): unknown => tabs.push(tab);
    const { call, targetId } = this.recording;
    try {
      await call('beginJourneyStep', { targetId, name });
      this.page.on('popup', onPopup);
      try {
        await action();
      } catch (error) {
        const [firstLine] = messageOf(error).split('\n');
        await call('endJourneyStep', { targetId, error: firstLine }).catch(logged('Ending a step that failed'));
        throw error;
      }
      const ended = await call('endJourneyStep', { targetId });
      // The recorder's own reading may be of a document on its way out, which has lost Playwright's emulation.
      this.#screen ??= await this.page.evaluate(readScreen).catch(logged('Reading the screen'));
      const { length: unanswered } = ended.unanswered;
      this.#openedTab ||= tabs.length > 0;
      const lacks = [
        ...(tabs.length > 0 ? [OPENED_TAB] : []),
        ...(unanswered > 0 ? [`${formatCount(unanswered, 'request')} had no answer yet.`] : []),
      ];
      return { ...weighedStep(await this.#fitToShare(ended.report), ended.name, lacks), name };
    } finally {
      this.page.off('popup', onPopup);
      this.#isInStep = false;
    }
  }

  /** Attaches the HTML report, and leaves the report in a folder that `weighbridge compare` takes whole. */
  async finish(testInfo: TestInfo): Promise<void> {
    const { call, targetId } = this.recording;
    const recorded = await call('stopJourney', { targetId }).catch((error: unknown) => {
      // A page that never loaded has no report, and its test has failed for that already.
      if (testInfo.errors.length === 0) throw error;
    });
    if (!recorded) return;
    const report = { ...(await this.#fitToShare(recorded)), title: testInfo.title, test: testName(testInfo) };
    if (this.#screen) report.conditions = { ...report.conditions, ...this.#screen };
    if (this.#openedTab) {
      report.partial = true;
      report.notices.push({ code: 'opened-tab', message: OPENED_TAB.replace('The', 'A') });
    }
    const folder = join(testInfo.project.outputDir, 'weighbridge');
    await mkdir(folder, { recursive: true });
    // A retry has the same id, and replaces the attempt before it.
    await writeFile(join(folder, `${testInfo.testId}.jsonl`), `${JSON.stringify(pageReport(report))}\n`);
    const path = testInfo.outputPath('weighbridge.html');
    await writeFile(path, await htmlFile({ reports: [report], failures: [] }));
    await testInfo.attach('weighbridge', { path, contentType: 'text/html' });
  }

  async #fitToShare(report: Report): Promise<Report> {
    const signIn = {
      header: Object.entries(this.headers ?? {}).map(([name, value]) => ({ name, value })),
      storageState: { cookies: await this.page.context().cookies(), origins: this.savedItems },
    };
    return withoutCredentials(withoutSignIn(report, report.url, signIn));
  }
}
