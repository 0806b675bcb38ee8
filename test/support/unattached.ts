import { launch } from '../../src/cli/browser/launch';
import { until } from './until';

/** A browser in which nothing is attached to the web pages, with one extension page for calling `chrome.*`. */
export async function launchUnattached(extension = 'dist') {
  const browser = await launch({ headless: true, extension });
  const { protocol, extensionId } = browser;
  const url = `chrome-extension://${extensionId}/src/cli/driver/index.html`;
  const { targetId } = await protocol.send('Target.createTarget', { url });
  const { sessionId } = await protocol.send('Target.attachToTarget', { targetId, flatten: true });
  async function evaluate(code, argument) {
    const params = { expression: `(${code})(${JSON.stringify(argument)})`, awaitPromise: true, returnByValue: true };
    const { result, exceptionDetails } = await protocol.send('Runtime.evaluate', params, sessionId);
    if (exceptionDetails) throw new Error(result.description);
    return result.value;
  }
  const send = async (type, payload) =>
    (await evaluate((sent) => chrome.runtime.sendMessage(sent), { type, payload })).value;
  await until(() => send('weight.summary', { tabId: 0 }).catch(() => null));
  return { ...browser, evaluate, send };
}
