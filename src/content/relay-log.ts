import { type Outcome, unwrap } from '../core/errors';
import { setLogWriter } from '../core/log';

const MAX_LENGTH = 10_000;
const MAX_UNANSWERED = 5;

/**
 * A content script cannot hear whether the log is on. So it sends its first swallowed errors to the service worker, and
 * goes on only if that answers that it is. In the page's own world there is nobody to send to.
 */
export function relayLog(): void {
  if (!globalThis.chrome?.runtime?.id) return;
  let allowance = MAX_UNANSWERED;
  setLogWriter(async (topic, message) => {
    if (topic !== 'swallowed' || allowance-- <= 0) return;
    try {
      const payload = { text: message.slice(0, MAX_LENGTH) };
      const outcome: Outcome<boolean> = await chrome.runtime.sendMessage({ type: 'log.swallowed', payload });
      allowance = unwrap(outcome) ? Number.POSITIVE_INFINITY : 0;
    } catch {
      // The extension was updated or turned off, and its log went with it.
      setLogWriter(null);
    }
  });
}
