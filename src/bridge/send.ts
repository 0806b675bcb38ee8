import browser from 'webextension-polyfill';
import { type Outcome, unwrap } from '../core/errors';
import type { Answer, MessagePayload, Messages } from './messages/map';

/** Sends a message to whichever extension context serves it. A handler's error is thrown here. */
export async function send<Type extends keyof Messages>(
  type: Type,
  payload: MessagePayload<Type>,
): Promise<Answer<Type>> {
  const outcome: Outcome<Answer<Type>> | null | undefined = await browser.runtime.sendMessage({ type, payload });
  if (!outcome) throw new Error('Weighbridge did not answer. Try again, or reload the extension.');
  return unwrap(outcome);
}
