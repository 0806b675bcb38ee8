import browser from 'webextension-polyfill';
import { weightMessages } from '../../bridge/messages/weight';
import { serve } from '../../bridge/serve';
import { logged } from '../../core/log';
import type { RecordingOptions } from '../../core/options/registry';
import type { ProtocolEvent } from '../../core/protocol';
import type { Report } from '../../core/report/report';
import { openOffscreen } from '../offscreen';
import { ownTrafficRestored } from '../own-traffic';
import { gatherFromOpenPage } from '../recording/gathering';
import { type FirstLoad, Recording } from '../recording/recording';
import { beginStep, endStep } from '../recording/steps';
import { tryFixes } from '../try-fixes';
import { watchBadgeInputs } from './badge';
import { currentSettings, followSettings } from './current-settings';
import { releaseHeldEvents, setListening } from './listeners';
import { onTimings } from './live';
import { applySettings, joinOpenTabs, listenAsNeeded } from './pausing';
import type { RecordedTab } from './recorded-tab';
import { forgetOrigins, restoreOrigins } from './tab-origins';
import { closeTab, forEachRecordedTab, recordedTab, recoverTabs, withTab } from './tabs';
import { registerTimingScript } from './timing-script';

/** Session storage is emptied when the browser starts and when the extension is installed, updated or enabled. */
const STARTED = 'weighing-started';

async function startOnce(): Promise<void> {
  if ((await browser.storage.session.get(STARTED))[STARTED]) return;
  await registerTimingScript(currentSettings());
  await joinOpenTabs();
  await browser.storage.session.set({ [STARTED]: true }).catch(logged('Storing that weighing has started'));
}

function noteLimitedAccess(tab: RecordedTab): void {
  tab.pages.current?.note('limited-access');
  void tab.changed();
}

function listenToDebugger(): void {
  chrome.debugger.onEvent.addListener(({ tabId, sessionId }, method, params) => {
    const event = { method, params } as ProtocolEvent;
    if (tabId !== undefined) withTab(tabId, ({ recording }) => recording?.onDebuggerEvent(sessionId, event));
  });
  chrome.debugger.onDetach.addListener(({ tabId }, reason) => {
    const byUser = reason === 'canceled_by_user';
    if (tabId !== undefined) withTab(tabId, ({ recording }) => void recording?.onDebuggerDetached(byUser));
  });
}

export function startWeighing(): void {
  // Whether live mode is paused is not known yet, and a listener added later would miss the event that woke us.
  setListening({ live: true, recordings: false });
  listenToDebugger();
  const settingsRead = followSettings(
    (before) => void ready.then(() => applySettings(before)),
    () => void forEachRecordedTab(noteLimitedAccess),
  );
  const restored = Promise.all([settingsRead, ownTrafficRestored, restoreOrigins()]).then(() => {
    listenAsNeeded();
    releaseHeldEvents();
  });
  const ready: Promise<void> = restored.then(startOnce);
  void ready.then(recoverTabs);

  const forget = async (tabId: number): Promise<void> => {
    await restored;
    forgetOrigins(tabId);
    await closeTab(tabId);
  };
  browser.tabs.onRemoved.addListener(forget);
  browser.tabs.onReplaced.addListener((_added, removed) => forget(removed));
  // Only so that the worker starts with the browser, in time for restored tabs.
  browser.runtime.onStartup.addListener(() => {});
  watchBadgeInputs(() => void forEachRecordedTab((tab) => void tab.changed()));

  async function openTab(tabId: number): Promise<{ tab: RecordedTab; title: string } | null> {
    // A closed tab has no report, which is the answer.
    const [found] = await Promise.all([browser.tabs.get(tabId).catch(() => null), ready]);
    if (!found) return null;
    const tab = await recordedTab(tabId);
    if (currentSettings().paused) await tab.dropIfLeft();
    return { tab, title: found.title ?? '' };
  }
  async function start(tabId: number, first: FirstLoad, options: RecordingOptions): Promise<Recording> {
    await ready;
    // It opens while the page loads, and is then ready for the bodies.
    if (options.inspect) openOffscreen().catch(logged('Opening the offscreen document early'));
    return Recording.start(await recordedTab(tabId), first, options);
  }
  /** Start and stop in one, here in the worker, so that it is seen through although the popup closes. */
  async function record(tabId: number, url: string | undefined, options: RecordingOptions): Promise<Report> {
    const recording = await start(tabId, url ? { url } : 'reload', options);
    if (!options.keepRecording) void recording.untilOpen().then(() => recording.stop());
    return recording.report;
  }
  /** The recordings whose reports `weight.stop` is to answer with, although they may have ended before it comes. */
  const started = new Map<number, Recording>();
  serve(weightMessages, {
    'weight.report': ({ tabId }) => openTab(tabId).then((open) => open?.tab.report(open.title) ?? null),
    'weight.summary': async ({ tabId }) => (await openTab(tabId))?.tab.summary() ?? { summary: null, recording: null },
    'weight.gather': ({ tabId }) => openTab(tabId).then((open) => open && gatherFromOpenPage(open.tab, open.title)),
    'weight.exact': ({ tabId, url, ...options }) => record(tabId, url, options),
    async 'weight.tryFixes'({ tabId, url, ...options }) {
      await ready;
      const inspected = { ...options, inspect: true, keepRecording: false };
      return tryFixes(await recordedTab(tabId), () => record(tabId, url, inspected));
    },
    'weight.live': ({ tabId, url, ...options }) => record(tabId, url, { ...options, live: true }),
    async 'weight.start'({ tabId, url, load = true, live, ...options }) {
      const first = load ? (url ? { url } : 'reload') : 'none';
      const recording = await start(tabId, first, { ...options, live, ...(!load && { keepRecording: true }) });
      started.set(tabId, recording);
      recording.report.catch(logged('The recording'));
      const isOpen = await recording.untilOpen();
      // One that could not start says why.
      if (!isOpen)
        await recording.report.catch((error: unknown) => {
          started.delete(tabId);
          throw error;
        });
      return isOpen;
    },
    'weight.beginStep': async ({ tabId, name, scripted }) => {
      await ready;
      return beginStep(await recordedTab(tabId), name, scripted);
    },
    'weight.endStep': async ({ tabId, error }) => endStep(await recordedTab(tabId), error),
    async 'weight.stop'({ tabId }) {
      const recording = started.get(tabId);
      started.delete(tabId);
      (await recordedTab(tabId)).recording?.stop();
      return recording?.report ?? null;
    },
    'weight.timings': (payload, sender) => restored.then(() => onTimings(payload, sender)),
  });
}
