// Frames that `webNavigation` does not list: `blob:` and `javascript:` ones, and those that have no document of their
// own yet, because they are lazy or their server has not answered.
import { sleep } from '../core/sleep';
import { formatDuration } from '../core/units';
import { type Frame, RunError } from './types';

const LOOK_AGAIN_MS = 200;
/** A lazy frame loads only when it is scrolled to, so waiting out a long timeout would gain nothing. */
const MAX_WAIT_MS = 5000;

/** An injection into all frames reaches them, or their empty placeholders. A placeholder gets no `documentId`. */
export async function unlistedFrames(
  tabId: number,
  known: readonly Frame[],
  timeoutMs: number,
  signal?: AbortSignal,
): Promise<Frame[]> {
  const listing = chrome.scripting.executeScript({
    target: { tabId, allFrames: true },
    injectImmediately: true,
    func: async () => {
      const source = frameElement?.getAttribute('src')?.trim();
      const waiting = location.href === 'about:blank' && source && !/^(javascript|about):/i.test(source);
      return { loaded: !waiting, url: waiting ? (URL.parse(source, document.baseURI)?.href ?? source) : location.href };
    },
  });
  // One blocked frame holds up the whole listing.
  const found = await Promise.race([listing, sleep(Math.min(timeoutMs, MAX_WAIT_MS), signal)]).catch(() => []);
  return (found ?? []).flatMap(({ frameId, documentId, result }): Frame[] => {
    if (known.some((frame) => frame.frameId === frameId)) return [];
    return [{ tabId, frameId, url: result?.url ?? '', ...(result?.loaded && { documentId, unlisted: true }) }];
  });
}

/** The frame with its document, once it has one. */
export async function whenLoaded(frame: Frame, timeoutMs: number, signal?: AbortSignal): Promise<Frame> {
  if (frame.documentId) return frame;
  const waitMs = Math.min(timeoutMs, MAX_WAIT_MS);
  const deadline = Date.now() + waitMs;
  while (Date.now() < deadline) {
    if (signal?.aborted) throw new RunError('AbortError', 'The script was cancelled.');
    // The frame is not there yet, and the deadline ends the wait.
    const now = await chrome.webNavigation.getFrame({ tabId: frame.tabId, frameId: frame.frameId }).catch(() => null);
    if (now) return { ...frame, url: now.url, documentId: now.documentId };
    await sleep(LOOK_AGAIN_MS);
  }
  throw new RunError(
    'TimeoutError',
    `Timed out after ${formatDuration(waitMs)} waiting for this frame to load. If it is lazy, scroll to it and run again.`,
  );
}
