import browser from 'webextension-polyfill';
import { isPaused, type Settings } from '../../bridge/settings';
import { TabPages } from '../../core/counting/tab-pages';
import { currentSettings } from './current-settings';
import { setListening } from './listeners';
import { noteOrigin } from './tab-origins';
import { isAnyTabRecording, recordedTab } from './tabs';
import { injectTimingScript, registerTimingScript } from './timing-script';

/** A recording needs `webRequest` even while live mode is paused. */
export function listenAsNeeded(): void {
  const recordings = isAnyTabRecording();
  setListening({ live: recordings || !currentSettings().paused, recordings });
}

/** Starts a partial recording in every open tab that should have one, and drops the live ones of paused tabs. */
export async function joinOpenTabs(before?: Settings): Promise<void> {
  const settings = currentSettings();
  for (const { id, url, discarded } of await browser.tabs.query({ url: ['http://*/*', 'https://*/*'] })) {
    if (id === undefined || !url || discarded) continue;
    const paused = isPaused(settings, url);
    if (before ? isPaused(before, url) === paused : paused) continue;
    const tab = await recordedTab(id);
    if (tab.recording) continue;
    if (before) {
      await tab.dropIfLeft();
      // An exact result was asked for, and owes nothing to live mode.
      if (tab.pages.current?.mode === 'exact') tab.pages.current.ledger.ignoreTimingsBefore(Date.now());
      else if (!tab.recording) tab.pages = new TabPages();
    }
    if (!paused) {
      if (!tab.pages.current && !tab.pages.pending) tab.pages.joinLate(url, Date.now());
      noteOrigin(id, url, false);
      injectTimingScript(id);
    }
    void tab.changed();
  }
}

export async function applySettings(before: Settings): Promise<void> {
  listenAsNeeded();
  await registerTimingScript(currentSettings());
  await joinOpenTabs(before);
}
