import { restriction } from '../core/restricted';
import { type Pace, pool } from '../core/scripts/pool';
import { runAction } from './actions';
import type { FrameResult, Script, ScriptOptions } from './types';

export interface ListedTab {
  id: number;
  title: string;
  /** Why Chrome keeps scripts out of it, or `null`. */
  forbidden: string | null;
}

interface StartingTab {
  windowId: number;
  url: string | undefined;
  incognito: boolean;
}

/** A title that several tabs share gets the tab's place in front, where no ellipsis hides it, and its address behind. */
function distinctTitle({ title, url, index }: chrome.tabs.Tab, all: chrome.tabs.Tab[]): string {
  const name = title || url;
  if (!name) return `Tab ${index + 1}`;
  if (all.filter((each) => (each.title || each.url) === name).length === 1) return name;
  const address = URL.parse(url ?? '');
  return `Tab ${index + 1}: ${name}${address && title ? ` · ${address.host}${address.pathname}` : ''}`;
}

/** The tabs of a window or of a site, discarded and restricted ones included. Incognito and ordinary tabs never mix. */
export async function listTabs(origin: StartingTab, scope: 'window' | 'site'): Promise<ListedTab[]> {
  let tabs = await chrome.tabs.query(scope === 'window' ? { windowId: origin.windowId } : {});
  if (scope === 'site') {
    const { siteOf } = await import('../core/report/party');
    const site = siteOf(origin.url ?? '');
    tabs = tabs.filter(({ url = '', incognito }) => site && incognito === origin.incognito && siteOf(url) === site);
  }
  return tabs.flatMap((tab) =>
    tab.id === undefined ? [] : { id: tab.id, title: distinctTitle(tab, tabs), forbidden: restriction(tab.url) },
  );
}

/** Runs in several tabs at a pace. Once cancelled, the tabs that are left are reported without waiting their turn. */
export async function runInTabs(
  tabIds: readonly number[],
  script: Script,
  pace: Pace,
  options: ScriptOptions,
): Promise<void> {
  const runs = new Map<number, Promise<FrameResult[]>>();
  const runOnce = (tabId: number): Promise<FrameResult[]> => {
    const run = runs.get(tabId) ?? runScript(tabId, script, options);
    runs.set(tabId, run);
    return run;
  };
  await pool(tabIds, pace, runOnce, options.signal).catch((error: unknown) => {
    if (!options.signal?.aborted) throw error;
    return Promise.all(tabIds.map(runOnce));
  });
}

/** The one runner behind the popup and the command. The parser and the snippet routes load with the first snippet. */
export async function runScript(tabId: number, script: Script, options: ScriptOptions): Promise<FrameResult[]> {
  if ('action' in script) return runAction(tabId, script.action, options);
  const { runSnippet } = await import('./snippets');
  return runSnippet(tabId, script.code, script.world, options);
}
