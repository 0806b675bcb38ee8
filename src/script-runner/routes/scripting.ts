import type { ActionName } from '../../core/scripts/actions';
import { inFrame, injectRuntime } from '../inject';
import type { Route } from '../run';

/** Built-in actions: the bundled runtime, then a small async function that calls into it. */
export const scriptingRoute = (action: ActionName, id: string, timeoutMs: number): Route => ({
  name: 'scripting',
  async start({ frame, signal }) {
    await injectRuntime(frame);
    signal.throwIfAborted();
    return inFrame(frame, async (...args) => globalThis.weighbridgeRuntime.run(...args), action, id, timeoutMs);
  },
});
