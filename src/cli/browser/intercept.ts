import type { Rule } from '../../core/interception-rule';
import { Interceptor } from '../../core/interceptor';
import { logged } from '../../core/log';
import type { SendCommand } from '../../core/protocol';
import type { Protocol } from './protocol';

/**
 * Runs a rule that holds secrets, which never enter the extension, on the command's own connection. Without `sessionId`
 * it covers every page, frame and worker, the extension's included. Answers with the function that ends it.
 */
export async function intercept(protocol: Protocol, rule: Rule, sessionId?: string): Promise<() => Promise<void>> {
  const send = ((method: 'Fetch.enable', params: object = {}) =>
    protocol.send(method, params, sessionId)) as SendCommand;
  const interceptor = new Interceptor(() => [send]);
  const stops = [
    protocol.on('Fetch.requestPaused', (paused, from) => from === sessionId && interceptor.onPaused(paused, send)),
    protocol.on(
      'Fetch.authRequired',
      (prompt, from) => from === sessionId && interceptor.onPasswordPrompt(prompt, send),
    ),
  ];
  await interceptor.add(rule);
  return async () => {
    await interceptor.remove(rule).catch(logged('Ending the interception'));
    for (const stop of stops) stop();
  };
}
