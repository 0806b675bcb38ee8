import './steps.css';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { send } from '../../bridge/send';
import { laterSteps, MAX_STEP_NAME } from '../../core/report/steps';
import type { Summary } from '../../core/report/summary';
import { totalText } from '../../core/report/words';
import type { Snippet } from '../../core/scripts/snippet';
import { formatCount } from '../../core/units';
import { snippetStore } from '../../script-runner/snippet-store';
import type { Script } from '../../script-runner/types';

/** The popup lists the load and this many of the latest steps. */
const MAX_LISTED = 5;

interface Props {
  tabId: number;
  summary: Summary;
  attempt(work: Promise<unknown>): void;
}

interface StepChoice {
  label: string;
  /** The step's name unless the user gives another. */
  name: string;
  script?: Script;
}

function NewStep({ tabId, summary, attempt, onDone }: Props & { onDone(): void }): JSX.Element {
  const [snippets, setSnippets] = useState<Snippet[]>([]);
  const [chosen, setChosen] = useState(0);
  const [name, setName] = useState('');
  const [running, setRunning] = useState(false);
  useEffect(() => attempt(snippetStore.read().then(setSnippets)), []);
  const choices: StepChoice[] = [
    { label: 'What I do next', name: `step ${laterSteps(summary).length + 1}` },
    { label: 'Scroll to the end', name: 'scroll', script: { action: 'scroll' } },
    // A snippet that runs in a worker has no page to act on.
    ...snippets.flatMap(({ name, code, world }) =>
      world === 'worker' ? [] : { label: name, name, script: { code, world } },
    ),
  ];
  const choice = choices[chosen] as StepChoice;

  async function start(): Promise<void> {
    const named = (name.trim() || choice.name).slice(0, MAX_STEP_NAME);
    setRunning(true);
    try {
      if (!choice.script) await send('weight.beginStep', { tabId, name: named, scripted: false });
      else await (await import('../../script-runner/run-step')).runStep(tabId, named, choice.script);
      onDone();
    } finally {
      setRunning(false);
    }
  }
  const submit = (event: Event): void => {
    event.preventDefault();
    attempt(start());
  };

  return (
    <form class="new-step" onSubmit={submit}>
      <select
        aria-label="What the step does"
        disabled={running}
        onChange={({ currentTarget }) => setChosen(currentTarget.selectedIndex)}
      >
        {choices.map(({ label }) => (
          <option key={label}>{label}</option>
        ))}
      </select>
      <input
        type="text"
        aria-label="Name of the step"
        placeholder={choice.name}
        maxLength={MAX_STEP_NAME}
        disabled={running}
        onInput={({ currentTarget }) => setName(currentTarget.value)}
      />
      <button type="submit" class="button" disabled={running}>
        {running ? 'Running…' : choice.script ? 'Run step' : 'Start step'}
      </button>
    </form>
  );
}

export function Steps(props: Props): JSX.Element {
  const { steps = [], partial, cachedSteps } = props.summary;
  const [adding, setAdding] = useState(false);
  const listed = steps.filter((_, i) => i === 0 || i >= steps.length - MAX_LISTED);
  return (
    <section class="steps" aria-label="Steps">
      <div class="section-head">
        {steps.length > 1 && <h2>Steps</h2>}
        <button
          type="button"
          class={steps.length > 1 ? 'button quiet small' : 'button small'}
          aria-expanded={adding}
          onClick={() => setAdding(!adding)}
        >
          New step
        </button>
      </div>
      {steps.length > 1 && (
        <ol>
          {listed.map((step) => (
            <li key={step.name}>
              <span class="step-name" title={step.name}>
                {step.name}
              </span>
              <span class={step.error ? 'step-failed' : 'muted'}>
                {step.error ? 'failed' : formatCount(step.requests, 'request')}
                {cachedSteps?.names.includes(step.name) && ', cached'}
              </span>
              <span>{totalText({ totals: step, partial })}</span>
            </li>
          ))}
        </ol>
      )}
      {listed.length < steps.length && (
        <p class="muted">The report has {formatCount(steps.length - listed.length, 'earlier step')} too.</p>
      )}
      {adding && <NewStep {...props} onDone={() => setAdding(false)} />}
    </section>
  );
}
