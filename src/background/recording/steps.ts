// The recorder's side of a step that the user starts. A script runs from the popup or the command's page, which
// holds a lock for as long as it does: a popup that is closed halfway then leaves no step open.
import { stepLock } from '../../bridge/messages/weight';
import { QUIET_MS } from '../../core/counting/settling';
import { MAX_MARKS, type ScriptMark } from '../../core/counting/step-marks';
import { log, logged } from '../../core/log';
import { sleep } from '../../core/sleep';
import type { RecordedTab } from '../weight/recorded-tab';
import { gatherFromOpenPage } from './gathering';

/** How long a step's navigation may take where no recording sets a timeout. */
const LOADING_MS = 30_000;
const STILL_LOADING = 'The page was still loading when the step ended.';

function close(tab: RecordedTab, mark: ScriptMark): Promise<void> {
  mark.until = Math.min(mark.until, Date.now());
  return tab.changed();
}

/** Starts a step. While the tab is being weighed, it waits for the load to end. The gatherers look first. */
export async function beginStep(tab: RecordedTab, name: string, scripted: boolean): Promise<void> {
  if (!tab.recording) await gatherFromOpenPage(tab, '');
  else if (!(await tab.recording.beforeStep())) return;
  const page = tab.pages.current;
  if (!page || !tab.report()) throw new Error('This page is not being counted. Reload it, or weigh it exactly.');
  const at = Date.now();
  if (page.runningStep(at)) throw new Error('A step is still running in this tab. Wait for it to end.');
  const mark: ScriptMark = { kind: 'script', at, name, until: Number.MAX_SAFE_INTEGER };
  if (!page.ledger.addMark(scripted ? mark : { kind: 'named', at, name })) {
    throw new Error(`This page has reached the limit of ${MAX_MARKS} steps. Reload it to start again.`);
  }
  if (scripted) void navigator.locks.request(stepLock(tab.id), () => void close(tab, mark));
  log('phase', `The step “${name}” begins`);
  await tab.changed();
}

/** Live mode sees no request start. Later requests stay in the step anyway, so only a navigation has to be awaited. */
async function untilShown(tab: RecordedTab): Promise<boolean> {
  const deadline = Date.now() + LOADING_MS;
  do await sleep(QUIET_MS);
  while (
    (await chrome.tabs.get(tab.id).catch(logged('Finding the tab')))?.status === 'loading' &&
    Date.now() < deadline
  );
  return Date.now() < deadline;
}

/** Ends a script's step when the page is quiet. Answers with the reason if the step failed. */
export async function endStep(tab: RecordedTab, error: string | undefined): Promise<string | null> {
  const mark = tab.pages.all.map((page) => page.runningStep(Date.now())).find(Boolean);
  if (!mark) {
    // The step was the first load of a recording that started on an empty tab.
    const settled = (await tab.recording?.untilQuiet()) ?? true;
    return error ?? (settled ? null : STILL_LOADING);
  }
  mark.error ??= error;
  const settled = await (tab.recording?.untilQuiet() ?? untilShown(tab));
  if (!settled) mark.error ??= STILL_LOADING;
  await close(tab, mark);
  return mark.error ?? null;
}
