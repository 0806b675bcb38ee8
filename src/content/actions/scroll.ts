import { formatCount } from '../../core/units';
import { unshadowed } from '../../core/values/unshadowed';
import type { Action } from './action';
import { allElements } from './elements';

const MAX_SCREENS = 100;
const MAX_MS = 20_000;
const STEP_MS = 100;
const QUIET_MS = 1000;

/** The document, or in an app with a fixed frame the largest part that scrolls. */
function scroller(): Element {
  const root = document.scrollingElement ?? document.documentElement;
  const overflows = (element: Element): boolean => element.scrollHeight > element.clientHeight + 1;
  if (overflows(root)) return root;
  const area = (element: Element): number => element.clientWidth * element.clientHeight;
  const parts = allElements().filter(
    (element) => overflows(element) && /auto|scroll/.test(getComputedStyle(element).overflowY),
  );
  return unshadowed(parts.sort((a, b) => area(b) - area(a))[0] ?? root);
}

export const scroll: Action = async ({ sleep, progress }, timeoutMs) => {
  const target = scroller();
  const start = target.scrollTop;
  // The other half is left for the downloads to finish.
  const deadline = performance.now() + Math.min(MAX_MS, timeoutMs / 2);
  let activeAt = performance.now();
  const observer = new PerformanceObserver(() => {
    activeAt = performance.now();
  });
  observer.observe({ type: 'resource' });
  let screens = 0;
  let movedAt = activeAt;
  try {
    while (screens < MAX_SCREENS && performance.now() < Math.min(deadline, activeAt + QUIET_MS)) {
      const before = target.scrollTop;
      target.scrollBy({ top: target.clientHeight, behavior: 'instant' });
      if (target.scrollTop > before) {
        activeAt = movedAt = performance.now();
        progress(`Scrolled ${formatCount(++screens, 'screen')}`);
      }
      await sleep(STEP_MS);
    }
  } finally {
    observer.disconnect();
    target.scrollTo({ top: start, behavior: 'instant' });
  }
  const reachedEnd = screens < MAX_SCREENS && performance.now() - movedAt >= QUIET_MS;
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
