import type { JSX } from 'preact';
import type { KeptJobForm } from '../../bridge/popup-state';
import type { Hint } from '../../core/streams/define';
import { isMain, offeredTasks, suggestedVia, TASKS, taskNamed, transformNamed } from '../../core/streams/registry';
import { hintOf } from '../../core/streams/source';
import { fieldsOf, type Recipe, withoutSecrets } from '../../core/streams/spec';
import { FieldInputs } from '../../ui/streams/FieldInputs';
import { startJobs } from '../../ui/streams/start-jobs';
import { Warnings } from '../../ui/streams/Warnings';
import { useAttempt } from '../../ui/use-attempt';
import type { ViewProps } from '../tab';
import { MoreOptions } from './MoreOptions';
import { type Picked, SourcePicker, sourcesOf } from './SourcePicker';

const UNKNOWN: Hint = { name: '', mimeType: null };

function hintFor(picked: Picked, pageUrl: string | undefined): Hint {
  try {
    const [first] = sourcesOf(picked, pageUrl);
    return first ? hintOf(first) : UNKNOWN;
  } catch {
    // The address is still being typed, and starting the job says what is wrong with it.
    return UNKNOWN;
  }
}

/** Only the choices that are in plain sight: the first task, and its main options. */
function withoutFolded({ tasks, options = {} }: KeptJobForm['chosen']): KeptJobForm['chosen'] {
  const fields = fieldsOf({ via: [], tasks: tasks?.slice(0, 1) ?? Object.keys(TASKS) });
  const shown = Object.entries(options).filter(([name]) => fields[name] && isMain(fields[name]));
  return { ...(tasks && { tasks: tasks.slice(0, 1) }), options: Object.fromEntries(shown) };
}

interface Props extends ViewProps {
  form: KeptJobForm;
  onChange(form: KeptJobForm): void;
  files: File[];
  onFiles(files: File[]): void;
}

export function JobForm({ tab, form, onChange, files, onFiles }: Props): JSX.Element {
  const { addresses, chosen, more } = form;
  const picked = { addresses, files };
  const setPicked = (next: Picked): void => {
    onFiles(next.files);
    onChange({ ...form, addresses: next.addresses, ...(form.used && { chosen: withoutFolded(chosen), used: false }) });
  };
  const [attempt, outcome] = useAttempt();

  const hint = hintFor(picked, tab.url);
  const offered = offeredTasks(hint);
  const tasks = chosen.tasks ?? offered.slice(0, 1);
  const [main = ''] = tasks;
  const recipe: Recipe = { tasks, via: chosen.via ?? suggestedVia(main, hint), options: chosen.options ?? {} };
  const choose = (change: Partial<Recipe>): void => onChange({ ...form, chosen: { ...chosen, ...change } });
  const fields = fieldsOf(recipe);
  // Whatever will change the job is named, also while its controls are folded away.
  const folded = [
    ...recipe.via.map((name) => transformNamed(name).title),
    ...tasks.slice(1).map((name) => taskNamed(name).title),
    ...Object.entries(fields).flatMap(([name, field]) => (!isMain(field) && recipe.options[name] ? field.label : [])),
  ];

  function start(event: Event): void {
    event.preventDefault();
    void attempt(async () => {
      const spec = { ...recipe, sources: sourcesOf(picked, tab.url) };
      await startJobs(spec, tab.id);
      // Keys and passwords go with the job, and stay nowhere else.
      onChange({ ...form, more: false, used: true, chosen: { ...chosen, options: withoutSecrets(spec).options } });
    });
  }

  return (
    <form class="stack" aria-label="New job" onSubmit={start}>
      <SourcePicker picked={picked} wanted={taskNamed(main).reads === 'pair' ? 2 : 1} onChange={setPicked} />
      <div class="row stream-choices">
        {[...new Set([...offered, ...(more ? Object.keys(TASKS) : [main])])].map((name) => (
          <button
            key={name}
            type="button"
            class="button small"
            title={taskNamed(name).summary}
            aria-pressed={name === main}
            onClick={() => choose({ tasks: [name] })}
          >
            {taskNamed(name).title}
          </button>
        ))}
      </div>
      <FieldInputs
        fields={fieldsOf({ via: [], tasks })}
        only={isMain}
        options={recipe.options}
        onChange={(options) => choose({ options })}
      />
      <Warnings recipe={recipe} />
      <div class="stream-line stream-start">
        <button type="submit" class="button primary">
          Start
        </button>
        <span class="muted ellipsis">{folded.length > 0 && `With ${folded.join(', ')}`}</span>
        <button
          type="button"
          class="button quiet"
          aria-expanded={more}
          onClick={() => onChange({ ...form, more: !more })}
        >
          {more ? 'Fewer options' : 'More tasks and options'}
        </button>
      </div>
      {outcome}
      {more && (
        <MoreOptions
          recipe={recipe}
          onChange={(change) => onChange({ ...form, used: false, chosen: { ...chosen, ...change } })}
        />
      )}
    </form>
  );
}
