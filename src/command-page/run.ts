import { send } from '../bridge/send';
import { ACTIONS } from '../core/scripts/actions';
import { sleep } from '../core/sleep';
import { runScript } from '../script-runner/runner';
import type { FrameResult, Script } from '../script-runner/types';
import { loadInTab, openBlankTab } from './open-tab';

export interface RunInput {
  url: string;
  script: Script;
  allFrames: boolean;
  timeoutMs: number;
}

export type RunUpdate = { progress: string } | { remark: string };

/** A short timeout is meant for the script, and must not keep a sound page from loading. */
const MIN_LOAD_WAIT_MS = 10_000;
const QUIET_MS = 250;

/** Loads the page under an exact recording that stays on, so that an action's sizes are exact too. */
async function loadRecorded(tabId: number, url: string, timeoutMs: number): Promise<boolean> {
  const recording = send('weight.exact', { tabId, url, keepRecording: true, timeout: timeoutMs / 1000 });
  const deadline = Date.now() + timeoutMs;
  let bytes: number | undefined;
  while (Date.now() < deadline) {
    // The recording answers only where it fails.
    await Promise.race([recording, sleep(QUIET_MS)]);
    const [tab, report] = await Promise.all([chrome.tabs.get(tabId), send('weight.report', { tabId })]);
    if (tab.status !== 'complete' || !tab.url?.startsWith('http')) continue;
    if (report?.totals.transferBytes === bytes) return true;
    bytes = report?.totals.transferBytes;
  }
  return false;
}

export async function run(
  { url, script, allFrames, timeoutMs }: RunInput,
  onUpdate: (update: RunUpdate) => void,
): Promise<FrameResult[]> {
  const tabId = await openBlankTab();
  const load = 'action' in script && ACTIONS[script.action].bytes ? loadRecorded : loadInTab;
  if (!(await load(tabId, url, Math.max(timeoutMs, MIN_LOAD_WAIT_MS)))) {
    onUpdate({ remark: 'The page has not finished loading. Running in it as it stands.' });
  }
  return runScript(tabId, script, {
    allFrames,
    timeoutMs,
    onChange: ({ progress }) => progress && onUpdate({ progress: progress.text }),
  });
}
