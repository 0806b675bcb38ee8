import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { type ListedTab, listTabs } from '../../script-runner/runner';
import type { Tab } from '../tab';
import { type ScriptTarget, spansTabs } from './use-run';

interface Props {
  tab: Tab;
  target: ScriptTarget;
  onChange(target: ScriptTarget): void;
}

const FIELDS = [
  { key: 'timeoutSeconds', label: 'Timeout (s)', min: 1, max: 86_400, forTabs: false },
  { key: 'limit', label: 'Tabs at once', min: 1, max: 50, forTabs: true },
  { key: 'intervalMs', label: 'Interval (ms)', min: 0, max: 600_000, forTabs: true },
] as const;

export function TargetOptions({ tab, target, onChange }: Props): JSX.Element {
  const { scope, skipped } = target;
  const [tabs, setTabs] = useState<ListedTab[]>([]);
  useEffect(() => {
    setTabs([]);
    if (!spansTabs(scope)) return;
    let latest = 0;
    const list = (): void => {
      const turn = ++latest;
      void listTabs(tab, scope).then((listed) => turn === latest && setTabs(listed));
    };
    // A run takes in every tab that is open by then, so the list must show them all.
    const { onCreated, onUpdated, onRemoved, onAttached } = chrome.tabs;
    const events = [onCreated, onUpdated, onRemoved, onAttached];
    for (const event of events) event.addListener(list);
    list();
    return () => {
      latest++;
      for (const event of events) event.removeListener(list);
    };
  }, [tab.windowId, tab.url, scope]);
  const toggle = (id: number): void =>
    onChange({ ...target, skipped: skipped.includes(id) ? skipped.filter((each) => each !== id) : [...skipped, id] });

  return (
    <div class="script-panel stack">
      <div class="row">
        {FIELDS.filter(({ forTabs }) => !forTabs || spansTabs(scope)).map(({ key, label, min, max }) => (
          <label key={key} class="script-field">
            <span class="muted">{label}</span>
            <input
              type="number"
              min={min}
              max={max}
              defaultValue={target[key]}
              onChange={({ currentTarget: input }) => {
                const value = Math.min(max, Math.max(min, Math.round(input.value ? input.valueAsNumber : target[key])));
                input.value = String(value);
                onChange({ ...target, [key]: value });
              }}
            />
          </label>
        ))}
      </div>
      {tabs.length > 0 && (
        <fieldset class="script-tabs" aria-label="Tabs to run in">
          {tabs.map(({ id, title, forbidden }) => (
            <label key={id} class={forbidden ? 'muted' : ''} title={forbidden ?? title}>
              <input
                type="checkbox"
                checked={!forbidden && !skipped.includes(id)}
                disabled={forbidden !== null}
                onChange={() => toggle(id)}
              />
              <span class="ellipsis">
                {title}
                {forbidden && ' (no scripts allowed)'}
              </span>
            </label>
          ))}
        </fieldset>
      )}
    </div>
  );
}
