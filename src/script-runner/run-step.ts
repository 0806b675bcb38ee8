import { stepLock } from '../bridge/messages/weight';
import { send } from '../bridge/send';
import { withoutSecrets } from '../core/report/safe-url';
import { runScript } from './runner';
import type { Script } from './types';

const MAX_ERROR_LENGTH = 500;

/** Runs a script as a step of the tab's report, and waits for quiet. Answers whether it went well; the report says why not. */
export function runStep(tabId: number, name: string, script: Script, timeoutMs?: number): Promise<boolean> {
  return navigator.locks.request(stepLock(tabId), async () => {
    await send('weight.beginStep', { tabId, name, scripted: true });
    const [result] = await runScript(tabId, script, { timeoutMs });
    const thrown = result && !result.ending.ok ? result.ending.error : undefined;
    // A script that follows a link ends with its document, and the step goes on in the next.
    const failure =
      thrown && thrown.name !== 'NavigationError' ? withoutSecrets(`${thrown.name}: ${thrown.message}`) : undefined;
    return (await send('weight.endStep', { tabId, error: failure?.slice(0, MAX_ERROR_LENGTH) })) === null;
  });
}
