// Frames that have no document of their own yet: lazy ones, and those whose server has not answered.
import { sleep } from '../../core/sleep';
import { formatDuration } from '../../core/units';
import { type Frame, RunError } from './run';
import { within } from './within';

const LISTING_MS = 1000;
const LOOK_AGAIN_MS = 200;
/** A lazy frame loads only when it is scrolled to, so waiting out a long timeout would gain nothing. */
const MAX_WAIT_MS = 5000;

/** `webNavigation` does not list them, but an injection into all frames reaches their empty placeholders. */
export async function pendingFrames(tabId: number, known: readonly Frame[]): Promise<Frame[]> {
  const listing = chrome.scripting.executeScript({
    target: { tabId, allFrames: true },
    injectImmediately: true,
    func: async () => frameElement?.getAttribute('src') ?? location.href,
  });
  return (
    await within(
      LISTING_MS,
      listing.catch(() => []),
      [],
    )
  )
    .filter(({ frameId }) => !known.some((frame) => frame.frameId === frameId))
    .map(({ frameId, result = '' }) => ({ tabId, frameId, url: URL.parse(result, known[0]?.url)?.href ?? result }));
}

/** The frame with its document, once it has one. */
export async function whenLoaded(frame: Frame, timeoutMs: number, signal?: AbortSignal): Promise<Frame> {
  const waitMs = Math.min(timeoutMs, MAX_WAIT_MS);
  const deadline = Date.now() + waitMs;
  while (Date.now() < deadline) {
    if (signal?.aborted) throw new RunError('AbortError', 'The script was cancelled.');
    const now = await chrome.webNavigation.getFrame({ tabId: frame.tabId, frameId: frame.frameId }).catch(() => null);
    if (now) return { ...frame, url: now.url, documentId: now.documentId };
    await sleep(LOOK_AGAIN_MS);
  }
  throw new RunError(
    'TimeoutError',
    `Timed out after ${formatDuration(waitMs)} waiting for this frame to load. If it is lazy, scroll to it and run again.`,
  );
}
