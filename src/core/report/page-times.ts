/** When a page painted and loaded, as the page itself saw it. */

/** The times of one load, since its navigation began. `null` is what had not happened, or happened out of sight. */
export interface PageTimes {
  fcpMs: number | null;
  lcpMs: number | null;
  loadMs: number | null;
  /** The element of the largest paint, such as `img#hero`. `null` once it has left the page. */
  lcpElement: string | null;
  /** Its image or poster. `null` for text, and for an image that is inline. */
  lcpUrl: string | null;
}

/** Runs in the page's top frame, and may be sent there as text. It reads what Chrome has kept, and leaves nothing behind. */
export function readPageTimes(): PageTimes {
  const [navigation] = performance.getEntriesByType('navigation') as (PerformanceNavigationTiming & {
    activationStart?: number;
  })[];
  // A prerendered page counts from the moment at which it was opened.
  const start = navigation?.activationStart ?? 0;
  const since = (time: number | undefined): number | null => (time ? Math.max(0, Math.round(time - start)) : null);
  const hidden = performance
    .getEntriesByType('visibility-state')
    .find(({ name, startTime }) => name === 'hidden' && startTime >= start);
  // A paint that had to wait for its tab to be shown says nothing about the page.
  const inView = ({ startTime }: PerformanceEntry): boolean => !hidden || startTime < hidden.startTime;
  // Only an observer is given these entries.
  const observer = new PerformanceObserver(() => {});
  observer.observe({ type: 'largest-contentful-paint', buffered: true });
  const candidates = observer.takeRecords() as LargestContentfulPaint[];
  observer.disconnect();
  // A page that was hidden while it loaded may have had a larger paint still to come.
  const wasWatched = !hidden || (navigation?.loadEventStart || Infinity) < hidden.startTime;
  const largest = wasWatched ? candidates.findLast(inView) : undefined;
  const element = largest?.element;
  const [id, className] = [element?.getAttribute('id'), element?.classList[0]];
  const name = element && element.localName + (id ? `#${id}` : className ? `.${className}` : '');
  return {
    fcpMs: since(performance.getEntriesByName('first-contentful-paint', 'paint').find(inView)?.startTime),
    lcpMs: since(largest?.startTime),
    loadMs: since(navigation?.loadEventStart),
    lcpElement: name ? name.slice(0, 100) : null,
    lcpUrl: largest && /^https?:/.test(largest.url) ? largest.url : null,
  };
}
