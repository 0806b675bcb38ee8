import './results.css';
import type { JSX } from 'preact';
import type { FrameState } from '../../../script-runner/types';
import { Notice } from '../../../ui/Notice';
import type { Run } from '../use-run';
import { ActionResult } from './ActionResult';
import { ErrorResult } from './ErrorResult';
import { ValueResult } from './ValueResult';

function FrameContent({ state, isAction }: { state: FrameState; isAction: boolean }): JSX.Element {
  const { ending, progress, logs, durationMs } = state;
  return (
    <>
      {!ending ? (
        progress && <p class="muted">{progress.text}</p>
      ) : !ending.ok ? (
        <ErrorResult error={ending.error} />
      ) : isAction ? (
        <ActionResult value={ending.value} frame={state} />
      ) : (
        <ValueResult {...ending} durationMs={state.route === 'rejoin' ? null : durationMs} />
      )}
      {logs.length > 0 && (
        <ol class="result-console mono" aria-label="Console">
          {logs.map(({ level, text }, i) => (
            <li key={i} class={level}>
              {text}
            </li>
          ))}
        </ol>
      )}
    </>
  );
}

function DebuggerHint(): JSX.Element {
  const openDetails = (): unknown => chrome.tabs.create({ url: `chrome://extensions/?id=${chrome.runtime.id}` });
  return (
    <p class="muted result-hint">
      Snippets use the debugger, and Chrome shows a bar for that. To do without it, turn on “Allow User Scripts” in{' '}
      <button type="button" class="script-link" onClick={openDetails}>
        the extension’s details
      </button>
      .
    </p>
  );
}

/** The share of frames and tabs that have ended, or for a single frame what its script says. */
function fractionOf({ tabs }: Run): number | undefined {
  const states = tabs.flatMap(({ frames }) => (frames.length ? frames : [null]));
  if (states.length <= 1) return states[0]?.progress?.fraction ?? undefined;
  return states.filter((state) => state?.ending).length / states.length;
}

export function Results({
  run,
  outdated,
  currentTabId,
  onCancel,
}: {
  run: Run;
  /** What has changed since the run. */
  outdated: string | null;
  currentTabId: number;
  onCancel(): void;
}): JSX.Element {
  const { tabs, script, running, error } = run;
  const usedDebugger = tabs.some(({ frames }) => frames.some(({ route }) => route === 'debugger'));
  const fraction = fractionOf(run);
  return (
    <section class="results" aria-label="Result" aria-busy={running}>
      <span class="visually-hidden" role="status">
        {running ? 'Running' : 'Finished'}
      </span>
      {running && (
        <div class="result-head">
          <progress key={fraction === undefined} aria-label="Running" value={fraction} />
          <button type="button" class="button small" onClick={onCancel}>
            Cancel
          </button>
        </div>
      )}
      {outdated && <Notice>From an earlier run: {outdated} has changed since.</Notice>}
      {error && <Notice tone="bad">{error}</Notice>}
      {tabs.flatMap(({ id, title, frames }) =>
        frames
          .toSorted((a, b) => a.frameId - b.frameId)
          .map((state) => {
            const place = frames.length > 1 ? state.url : (tabs.length > 1 || id !== currentTabId) && title;
            return (
              <article key={`${run.id}:${id}:${state.frameId}`} class="result">
                {place && (
                  <p class="result-place ellipsis" title={state.url}>
                    {place}
                  </p>
                )}
                {place && !state.ending && !state.progress && <p class="muted">Running…</p>}
                <FrameContent state={state} isAction={'action' in script} />
              </article>
            );
          }),
      )}
      {usedDebugger && !running && <DebuggerHint />}
    </section>
  );
}
