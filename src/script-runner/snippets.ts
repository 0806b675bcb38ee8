import { compile } from '../core/scripts/compile';
import type { World } from '../core/scripts/snippet';
import { snippetSource, withSnippetLines } from '../core/scripts/source';
import { refuse, runInFrames } from './all-frames';
import { bundleText } from './inject';
import { debuggerRoute } from './routes/debugger';
import { userScriptsAllowed, userScriptsRoute } from './routes/user-scripts';
import { workerRoute } from './routes/worker';
import { DEFAULT_TIMEOUT_MS, type FrameResult, type ScriptOptions, type ScriptRoute } from './types';

/** Runs the user's code in a tab, or beside it in a worker. Gives a value or an error for each frame, and never throws. */
export async function runSnippet(
  tabId: number,
  code: string,
  world: World,
  options: ScriptOptions = {},
): Promise<FrameResult[]> {
  const compiled = compile(code);
  if (!compiled.ok) return refuse(tabId, compiled.error, options);
  const { allFrames = false, timeoutMs = DEFAULT_TIMEOUT_MS } = options;
  const route = async (id: string): Promise<ScriptRoute> => {
    const runtime = await bundleText(world === 'worker' ? 'src/sandbox/snippet-worker.js' : 'src/content/snippet.js');
    const source = snippetSource(compiled.program, runtime, id, timeoutMs);
    if (world === 'worker') return workerRoute(source);
    return (await userScriptsAllowed())
      ? userScriptsRoute(source, world)
      : debuggerRoute(tabId, source, world, allFrames);
  };
  return runInFrames(tabId, options, {
    route,
    needsPage: world !== 'worker',
    canRejoin: world !== 'worker',
    finish: (ending) =>
      ending.ok ? ending : { ok: false, error: withSnippetLines(ending.error, compiled.program.code) },
  });
}
