import browser from 'webextension-polyfill';
import { weightMessages } from '../../bridge/messages/weight';
import { serve } from '../../bridge/serve';
import { watchBudgets } from '../budget-watch';
import { ownTrafficRestored } from '../own-traffic';
import { currentSettings, followSettings } from './current-settings';
import { recordExact } from './exact';
import { listenToDebugger, stopExact } from './exact-run';
import { releaseHeldEvents, setListening } from './listeners';
import { onTimings } from './live';
import { applySettings, joinOpenTabs, listenAsNeeded } from './pausing';
import type { RecordedTab } from './recorded-tab';
import { closeTab, forEachRecordedTab, recordedTab, recoverTabs } from './tabs';
import { registerTimingScript } from './timing-script';
import { forgetOrigins, restoreOrigins } from './worker-requests';

/** Session storage is emptied when the browser starts and when the extension is installed, updated or enabled. */
const STARTED = 'weighing-started';

async function startOnce(): Promise<void> {
  if ((await browser.storage.session.get(STARTED))[STARTED]) return;
  await registerTimingScript(currentSettings());
  await joinOpenTabs();
  await browser.storage.session.set({ [STARTED]: true }).catch(() => {});
}

function noteLimitedAccess(tab: RecordedTab): void {
  tab.pages.current?.note('limited-access');
  void tab.changed();
}

export function startWeighing(): void {
  // Whether live mode is paused is not known yet, and a listener added later would miss the event that woke us.
  setListening(true);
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
  watchBudgets(() => void forEachRecordedTab((tab) => void tab.changed()));

  async function openTab(tabId: number): Promise<{ tab: RecordedTab; title: string } | null> {
    const [found] = await Promise.all([browser.tabs.get(tabId).catch(() => null), ready]);
    if (!found) return null;
    const tab = await recordedTab(tabId);
    if (currentSettings().paused) await tab.dropIfLeft();
    return { tab, title: found.title ?? '' };
  }
  serve(weightMessages, {
    'weight.report': ({ tabId }) => openTab(tabId).then((open) => open?.tab.report(open.title) ?? null),
    'weight.summary': async ({ tabId }) => (await openTab(tabId))?.tab.summary() ?? { summary: null, recording: null },
    'weight.exact': (options) => ready.then(() => recordExact(options)),
    'weight.stop': ({ tabId }) => stopExact(tabId),
    'weight.timings': (payload, sender) => restored.then(() => onTimings(payload, sender)),
  });
}
