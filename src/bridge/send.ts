import browser from 'webextension-polyfill';
import type { Outcome } from './messages/define';
import type { Answer, Messages, Payload } from './messages/map';

function unwrap<Value>(outcome: unknown): Value {
  const answer = outcome as Outcome<Value> | null | undefined;
  if (!answer) throw new Error('Weighbridge did not answer. Try again, or reload the extension.');
  if (!answer.ok) throw new Error(answer.message);
  return answer.value;
}

/** Sends a message to whichever extension context serves it. A handler's error is thrown here. */
export const send = async <Type extends keyof Messages>(type: Type, payload: Payload<Type>): Promise<Answer<Type>> =>
  unwrap(await browser.runtime.sendMessage({ type, payload }));
