import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { messageOf } from '../../core/errors';
import { type ListedTab, listTabs, runInTabs } from '../../script-runner/runner';
import type { FrameState, Script } from '../../script-runner/types';
import { DEFAULT_TIMEOUT_MS } from '../../script-runner/types';
import { useKept } from '../../ui/use-kept';
import type { Tab } from '../tab';

export const SCOPES = {
  frame: 'This page',
  frames: 'This page and its frames',
  window: 'Tabs in this window',
  site: 'Tabs of this site',
} as const;

/** Where and how a script runs. It lasts as long as its window, and is never saved with a snippet. */
export interface ScriptTarget {
  scope: keyof typeof SCOPES;
  /** Tabs of the scope that the user has unticked. */
  skipped: readonly number[];
  timeoutSeconds: number;
  limit: number;
  intervalMs: number;
}

export const DEFAULT_TARGET: ScriptTarget = {
  scope: 'frame',
  skipped: [],
  timeoutSeconds: DEFAULT_TIMEOUT_MS / 1000,
  limit: 4,
  intervalMs: 0,
};

export const spansTabs = (scope: ScriptTarget['scope']): scope is 'window' | 'site' =>
  scope === 'window' || scope === 'site';

export interface TabRun extends Pick<ListedTab, 'id' | 'title'> {
  /** In the order in which they began. Empty until the tab's turn has come. */
  frames: FrameState[];
}

export interface Run {
  id: string;
  script: Script;
  target: ScriptTarget;
  tabs: TabRun[];
  running: boolean;
  /** Why nothing could run at all. */
  error: string | null;
}

/** Session storage is small, and the recorders need most of it. */
const KEPT_CHARACTERS = 500_000;

async function chosenTabs(tab: Tab, { scope, skipped }: ScriptTarget): Promise<TabRun[]> {
  const listed = spansTabs(scope) ? await listTabs(tab, scope) : [{ ...tab, forbidden: null }];
  const tabs = listed.filter(({ id, forbidden }) => !spansTabs(scope) || !(forbidden || skipped.includes(id)));
  if (!tabs.length) throw new Error('No tab is chosen. Tick at least one under Options.');
  return tabs.map(({ id, title }) => ({ id, title, frames: [] }));
}

/** A result that is too large to keep is left out as if it had not come yet, so the next popup asks the page for it. */
function keptForm(run: Run): string {
  const text = JSON.stringify(run);
  if (text.length <= KEPT_CHARACTERS) return text;
  const tabs = run.tabs.map((tab) => ({
    ...tab,
    frames: tab.frames.map((frame) => ({ ...frame, ending: null, logs: [] })),
  }));
  return JSON.stringify({ ...run, tabs, running: true });
}

const hasEnded = ({ frames }: TabRun): boolean => frames.length > 0 && frames.every(({ ending }) => ending);

export interface Runner {
  /** The latest run, which changes in place as results arrive. `undefined` until the kept one has been read. */
  run: Run | null | undefined;
  start(script: Script, target: ScriptTarget): void;
  cancel(): void;
}

export function useRun(tab: Tab): Runner {
  const [kept, keep] = useKept('run', '');
  const latest = useRef<{ run: Run; controller: AbortController } | null>(null);
  const ownText = useRef('');
  const [, setVersion] = useState(0);

  function show(run: Run, worthKeeping = true): void {
    if (latest.current?.run !== run) return;
    if (worthKeeping) {
      ownText.current = keptForm(run);
      keep(ownText.current);
    }
    setVersion((version) => version + 1);
  }

  async function follow(run: Run, signal: AbortSignal, rejoin: boolean): Promise<void> {
    const { id, script, target } = run;
    function onChange(state: FrameState): void {
      const frames = run.tabs.find((each) => each.id === state.tabId)?.frames ?? [];
      const index = frames.findIndex(({ frameId }) => frameId === state.frameId);
      // A result that came before the popup closed stands.
      if (rejoin && frames[index]?.ending) return;
      frames[index < 0 ? frames.length : index] = state;
      show(run, state.ending !== null);
    }
    try {
      if (!rejoin) run.tabs = await chosenTabs(tab, target);
      show(run);
      const tabIds = run.tabs.flatMap((each) => (hasEnded(each) && target.scope !== 'frames' ? [] : each.id));
      const options = {
        id,
        rejoin,
        signal,
        onChange,
        allFrames: target.scope === 'frames',
        timeoutMs: target.timeoutSeconds * 1000,
      };
      await runInTabs(tabIds, script, rejoin ? { limit: Number.POSITIVE_INFINITY } : target, options);
    } catch (error) {
      run.error = messageOf(error);
    }
    run.running = false;
    show(run);
  }

  function replaceWith(run: Run, rejoin: boolean): void {
    latest.current?.controller.abort();
    const controller = new AbortController();
    latest.current = { run, controller };
    show(run, false);
    if (!run.running) return;
    // Whoever follows a run holds its lock, so the side panel takes over only once the popup has closed.
    const { signal } = controller;
    // It rejects when a newer run aborts the wait. `follow` shows the run's own errors.
    navigator.locks.request(`script-run:${run.id}`, { signal }, () => follow(run, signal, rejoin)).catch(() => {});
  }

  useLayoutEffect(() => {
    if (kept && kept !== ownText.current) replaceWith(JSON.parse(kept), true);
  }, [kept]);

  return {
    run: latest.current?.run ?? (kept === '' ? null : undefined),
    start: (script, target) =>
      replaceWith({ id: crypto.randomUUID(), script, target, tabs: [], running: true, error: null }, false),
    cancel: () => latest.current?.controller.abort(),
  };
}
