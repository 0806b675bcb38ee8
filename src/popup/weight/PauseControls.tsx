import type { JSX } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { DEFAULT_SETTINGS, pauseSiteOf, type Settings, settingsStore } from '../../bridge/settings';
import type { Tab } from '../tab';

interface Props {
  tab: Tab;
  settings: Settings;
  attempt(work: Promise<unknown>): void;
}

export function PauseControls({ tab, settings: { paused, pausedSites }, attempt }: Props): JSX.Element {
  const site = pauseSiteOf(tab.url);
  const sitePaused = pausedSites.includes(site);
  const toggleAll = (): void => attempt(settingsStore.update((now) => ({ ...now, paused: !paused })));
  const toggleSite = (): void =>
    attempt(
      settingsStore.update((now) => {
        const others = now.pausedSites.filter((host) => host !== site);
        return { ...now, pausedSites: sitePaused ? others : [...others, site] };
      }),
    );
  // Pausing a site writes its name to disk, which an incognito tab must not cause.
  const offersSite = site && !paused && (sitePaused || !tab.incognito);
  return (
    <footer class="pause-controls">
      <span class="muted">Live mode</span>
      {offersSite && (
        <button type="button" class="button quiet small" title={site} onClick={toggleSite}>
          {sitePaused ? 'Resume on this site' : 'Pause on this site'}
        </button>
      )}
      <button type="button" class="button quiet small" onClick={toggleAll}>
        {paused ? 'Resume everywhere' : 'Pause everywhere'}
      </button>
    </footer>
  );
}

export function useSettings(): Settings {
  const [settings, setSettings] = useState(DEFAULT_SETTINGS);
  useLayoutEffect(() => {
    // Settings that cannot be read are reported when the user tries to change them.
    settingsStore.read().then(setSettings, () => {});
    return settingsStore.watch(setSettings);
  }, []);
  return settings;
}
