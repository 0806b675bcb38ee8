import type { FrameResult, RunOptions, Script } from './run';
import { runAction } from './run-action';

/** The one runner behind the popup and the command. The parser and the snippet routes load with the first snippet. */
export async function runScript(tabId: number, script: Script, options: RunOptions): Promise<FrameResult[]> {
  if ('action' in script) return runAction(tabId, script.action, options);
  const { runSnippet } = await import('./run-snippet');
  return runSnippet(tabId, script.code, script.world, options);
}
