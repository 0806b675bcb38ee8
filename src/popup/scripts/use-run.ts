import { useRef, useState } from 'preact/hooks';
import { messageOf } from '../../core/errors';
import type { FrameState, Script } from '../../script-runner/run';
import { type ListedTab, listTabs, runInTabs } from '../../script-runner/tabs';
import type { Tab } from '../tab';
import { spansTabs, type Target } from './target';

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

async function chosenTabs(tab: Tab, { scope, skipped }: Target): Promise<ListedTab[]> {
  if (!spansTabs(scope)) return [{ id: tab.id, title: tab.title }];
  const tabs = (await listTabs(tab, scope)).filter(({ id }) => !skipped.includes(id));
  if (!tabs.length) throw new Error('No tab is chosen. Tick at least one under Options.');
  return tabs;
}

/** The latest run, which changes in place as results arrive, and the function that replaces it with a new one. */
export function useRun(tab: Tab, target: Target): [Run | null, (script: Script) => Promise<void>] {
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
