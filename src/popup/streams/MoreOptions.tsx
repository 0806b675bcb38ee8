import type { JSX } from 'preact';
import { isMain, TASKS, TRANSFORMS, taskNamed, transformNamed } from '../../core/streams/registry';
import { fieldsOf, type Recipe } from '../../core/streams/spec';
import { FieldInputs } from '../../ui/streams/FieldInputs';

interface Props {
  recipe: Recipe;
  onChange(change: Partial<Recipe>): void;
}

/** Transforms, the tasks that share the read, and the options that most jobs do without. */
export function MoreOptions({ recipe, onChange }: Props): JSX.Element {
  const { via, tasks, options } = recipe;
  const alone = tasks.some((name) => taskNamed(name).reads === 'pair');
  const companions = Object.entries(TASKS).filter(([name, { reads }]) => name !== tasks[0] && reads !== 'pair');
  const toggle = (name: string): void =>
    onChange({ tasks: tasks.includes(name) ? tasks.filter((task) => task !== name) : [...tasks, name] });
  return (
    <div class="stack stream-more">
      <fieldset>
        <legend>Decode first</legend>
        <div class="row stream-choices">
          {via.map((name, i) => (
            <button
              key={`${i} ${name}`}
              type="button"
              class="button small"
              title="Remove this transform"
              onClick={() => onChange({ via: via.toSpliced(i, 1) })}
            >
              {i + 1}. {transformNamed(name).title} ×
            </button>
          ))}
          <select
            aria-label="Add a transform"
            value=""
            onChange={({ currentTarget }) => onChange({ via: [...via, currentTarget.value] })}
          >
            <option value="">Add a transform…</option>
            {Object.entries(TRANSFORMS).map(([name, { title }]) => (
              <option key={name} value={name}>
                {title}
              </option>
            ))}
          </select>
        </div>
      </fieldset>
      <FieldInputs
        fields={fieldsOf({ via, tasks: [] })}
        only={() => true}
        options={options}
        onChange={(changed) => onChange({ options: changed })}
      />
      {!alone && (
        <fieldset>
          <legend>In the same read</legend>
          <div class="row">
            {companions.map(([name, { title, summary }]) => (
              <label key={name} class="stream-check" title={summary}>
                <input type="checkbox" checked={tasks.includes(name)} onChange={() => toggle(name)} />
                {title}
              </label>
            ))}
          </div>
        </fieldset>
      )}
      <FieldInputs
        fields={fieldsOf({ via: [], tasks })}
        only={(field) => !isMain(field)}
        options={options}
        onChange={(changed) => onChange({ options: changed })}
      />
    </div>
  );
}
