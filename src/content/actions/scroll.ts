import { formatCount } from '../../core/units';
import type { Action } from './action';
import { findScrollers, type Scroller } from './scrollers';

const MAX_SCREENS = 100;
const MAX_MS = 30_000;
const POLL_MS = 50;
/** Many loaders act only when scrolling has paused, most of them after 100 to 250 ms. */
const PAUSE_MS = 300;
/** How long a picture that is in view and has not been asked for is waited for. */
const PATIENCE_MS = 1500;
/** After so many waits in vain, the page's empty pictures are taken to stay empty. */
const MAX_VAIN_WAITS = 2;
const QUIET_MS = 1000;
const LOCKED =
  'A dialog, or the page’s own styles, lock the page against scrolling. Close the dialog first, by hand or in an earlier step.';

/** A pane moves once half of what can show of it does, as it would under the pointer. */
function isInView({ box }: Scroller): boolean {
  if (box === document.scrollingElement) return true;
  const { top, bottom, height } = box.getBoundingClientRect();
  return Math.min(bottom, innerHeight) - Math.max(top, 0) >= Math.min(height, innerHeight) / 2;
}

/** Scrolls the first that has further to go by one screen, and answers whether any had. */
function moveOn(scrollers: Scroller[], starts: Map<Element, number>): boolean {
  return scrollers.filter(isInView).some(({ element }) => {
    const before = element.scrollTop;
    if (!starts.has(element)) starts.set(element, before);
    element.scrollBy({ top: Math.min(element.clientHeight, innerHeight), behavior: 'instant' });
    return element.scrollTop > before;
  });
}

/** Whether a picture in view still has no address, or only a placeholder beside the one that a loader will give it. */
const awaitsLoader = (): boolean =>
  [...document.images].some((image) => {
    const hasAddress =
      (image.src || image.srcset || image.currentSrc) && !(image.src.startsWith('data:') && image.dataset.src);
    const { top, bottom, width } = hasAddress ? new DOMRect() : image.getBoundingClientRect();
    return width > 0 && bottom > 0 && top < innerHeight;
  });

export const scroll: Action = async ({ sleep, progress }, timeoutMs) => {
  let { scrollers, locked } = findScrollers();
  if (locked) throw new Error(LOCKED);
  const starts = new Map<Element, number>();
  // The other half is left for the downloads to finish.
  const deadline = performance.now() + Math.min(MAX_MS, timeoutMs / 2);
  let activeAt = performance.now();
  const observer = new PerformanceObserver(() => {
    activeAt = performance.now();
  });
  observer.observe({ type: 'resource' });
  let screens = 0;
  let vainWaits = 0;
  let reachedEnd = false;
  async function letLoadersAct(): Promise<void> {
    const until = performance.now() + PATIENCE_MS;
    await sleep(PAUSE_MS);
    if (vainWaits >= MAX_VAIN_WAITS) return;
    while (awaitsLoader() && performance.now() < until) await sleep(POLL_MS);
    vainWaits = awaitsLoader() ? vainWaits + 1 : 0;
  }
  try {
    while (screens < MAX_SCREENS && performance.now() < deadline) {
      if (moveOn(scrollers, starts)) {
        progress(`Scrolled ${formatCount(++screens, 'screen')}`);
        await letLoadersAct();
        activeAt = performance.now();
        continue;
      }
      reachedEnd = performance.now() - activeAt >= QUIET_MS;
      if (reachedEnd) break;
      // What was loaded may have made a pane scroll, and a dialog may have opened on the way.
      await sleep(PAUSE_MS);
      ({ scrollers, locked } = findScrollers());
      if (locked) throw new Error(LOCKED);
    }
  } finally {
    observer.disconnect();
    for (const [element, top] of starts) element.scrollTo({ top, behavior: 'instant' });
  }
  const distance = formatCount(screens, 'screen');
  const hidden = document.hidden ? ' The tab was in the background, where Chrome puts off lazy loading.' : '';
  return {
    summary: `Scrolled ${distance}`,
    note: `${reachedEnd ? `Reached the end after ${distance}.` : `Stopped after ${distance}; the page may go on.`}${hidden}`,
    reachedEnd,
    screens,
    columns: [],
    rows: [],
  };
};
