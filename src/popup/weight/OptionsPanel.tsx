// All of the popup that needs the registry of options, which is too heavy for its first paint.
import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { send } from '../../bridge/send';
import type { Option } from '../../core/options/define';
import { type GivenOptions, optionsOfferedBy, parseRecordingOptions, refusalOf } from '../../core/options/registry';

const OFFERED = optionsOfferedBy('popup');

/** What the user chose, on top of what is on by default. An error names the control that is wrong. */
export function optionsToRecord(chosen: GivenOptions): GivenOptions {
  const values = OFFERED.map(([name, { onInPopup }]) => [name, chosen[name] ?? onInPopup]);
  const options: GivenOptions = Object.fromEntries(values);
  parseRecordingOptions(options, (name) => `“${OFFERED.find(([each]) => each === name)?.[1].label}”`);
  return options;
}

export async function weighExactly(tabId: number, chosen: GivenOptions): Promise<void> {
  await send('weight.exact', { tabId, ...optionsToRecord(chosen) });
}

interface ControlProps {
  option: Option;
  value: unknown;
  /** `undefined` goes back to the default. */
  onChange(value: unknown): void;
}

function Switch({ option: { label, help, onInPopup = false }, value, onChange }: ControlProps): JSX.Element {
  return (
    <label class="option-switch">
      <input
        type="checkbox"
        checked={Boolean(value ?? onInPopup)}
        onChange={({ currentTarget: { checked } }) => onChange(checked === onInPopup ? undefined : checked)}
      />
      <span>
        {label} <small class="muted">{help}</small>
      </span>
    </label>
  );
}

function TextField({ option, value, onChange }: ControlProps): JSX.Element {
  const { label, help, example, repeatable } = option;
  const refusal = value === undefined ? null : refusalOf(option, value);
  const read = (typed: string): unknown =>
    !typed.trim() ? undefined : repeatable ? typed.trim().split(/(?<![,\s])\s+(?![,\s])/) : typed;
  const field = useRef<HTMLInputElement>(null);
  const text = [value ?? []].flat().join(' ');
  // What is being typed stays as it is, and a value from another view or site takes its place.
  useLayoutEffect(() => {
    const input = field.current;
    if (input && [read(input.value) ?? []].flat().join(' ') !== text) input.value = text;
  }, [text]);
  return (
    <label class="option-field">
      <span>
        {label} <small class={refusal ? 'option-refusal' : 'muted'}>{refusal ? `It ${refusal}.` : help}</small>
      </span>
      <input
        type="text"
        spellcheck={false}
        placeholder={example}
        aria-invalid={refusal !== null}
        ref={field}
        onInput={({ currentTarget }) => onChange(read(currentTarget.value))}
      />
    </label>
  );
}

function Choice({ option: { label, help, example, choices = [] }, value, onChange }: ControlProps): JSX.Element {
  return (
    <label class="option-field">
      <span>
        {label} <small class="muted">{help}</small>
      </span>
      <select value={String(value ?? '')} onChange={({ currentTarget }) => onChange(currentTarget.value || undefined)}>
        <option value="">{example}</option>
        {choices.map(([choice, words]) => (
          <option key={choice} value={choice}>
            {words}
          </option>
        ))}
      </select>
    </label>
  );
}

interface Props {
  chosen: GivenOptions;
  onChange(change: GivenOptions): void;
}

export function OptionsPanel({ chosen, onChange }: Props): JSX.Element {
  return (
    <fieldset class="exact-options" aria-label="Options for weighing exactly">
      {OFFERED.filter(([, { ownControl }]) => !ownControl).map(([name, option]) => {
        const Control = option.choices ? Choice : option.takes ? TextField : Switch;
        return (
          <Control key={name} option={option} value={chosen[name]} onChange={(value) => onChange({ [name]: value })} />
        );
      })}
    </fieldset>
  );
}
