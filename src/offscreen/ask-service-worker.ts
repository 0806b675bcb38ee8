import type { jobSupportMessages } from '../bridge/messages/jobs';
import type { Answer, MessagePayload } from '../bridge/messages/map';
import { send } from '../bridge/send';
import { sleep } from '../core/sleep';

const TRIES = 4;

/** Asks the service worker for something, and asks again if it was stopped before it could answer. */
export async function askServiceWorker<Type extends keyof typeof jobSupportMessages>(
  type: Type,
  payload: MessagePayload<Type>,
): Promise<Answer<Type>> {
  for (let tries = 1; ; tries++) {
    try {
      return await send(type, payload);
    } catch (error) {
      if (tries === TRIES) throw error;
      await sleep(50 * tries);
    }
  }
}
