import { useLayoutEffect, useState } from 'preact/hooks';
import { DEFAULT_SETTINGS, type Settings, settingsStore } from '../../bridge/settings';

export function useSettings(): Settings {
  const [settings, setSettings] = useState(DEFAULT_SETTINGS);
  useLayoutEffect(() => {
    // Settings that cannot be read are reported when the user tries to change them.
    settingsStore.read().then(setSettings, () => {});
    return settingsStore.watch(setSettings);
  }, []);
  return settings;
}
