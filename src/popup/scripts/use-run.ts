import { useRef, useState } from 'preact/hooks';
import { messageOf } from '../../core/errors';
import { type ListedTab, listTabs, runInTabs } from '../../script-runner/runner';
import type { FrameState, Script } from '../../script-runner/types';
import { DEFAULT_TIMEOUT_MS } from '../../script-runner/types';
import type { Tab } from '../tab';

export const SCOPES = {
  frame: 'This page',
  frames: 'This page and its frames',
  window: 'Tabs in this window',
  site: 'Tabs of this site',
} as const;

/** Where and how a script runs. It is never saved, so that a later run cannot reach other tabs by surprise. */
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

export interface TabRun extends ListedTab {
  /** By frame id. Empty until the tab's turn has come. */
  frames: Map<number, FrameState>;
}

export interface Run {
  id: string;
  script: Script;
  tabs: TabRun[];
  running: boolean;
  /** Why nothing could run at all. */
  error: string | null;
  cancel(): void;
}

async function chosenTabs(tab: Tab, { scope, skipped }: ScriptTarget): Promise<ListedTab[]> {
  if (!spansTabs(scope)) return [{ id: tab.id, title: tab.title }];
  const tabs = (await listTabs(tab, scope)).filter(({ id }) => !skipped.includes(id));
  if (!tabs.length) throw new Error('No tab is chosen. Tick at least one under Options.');
  return tabs;
}

/** The latest run, which changes in place as results arrive, and the function that replaces it with a new one. */
export function useRun(tab: Tab, target: ScriptTarget): [Run | null, (script: Script) => Promise<void>] {
  const latest = useRef<Run | null>(null);
  const [, setVersion] = useState(0);
  const redraw = (): void => setVersion((version) => version + 1);

  async function start(script: Script): Promise<void> {
    latest.current?.cancel();
    const controller = new AbortController();
    const run: Run = {
      id: crypto.randomUUID(),
      script,
      tabs: [],
      running: true,
      error: null,
      cancel: () => controller.abort(),
    };
    latest.current = run;
    redraw();
    try {
      run.tabs = (await chosenTabs(tab, target)).map((each) => ({ ...each, frames: new Map() }));
      await runInTabs(
        run.tabs.map(({ id }) => id),
        script,
        target,
        {
          allFrames: target.scope === 'frames',
          timeoutMs: target.timeoutSeconds * 1000,
          signal: controller.signal,
          onChange(state) {
            run.tabs.find(({ id }) => id === state.tabId)?.frames.set(state.frameId, state);
            redraw();
          },
        },
      );
    } catch (error) {
      run.error = messageOf(error);
    }
    run.running = false;
    redraw();
  }
  return [latest.current, start];
}
