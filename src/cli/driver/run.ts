import { withDebugger } from '../../bridge/debugger-lease';
import type { FrameResult, Script } from '../../bridge/scripts/run';
import { runScript } from '../../bridge/scripts/run-script';
import { loadInTab, openBlankTab } from './open-tab';

export interface RunInput {
  url: string;
  script: Script;
  allFrames: boolean;
  timeoutMs: number;
}

export type RunNews = { progress: string } | { remark: string };

/** A short timeout is meant for the script, and must not keep a sound page from loading. */
const MIN_LOAD_WAIT_MS = 10_000;

/** Nobody is there to answer a dialog, which would block the page for good. */
async function dismissDialogs(tabId: number, tell: (news: RunNews) => void): Promise<void> {
  chrome.debugger.onEvent.addListener((source, method, params) => {
    if (source.tabId !== tabId || method !== 'Page.javascriptDialogOpening') return;
    const { type, message } = params as { type: string; message: string };
    tell({ remark: `Dismissed a dialog (${type}): ${message.slice(0, 200)}` });
    chrome.debugger
      .sendCommand(source, 'Page.handleJavaScriptDialog', { accept: type === 'beforeunload' })
      .catch(() => {});
  });
  await chrome.debugger.sendCommand({ tabId }, 'Page.enable');
}

export async function run(
  { url, script, allFrames, timeoutMs }: RunInput,
  tell: (news: RunNews) => void,
): Promise<FrameResult[]> {
  const tabId = await openBlankTab();
  return withDebugger(tabId, async () => {
    await dismissDialogs(tabId, tell);
    if (!(await loadInTab(tabId, url, Math.max(timeoutMs, MIN_LOAD_WAIT_MS)))) {
      tell({ remark: 'The page has not finished loading. Running in it as it stands.' });
    }
    return runScript(tabId, script, {
      allFrames,
      timeoutMs,
      onChange: ({ progress }) => progress && tell({ progress: progress.text }),
    });
  });
}
