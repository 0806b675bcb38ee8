import type { JSX } from 'preact';
import { useId } from 'preact/hooks';
import type { Field, Fields, RawOptions } from '../../core/streams/fields';
import { isMain } from '../../core/streams/registry';

interface InputProps {
  field: Field;
  value: string | boolean | undefined;
  onChange(value: string | boolean): void;
}

function FieldInput({ field, value, onChange }: InputProps): JSX.Element {
  const id = useId();
  if (field.kind === 'flag') {
    return (
      <label class="stream-check" title={field.help}>
        <input
          type="checkbox"
          checked={value === true}
          onChange={({ currentTarget }) => onChange(currentTarget.checked)}
        />
        {field.label}
      </label>
    );
  }
  const common = { id, value: String(value ?? ''), 'aria-describedby': `${id}-help` };
  const typed = {
    ...common,
    autocomplete: 'off',
    spellcheck: false,
    onInput: ({ currentTarget }: { currentTarget: HTMLInputElement }) => onChange(currentTarget.value),
  };
  return (
    <div class={`stream-field ${isMain(field) || field.secret ? 'wide' : ''}`}>
      <label for={id}>{field.label}</label>
      {field.kind === 'choice' ? (
        <select {...common} onChange={({ currentTarget }) => onChange(currentTarget.value)}>
          <option value="">—</option>
          {field.choices.map((choice) => (
            <option key={choice}>{choice}</option>
          ))}
        </select>
      ) : field.secret ? (
        <input {...typed} type="password" />
      ) : (
        <input {...typed} type="text" inputMode={field.kind === 'integer' ? 'numeric' : 'text'} />
      )}
      <small id={`${id}-help`} class="muted">
        {field.help}
      </small>
    </div>
  );
}

interface Props {
  fields: Fields;
  only(field: Field): boolean;
  options: RawOptions;
  onChange(options: RawOptions): void;
}

/** The form controls for some of a step's options, made from their declaration. */
export function FieldInputs({ fields, only, options, onChange }: Props): JSX.Element | null {
  const chosen = Object.entries(fields).filter(([, field]) => only(field));
  if (chosen.length === 0) return null;
  return (
    <div class="stream-fields">
      {chosen.map(([name, field]) => (
        <FieldInput
          key={name}
          field={field}
          value={options[name]}
          onChange={(value) => onChange({ ...options, [name]: value })}
        />
      ))}
    </div>
  );
}
