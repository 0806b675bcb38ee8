// All of the popup that needs the registry of options, which is too heavy for its first paint.
import type { JSX } from 'preact';
import { send } from '../../bridge/send';
import type { Option } from '../../core/options/define';
import { type GivenOptions, optionsOfferedBy, parseRecordingOptions, refusalOf } from '../../core/options/registry';

const OFFERED = optionsOfferedBy('popup');

/** Starts an exact recording with what the user chose, on top of what is on by default. */
export async function weighExactly(tabId: number, chosen: GivenOptions): Promise<void> {
  const values = OFFERED.map(([name, { onInPopup }]) => [name, chosen[name] ?? onInPopup]);
  const options: GivenOptions = Object.fromEntries(values);
  parseRecordingOptions(options, (name) => `“${OFFERED.find(([each]) => each === name)?.[1].label}”`);
  await send('weight.exact', { tabId, ...options });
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
  const read = (text: string): unknown => (!text.trim() ? undefined : repeatable ? text.trim().split(/\s+/) : text);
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
        defaultValue={[value ?? []].flat().join(' ')}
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
