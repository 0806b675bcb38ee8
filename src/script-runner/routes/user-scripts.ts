import { inFrame, targetOf } from '../inject';
import type { ScriptRoute } from '../types';

/** Whether the user has turned on "Allow User Scripts". The API can stay defined after they turn it off, but throws. */
export async function userScriptsAllowed(): Promise<boolean> {
  try {
    await chrome.userScripts.getScripts();
    return true;
  } catch {
    // That it throws is the answer.
    return false;
  }
}

/** The user scripts' world has no `chrome.runtime` messaging unless it is configured to, which we never do. */
export const userScriptsRoute = (source: string, world: 'main' | 'isolated'): ScriptRoute => ({
  name: 'userScripts',
  async start({ frame, signal }) {
    // An injection cannot be taken back, so a blocked frame would run a snippet long after it was cancelled.
    await inFrame(frame, async () => {});
    signal.throwIfAborted();
    const [injection] = await chrome.userScripts.execute({
      target: targetOf(frame),
      injectImmediately: true,
      world: world === 'main' ? 'MAIN' : 'USER_SCRIPT',
      js: [{ code: source }],
    });
    if (injection?.error) throw new Error(injection.error);
    return injection?.result;
  },
});
