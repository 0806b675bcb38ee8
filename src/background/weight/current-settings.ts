// The settings and the site access, held in memory because every request consults them.
import browser from 'webextension-polyfill';
import { DEFAULT_SETTINGS, type Settings, settingsStore } from '../../bridge/settings';

let settings = DEFAULT_SETTINGS;
let allSites = true;

export const currentSettings = (): Settings => settings;

/** Whether the user lets the extension see requests to every site. */
export const hasFullAccess = (): boolean => allSites;

async function readAccess(): Promise<void> {
  allSites = await browser.permissions.contains({ origins: ['http://*/*', 'https://*/*'] });
}

/** Resolves once both are known. */
export async function followSettings(onChange: (before: Settings) => void, onAccessLost: () => void): Promise<void> {
  const reading = settingsStore.read().then(
    (stored) => {
      settings = stored;
    },
    // Settings from a newer release are left alone, and the defaults apply.
    () => {},
  );
  // A change that wakes the worker is stored already, so only the event knows what was there before.
  settingsStore.watch((value, before) => {
    settings = value;
    onChange(before);
  });
  browser.permissions.onAdded.addListener(readAccess);
  browser.permissions.onRemoved.addListener(async () => {
    await readAccess();
    if (!allSites) onAccessLost();
  });
  await Promise.all([reading, readAccess()]);
}
