import { isDocument } from '../protocol';
import type { Gatherer } from './define';

/** Enough to lead from an image's load back to the code that set it, through a wrapper's promises. */
const ASYNC_DEPTH = 4;

/**
 * Makes Chrome name the script behind a request that starts a moment after its call, as an image's does. The `Runtime`
 * domain can do that as well as `Debugger`, and never pauses the page. The answers arrive as the requests' initiators.
 */
export const callers: Gatherer = {
  adds: {},
  isIn: ({ requests }) => requests.some(({ initiator }) => initiator),
  whenMissing: 'Who asked for a request is known only in an exact recording.',
  start: (session) =>
    session.inEveryTarget(
      (target) =>
        isDocument(target) &&
        Promise.all([
          target.send('Runtime.enable'),
          target.send('Runtime.setAsyncCallStackDepth', { maxDepth: ASYNC_DEPTH }),
        ]),
      (target) => isDocument(target) && target.send('Runtime.disable'),
    ),
};
