import './exact-controls.css';
import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { send } from '../../bridge/send';
import type { TabSummary } from '../../bridge/tab-summary';
import type { GivenOptions } from '../../core/options/registry';
import { lazy } from '../../ui/lazy';
import { Notice } from '../../ui/Notice';
import { useBriefRest } from '../../ui/use-brief-rest';
import type { Tab } from '../tab';

const OptionsPanel = lazy(async () => (await import('./OptionsPanel')).OptionsPanel);

const DEVICE_LABELS = [
  [undefined, 'Desktop'],
  ['mobile', 'Phone'],
] as const;

const PROGRESS = {
  settling: 'Reloading with the debugger. It lets go when the page has settled.',
  kept: 'Recording. Scroll and click in the page, then come back and stop.',
};

interface Props {
  tab: Tab;
  recording: TabSummary['recording'];
  chosen: GivenOptions;
  choose(change: GivenOptions): void;
  attempt(work: Promise<unknown>): void;
  /** No other button is the main one. */
  isMain: boolean;
  /** The total, which stands beside the button. */
  children: ComponentChildren;
}

export function ExactControls({ tab, recording, chosen, choose, attempt, isMain, children }: Props): JSX.Element {
  const [open, setOpen] = useState(false);
  const toggle = useBriefRest(() => {
    setOpen(false);
    if (recording) attempt(send('weight.stop', { tabId: tab.id }));
    else attempt(import('./OptionsPanel').then(({ weighExactly }) => weighExactly(tab.id, chosen)));
  });
  const hint = chosen.warm
    ? 'Reloads the page with the debugger'
    : 'Empties the cache of this page’s sites, and reloads with the debugger';
  const count = Object.keys(chosen).filter((name) => name !== 'device').length;

  return (
    <>
      <div class="weight-head">
        {children}
        <div class="exact-buttons">
          <button
            type="button"
            class={isMain ? 'button primary' : 'button'}
            title={recording ? undefined : hint}
            {...toggle}
          >
            {recording ? 'Stop recording' : 'Weigh exactly'}
          </button>
          {!recording && (
            <div class="exact-choices">
              <fieldset class="device-switch" aria-label="Device">
                {DEVICE_LABELS.map(([device, label]) => (
                  <label key={label}>
                    <input
                      type="radio"
                      name="device"
                      checked={chosen.device === device}
                      onChange={() => choose({ device })}
                    />
                    {label}
                  </label>
                ))}
              </fieldset>
              <button type="button" class="button quiet small" aria-expanded={open} onClick={() => setOpen(!open)}>
                {count ? `Options (${count})` : 'Options'}
              </button>
            </div>
          )}
        </div>
      </div>
      {recording && <Notice>{PROGRESS[recording]}</Notice>}
      {open && !recording && <OptionsPanel chosen={chosen} onChange={choose} />}
    </>
  );
}
