// The window in which a trial replays its pages. Chrome takes no screenshot of a tab that is not its window's front one.
import { replayLock } from '../../bridge/messages/trial';
import { CodedError } from '../../core/errors';
import { logged } from '../../core/log';
import type { ProtocolEvent } from '../../core/protocol';
import { holdDebugger } from '../debugger-attachment';

export interface ReplayWindow {
  tabId: number;
  windowId: number;
  /** Aborts when the window or its debugger has gone. */
  signal: AbortSignal;
  onEvent?: ((sessionId: string | undefined, event: ProtocolEvent) => void) | undefined;
  close(reason?: Error): Promise<void>;
}

/** Above the ids of the stream jobs' rules. */
const RULE_ID = 2_100_000_000;
const CLOSED = 'The trial’s window was closed, or its debugger cancelled. Try again, and leave both until it ends.';
const TAKEN = 'Chrome took the debugger away, as it does when a page shows a PDF.';

const windows = new Map<string, Promise<ReplayWindow>>();

async function open(runId: string, recordedTabId: number): Promise<ReplayWindow> {
  const recorded = await chrome.tabs.get(recordedTabId).catch(logged('Finding the recorded tab'));
  const incognito = recorded?.incognito ?? false;
  const opened = await chrome.windows.create({ url: 'about:blank', focused: false, type: 'popup', incognito });
  const [tabId, windowId] = [opened?.tabs?.[0]?.id, opened?.id];
  if (tabId === undefined || windowId === undefined) throw new Error('Chrome could not open a window for the trial.');
  const gone = new AbortController();
  let release: (() => Promise<void>) | undefined;
  const onEvent: Parameters<typeof chrome.debugger.onEvent.addListener>[0] = (from, method, params) => {
    if (from.tabId === tabId) window.onEvent?.(from.sessionId, { method, params } as ProtocolEvent);
  };
  // Without the debugger, the page's requests would reach their servers.
  async function onDetach(from: chrome.debugger.Debuggee, reason: string): Promise<void> {
    if (from.tabId !== tabId) return;
    const isOpen = await chrome.tabs.get(window.tabId).catch(logged('Finding the trial’s tab'));
    await window.close(isOpen && reason !== 'canceled_by_user' ? new Error(TAKEN) : undefined);
  }
  const window: ReplayWindow = {
    tabId,
    windowId,
    signal: gone.signal,
    async close(reason = new CodedError('closed', CLOSED)) {
      if (gone.signal.aborted) return;
      gone.abort(reason);
      windows.delete(runId);
      // The page's last words, such as an unload beacon, come when the debugger no longer hears them.
      await block([...SOCKETS, 'ping', 'xmlhttprequest', 'image', 'other']);
      await chrome.windows.remove(windowId).catch(logged('Closing the trial’s window'));
      chrome.debugger.onEvent.removeListener(onEvent);
      chrome.debugger.onDetach.removeListener(onDetach);
      await release?.();
    },
  };
  const block = (resourceTypes: `${chrome.declarativeNetRequest.ResourceType}`[]): Promise<void> =>
    chrome.declarativeNetRequest.updateSessionRules({
      removeRuleIds: [RULE_ID],
      addRules: [{ id: RULE_ID, condition: { tabIds: [tabId], resourceTypes }, action: { type: 'block' } }],
    });
  void navigator.locks.request(replayLock(runId), { mode: 'shared' }, () => window.close());
  chrome.debugger.onEvent.addListener(onEvent);
  chrome.debugger.onDetach.addListener(onDetach);
  await Promise.all([block([...SOCKETS]), chrome.tabs.update(tabId, { muted: true })]);
  release = await holdDebugger(tabId);
  return window;
}

/** The debugger cannot answer these, so they are kept from their servers. */
const SOCKETS = ['websocket', 'webtransport', 'csp_report'] as const;

/** Opens it for a run's first replay. It closes when the run lets go of its lock. */
export function replayWindow(runId: string, recordedTabId: number): Promise<ReplayWindow> {
  const opening = windows.get(runId) ?? open(runId, recordedTabId);
  windows.set(runId, opening);
  return opening;
}

export const closeReplayWindow = async (runId: string): Promise<void> => (await windows.get(runId))?.close();
