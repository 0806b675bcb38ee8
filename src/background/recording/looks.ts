// When the gatherers look at a page whose recording stays open. Steps that are announced get their look from `steps.ts`.
import type { Page } from '../../core/counting/page';
import type { Rule } from '../../core/interception-rule';
import { sleep } from '../../core/sleep';

const POLL_MS = 300;
/** A look goes through all of a page's elements, so the page gets this many times as long to itself after each. */
const REST_FACTOR = 5;
const MAX_HOLD_MS = 3000;

/** A user's click is known only afterwards, so the page is looked at whenever it has changed and come to rest. */
export async function lookAfterEachChange(
  loadedPage: () => Page | undefined,
  look: () => Promise<unknown>,
  signal: AbortSignal,
): Promise<void> {
  let [seen, previous] = ['', ''];
  while (!signal.aborted) {
    await sleep(POLL_MS);
    const page = loadedPage();
    const now = page ? `${page.id} ${page.ledger.marks.length} ${page.ledger.entries.size}` : '';
    if (now && now === previous && now !== seen && !signal.aborted) {
      seen = now;
      const began = Date.now();
      await look();
      await sleep((Date.now() - began) * REST_FACTOR);
    }
    previous = now;
  }
}

/** Holds the request for the tab's next document until the one that is being left has been looked at. */
export const lookBeforeLeaving = (mainFrameId: string, look: () => Promise<unknown>): Rule => ({
  patterns: [{ resourceType: 'Document' }],
  async decide({ resourceType, frameId, redirectedRequestId }) {
    if (resourceType === 'Document' && frameId === mainFrameId && !redirectedRequestId)
      await Promise.race([look(), sleep(MAX_HOLD_MS)]);
    return undefined;
  },
});
