import { launch } from '../../src/cli/browser/launch';
import { NO_TOOLBAR, TEST_FLAGS } from './chromium';
import { evaluatorOf } from './inspect-target';
import { messengerOf } from './messenger';
import { until } from './until';

/** A browser in which nothing is attached to the web pages, with one extension page for calling `chrome.*`. */
export async function launchUnattached(extension = 'dist') {
  const browser = await launch({
    headless: true,
    extension,
    flags: process.env.VITEST ? [...TEST_FLAGS, ...NO_TOOLBAR] : [],
  });
  const { protocol, extensionId } = browser;
  const url = `chrome-extension://${extensionId}/src/command-page/index.html`;
  const { targetId } = await protocol.send('Target.createTarget', { url });
  const { sessionId } = await protocol.send('Target.attachToTarget', { targetId, flatten: true });
  const evaluate = evaluatorOf((method, params) => protocol.send(method, params, sessionId));
  const send = messengerOf(evaluate);
  await until(() => send('weight.summary', { tabId: 0 }).catch(() => null));
  return { ...browser, evaluate, send };
}
