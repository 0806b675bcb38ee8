import { QUEUE_IN_USE } from '../../src/bridge/job-channels';

/** Sends messages from the extension page in which `evaluate` runs code. A refusal or no answer is thrown. */
export const messengerOf =
  (evaluate) =>
  async (type, payload, { wakes = false } = {}) => {
    const outcome = await evaluate(
      // As in `askQueue`, the lock keeps the queue's document from closing between its waking and the message.
      (message) =>
        message.wakes
          ? navigator.locks.request(message.lock, { mode: 'shared' }, async () => {
              await chrome.runtime.sendMessage({ type: 'jobs.wake', payload: {} });
              return chrome.runtime.sendMessage(message.content);
            })
          : chrome.runtime.sendMessage(message.content),
      { content: { type, payload }, wakes, lock: QUEUE_IN_USE },
    );
    if (!outcome?.ok) throw new Error(outcome?.message ?? `Nothing answered ${type}`);
    return outcome.value;
  };
