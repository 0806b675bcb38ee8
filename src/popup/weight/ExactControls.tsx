import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { send } from '../../bridge/send';
import type { TabSummary } from '../../bridge/tab-summary';
import { Notice } from '../../ui/Notice';

const CHOICES = [
  ['warm', 'Warm cache', 'As a returning visitor. Otherwise the browser’s cache is emptied first.'],
  ['keepRecording', 'Keep recording', 'Scroll and click, then stop it yourself.'],
  ['coverage', 'Find unused code', 'Measures the JavaScript and CSS that never ran.'],
] as const;

const PROGRESS = {
  settling: 'Reloading with the debugger. It lets go when the page has settled.',
  kept: 'Recording. Scroll and click in the page, then come back and stop.',
};

interface Props {
  tabId: number;
  recording: TabSummary['recording'];
  attempt(work: Promise<unknown>): void;
  /** The total, which stands beside the button. */
  children: ComponentChildren;
}

export function ExactControls({ tabId, recording, attempt, children }: Props): JSX.Element {
  const [open, setOpen] = useState(false);
  const [chosen, setChosen] = useState({ warm: false, keepRecording: false, coverage: false });
  const { warm, ...options } = chosen;
  const toggle = (): void => {
    setOpen(false);
    if (recording) attempt(send('weight.stop', { tabId }));
    else attempt(send('weight.exact', { tabId, visit: warm ? 'warm' : 'cold', ...options }));
  };
  const hint = warm
    ? 'Reloads the page with the debugger'
    : 'Empties the browser’s cache and reloads with the debugger';
  const count = Object.values(chosen).filter(Boolean).length;

  return (
    <>
      <div class="weight-head">
        {children}
        <div class="exact-buttons">
          <button type="button" class="button primary" title={recording ? undefined : hint} onClick={toggle}>
            {recording ? 'Stop recording' : 'Weigh exactly'}
          </button>
          {!recording && (
            <button type="button" class="button quiet small" aria-expanded={open} onClick={() => setOpen(!open)}>
              {count ? `Options (${count})` : 'Options'}
            </button>
          )}
        </div>
      </div>
      {recording && <Notice>{PROGRESS[recording]}</Notice>}
      {open && !recording && (
        <fieldset class="exact-options" aria-label="Options for weighing exactly">
          {CHOICES.map(([name, title, text]) => (
            <label key={name}>
              <input
                type="checkbox"
                checked={chosen[name]}
                onChange={({ currentTarget }) => setChosen({ ...chosen, [name]: currentTarget.checked })}
              />
              <span>
                {title} <small class="muted">{text}</small>
              </span>
            </label>
          ))}
        </fieldset>
      )}
    </>
  );
}
