import type * as v from 'valibot';
import browser from 'webextension-polyfill';
import type { weightMessages } from '../../bridge/messages/weight';
import { messageOf } from '../../core/errors';
import { restriction } from '../../core/restricted';
import { sleep } from '../../core/sleep';
import { usedWarmCache } from '../../core/weight/recording/cold-check';
import { noticeOf } from '../../core/weight/recording/notices';
import type { Page } from '../../core/weight/recording/page';
import type { Report } from '../../core/weight/report';
import { holdDebugger } from '../debugger-attachment';
import { keepExactReport } from '../history';
import { type ExactRun, runExact } from './exact-run';
import { whileListening } from './pausing';
import type { RecordedTab } from './recorded-tab';
import { recordedTab } from './tabs';
import { noteOrigin } from './worker-requests';

export type ExactOptions = v.InferOutput<(typeof weightMessages)['weight.exact']['schema']>;

const REVIVE_MS = 10_000;

function annotate(page: Page, { ending, shown, bypassed }: ExactRun, options: ExactOptions): void {
  const report = page.report();
  const isLast = page === shown.at(-1);
  if (isLast && typeof ending === 'string') page.note(ending);
  if (bypassed) page.note('worker-bypassed');
  if (shown.length > 1 && !options.keepRecording) page.note('moved-on');
  if (options.visit === 'cold' && page === shown[0] && usedWarmCache(report.requests)) page.note('not-cold');
  if (isLast && !ending && report.requests.some(({ state }) => state === 'open')) page.note('still-open');
}

/** A crashed or discarded tab has no page to attach to, and one that the recording's own reload brought up is missed. */
async function revive(tabId: number): Promise<void> {
  await browser.tabs.reload(tabId);
  const deadline = Date.now() + REVIVE_MS;
  while (Date.now() < deadline && (await browser.tabs.get(tabId)).status !== 'complete') await sleep(50);
}

async function record(tab: RecordedTab, options: ExactOptions): Promise<Report> {
  const { tabId, url, keepRecording } = options;
  const before = await browser.tabs.get(tabId).catch(() => null);
  const refusal = before ? restriction(url ?? before.url) : 'The tab was closed.';
  if (refusal) throw new Error(refusal);
  if (before?.status === 'unloaded') await revive(tabId);
  noteOrigin(tabId, url ?? before?.url ?? '', false);
  const release = await holdDebugger(tabId);
  const run = await whileListening(() => runExact(tab, options)).finally(release);
  if (run.ending instanceof Error) throw run.ending;
  const last = run.shown.at(-1);
  if (!last)
    throw new Error(noticeOf(run.ending ?? 'stopped').message.replace(/ This is .*/, ' Nothing had loaded yet.'));

  const title = (await browser.tabs.get(tabId).catch(() => before))?.title ?? '';
  for (const page of keepRecording ? new Set(run.shown) : [last]) {
    annotate(page, run, options);
    if (before?.incognito) continue;
    await keepExactReport(page.report(page === last ? title : '')).catch((error: unknown) =>
      page.note('not-kept', `This report could not be added to the history: ${messageOf(error)}`),
    );
  }
  return last.report(title);
}

/** Weighs one load of a tab with the debugger. Whatever goes wrong is also noted on the tab's report. */
export async function recordExact(options: ExactOptions): Promise<Report> {
  const tab = await recordedTab(options.tabId);
  if (tab.recording) throw new Error('This tab is being weighed already. Wait for that to end, or stop it.');
  tab.recording = options.keepRecording ? 'kept' : 'settling';
  void tab.changed();
  try {
    return await record(tab, options);
  } catch (error) {
    tab.pages.current?.note('exact-failed', messageOf(error));
    throw error;
  } finally {
    tab.recording = null;
    await tab.changed();
  }
}
