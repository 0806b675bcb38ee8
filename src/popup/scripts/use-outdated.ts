import { logged } from '../../core/log';
import type { Draft } from '../../script-runner/snippet-store';
import { useLoaded } from '../../ui/report/use-loaded';
import type { Tab } from '../tab';
import type { Run, ScriptTarget } from './use-run';

/** Whether the tab that the run began in shows another document now. */
async function hasLeft({ tabs }: Run, tabId: number): Promise<boolean> {
  const ranIn = tabs.find(({ id }) => id === tabId)?.frames.find(({ frameId }) => frameId === 0);
  // A script that ended because its page went away says so itself.
  if (!ranIn?.documentId || !ranIn.ending?.ok) return false;
  const shown = await chrome.webNavigation.getFrame({ tabId, frameId: 0 }).catch(logged('Finding the tab’s document'));
  return Boolean(shown && shown.documentId !== ranIn.documentId);
}

/** What has changed since a finished run, so that its result is no longer the answer to what is on screen. */
export function useOutdated(
  run: Run | null | undefined,
  tab: Tab,
  draft: Draft | null,
  target: ScriptTarget | undefined,
): string | null {
  const left = useLoaded(
    async () => (run && (await hasLeft(run, tab.id)) ? run.id : null),
    [run?.id, run?.running, tab],
  );
  if (!run || run.running || !draft || !target) return null;
  const { script } = run;
  if ('code' in script && script.code !== draft.code) return 'the code';
  if ('code' in script && script.world !== draft.world) return 'the world';
  if ('code' in script && script.world === 'worker') return null;
  if (run.target.scope !== target.scope || String(run.target.skipped) !== String(target.skipped))
    return 'where it runs';
  return left.value === run.id ? 'the page' : null;
}
