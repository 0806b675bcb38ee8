import type { BrowserContext } from '@playwright/test';
import type { Protocol } from 'devtools-protocol';
import { unwrap } from '../../core/errors';
import { sleep } from '../../core/sleep';
import type { Session } from '../browser/session';

export type CallDriver = Session['call'];

interface Reply {
  id: number;
  result?: Protocol.Runtime.EvaluateResponse;
  error?: { message: string };
}

const START_MS = 30_000;
const GONE: Omit<Reply, 'id'> = { error: { message: 'The browser was closed while a step was being weighed.' } };

/**
 * Loads the extension and opens the command's page as a hidden target. Playwright does not list that, so the test's
 * routes, init scripts, traces and screenshots never meet it.
 */
export async function openHiddenDriver(context: BrowserContext, extension: string): Promise<CallDriver> {
  const session = await context.browser()?.newBrowserCDPSession();
  if (!session) throw new Error('this Playwright is too old to reach its browser');
  const { id: extensionId } = await session.send('Extensions.loadUnpacked', { path: extension });
  const url = `chrome-extension://${extensionId}/src/command-page/index.html`;
  const { targetId } = await session.send('Target.createTarget', { url, hidden: true, background: true });
  // Playwright's sessions cannot address another by its id, so messages go inside its own.
  const { sessionId } = await session.send('Target.attachToTarget', { targetId, flatten: false });

  const waiting = new Map<number, (reply: Omit<Reply, 'id'>) => void>();
  session.on('Target.receivedMessageFromTarget', ({ message }) => {
    const reply: Reply = JSON.parse(message);
    waiting.get(reply.id)?.(reply);
  });
  context.on('close', () => {
    for (const answer of waiting.values()) answer(GONE);
  });
  let lastId = 0;
  async function evaluate(expression: string): Promise<Omit<Reply, 'id'>> {
    const id = ++lastId;
    const replied = new Promise<Omit<Reply, 'id'>>((resolve) => waiting.set(id, resolve));
    const message = JSON.stringify({ id, method: 'Runtime.evaluate', params: { expression, awaitPromise: true } });
    await session?.send('Target.sendMessageToTarget', { sessionId, message });
    return replied.finally(() => waiting.delete(id));
  }

  const deadline = Date.now() + START_MS;
  while ((await evaluate('typeof drive')).result?.result.value !== 'function') {
    if (Date.now() > deadline) throw new Error('its page did not open');
    await sleep(20);
  }
  return async (name, input) => {
    const { result, error } = await evaluate(
      `drive(...JSON.parse(${JSON.stringify(JSON.stringify([0, name, input]))}))`,
    );
    if (!result || result.exceptionDetails) throw new Error(error?.message ?? result?.exceptionDetails?.text);
    return unwrap<never>(JSON.parse(result.result.value));
  };
}
