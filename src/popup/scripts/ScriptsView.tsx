import './scripts.css';
import type { JSX } from 'preact';
import { restriction } from '../../core/restricted';
import { ACTION_NAMES, ACTIONS, type ActionName } from '../../core/scripts/actions';
import { lineOf } from '../../core/scripts/source';
import type { Script } from '../../script-runner/types';
import { EmptyState } from '../../ui/EmptyState';
import { lazy } from '../../ui/lazy';
import { Notice } from '../../ui/Notice';
import { useKept } from '../../ui/use-kept';
import type { ViewProps } from '../tab';
import { Results } from './results/Results';
import { useDraft } from './snippets/use-draft';
import { TargetOptions } from './TargetOptions';
import { useOutdated } from './use-outdated';
import { DEFAULT_TARGET, type Run, SCOPES, type ScriptTarget, spansTabs, useRun } from './use-run';

const SnippetPane = lazy(async () => (await import('./snippets/SnippetPane')).SnippetPane);

/** The line at which the last run failed, for as long as the code has not changed. */
function failedLine(run: Run | null, code: string): number | null {
  if (!run || !('code' in run.script) || run.script.code !== code) return null;
  const ending = run.tabs[0]?.frames.find(({ frameId }) => frameId === 0)?.ending;
  return ending && !ending.ok ? lineOf(ending.error) : null;
}

export function ScriptsView({ tab }: ViewProps): JSX.Element {
  const [target, setTarget] = useKept('script-target', DEFAULT_TARGET);
  const [showOptions, setShowOptions] = useKept('script-options', false);
  const { draft, change, problem } = useDraft(tab.incognito);
  const runner = useRun(tab);
  const { run } = runner;
  const outdated = useOutdated(run, tab, draft, target);
  if (!draft || !target || showOptions === undefined || run === undefined) return <div aria-busy="true" />;

  const inWorker = draft.showing && draft.world === 'worker';
  const scope = inWorker ? 'frame' : target.scope;
  const start = (script: Script): void => runner.start(script, { ...target, scope });
  const choose = (chosen: ScriptTarget['scope']): void => {
    setTarget({ ...target, scope: chosen, skipped: [] });
    if (spansTabs(chosen)) setShowOptions(true);
  };
  // Chrome also hides the URL of a site that the user has not allowed, which only a run can tell apart.
  const reason = tab.url
    ? restriction(tab.url)
    : 'Chrome keeps extensions out of its own pages, and of sites that you have not allowed.';
  const blocked = !inWorker && !spansTabs(scope) && reason;
  // An action's table under the editor would pass for the snippet's result, but Cancel must stay in reach.
  const resultShows = run?.running || (run && 'code' in run.script) === draft.showing;

  return (
    <div class="stack scripts">
      <div class="row script-bar">
        <fieldset class="script-switch" aria-label="Kind of script">
          {[false, true].map((showing) => (
            <button
              key={showing}
              type="button"
              aria-pressed={draft.showing === showing}
              onClick={() => change({ showing })}
            >
              {showing ? 'Snippet' : 'Actions'}
            </button>
          ))}
        </fieldset>
        <select
          aria-label="Run in"
          value={scope}
          disabled={inWorker}
          onChange={(event) => choose(event.currentTarget.value as ScriptTarget['scope'])}
        >
          {Object.entries(SCOPES).map(([value, title]) => (
            <option key={value} value={value}>
              {inWorker ? 'Outside the page' : title}
            </option>
          ))}
        </select>
        <button
          type="button"
          class="button quiet small"
          aria-expanded={showOptions}
          onClick={() => setShowOptions(!showOptions)}
        >
          Options
        </button>
      </div>
      {showOptions && (
        <TargetOptions
          tab={tab}
          target={{ ...target, scope }}
          onChange={(next) => setTarget({ ...next, scope: target.scope })}
        />
      )}
      {problem && <Notice tone="warn">{problem}</Notice>}
      {draft.showing ? (
        <SnippetPane draft={draft} failedLine={failedLine(run, draft.code)} onChange={change} onRun={start} />
      ) : (
        <ActionList
          current={run && 'action' in run.script ? run.script.action : null}
          onRun={(action) => start({ action })}
        />
      )}
      {run && resultShows ? (
        <Results run={run} outdated={outdated} currentTabId={tab.id} onCancel={runner.cancel} />
      ) : blocked ? (
        <EmptyState title="Scripts cannot run here" text={blocked} />
      ) : (
        !draft.showing && (
          <EmptyState title="Ask the page a question" text="Choose an action, or write a snippet of your own." />
        )
      )}
    </div>
  );
}

interface ActionListProps {
  /** The action whose result is showing. */
  current: ActionName | null;
  onRun(action: ActionName): void;
}

function ActionList({ current, onRun }: ActionListProps): JSX.Element {
  return (
    <div class="script-actions">
      {ACTION_NAMES.map((name) => (
        <button
          key={name}
          type="button"
          title={ACTIONS[name].description}
          aria-current={name === current}
          onClick={() => onRun(name)}
        >
          {ACTIONS[name].title}
        </button>
      ))}
    </div>
  );
}
