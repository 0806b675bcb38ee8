import { withDebugger } from '../../bridge/debugger-lease';
import { messageOf } from '../../core/errors';
import { logged } from '../../core/log';
import { inFrame } from '../inject';
import { RunError, type ScriptRoute } from '../types';
import { commandsTo, FrameFinder, type ProtocolFrame } from './debugger-frames';
import { FrameLease } from './frame-lease';

const WAY_ON = 'With “Allow User Scripts” turned on in Weighbridge’s details, snippets need no debugger.';
const DETACHED =
  'The debugger was detached before the script finished: its bar was closed, or Chrome stopped the extension’s worker. Run it again.';

/** The page's own world has no id without `Runtime.enable`, but a node resolves into it. */
async function mainWorld({ debuggee, contextId }: ProtocolFrame, objectGroup: string): Promise<{ objectId?: string }> {
  const { result } = await commandsTo(debuggee)('Runtime.evaluate', {
    expression: 'document',
    contextId,
    objectGroup,
  });
  const { node } = await commandsTo(debuggee)('DOM.describeNode', {
    objectId: result.objectId,
  });
  const { object } = await commandsTo(debuggee)('DOM.resolveNode', {
    backendNodeId: node.backendNodeId,
    objectGroup,
  });
  return { objectId: object.objectId };
}

async function evaluate(
  place: ProtocolFrame,
  source: string,
  world: 'main' | 'isolated',
  signal: AbortSignal,
): Promise<unknown> {
  const objectGroup = crypto.randomUUID();
  try {
    const where = world === 'main' ? await mainWorld(place, objectGroup) : { executionContextId: place.contextId };
    signal.throwIfAborted();
    const { result } = await commandsTo(place.debuggee)('Runtime.callFunctionOn', {
      ...where,
      // An arrow function, so that `this` is the window on both routes.
      functionDeclaration: `() => ${source}`,
      awaitPromise: true,
    });
    // The runtime catches what the snippet throws, so an exception here is the page's doing, and counts as no answer.
    return result.value;
  } catch (error) {
    throw /detached|not attached/i.test(messageOf(error)) ? new Error(DETACHED) : error;
  } finally {
    commandsTo(place.debuggee)('Runtime.releaseObjectGroup', { objectGroup }).catch(
      logged('Releasing a snippet’s objects'),
    );
  }
}

/** Snippets where user scripts are not allowed. The debugger ignores the page's CSP, and needs no switch. */
export function debuggerRoute(
  tabId: number,
  source: string,
  world: 'main' | 'isolated',
  allFrames: boolean,
): ScriptRoute {
  const closed = new AbortController();
  const lease = new FrameLease();
  const finder = new FrameFinder(lease, closed.signal);
  let attached: Promise<void> | undefined;
  const attach = (): Promise<void> =>
    new Promise((resolve, reject) => {
      withDebugger(tabId, async () => {
        if (closed.signal.aborted) return;
        const released = new Promise((release) => closed.signal.addEventListener('abort', release));
        finder.search({ tabId }, allFrames).then(resolve, reject);
        await released;
      }).catch((error: unknown) => reject(new RunError('UnavailableError', `${messageOf(error)} ${WAY_ON}`)));
    });
  return {
    name: 'debugger',
    async start({ frame, signal }) {
      // The debugger knows nothing of the site access that the user has granted, so an injection asks first.
      await inFrame(frame, async () => {});
      signal.throwIfAborted();
      attached ??= attach();
      const [place] = await Promise.all([finder.locate(frame), attached]);
      return place && evaluate(place, source, world, signal);
    },
    close() {
      closed.abort();
      return lease.close();
    },
  };
}
