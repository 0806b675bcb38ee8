import { type Shift, worstBurst } from '../../core/scripts/layout-shift';
import { type ActionRow, column } from '../../core/scripts/table';
import { formatDuration } from '../../core/units';
import { type Action, navigationTiming } from './action';
import { nameElement } from './elements';

/** A paint is reported some frames after the load event, so a page that has only just loaded gets this long. */
const SETTLE_MS = 1000;

/** Where "good" ends and "poor" begins. */
const THRESHOLDS = { LCP: [2500, 4000], CLS: [0.1, 0.25], FCP: [1800, 3000], TTFB: [800, 1800] } as const;

type ShiftEntry = Shift & { sources: { node: Node | null }[] };

/** Only an observer is given these entries. Taking its records at once leaves nothing behind in the page. */
function buffered<Entry>(type: string): Entry[] {
  const observer = new PerformanceObserver(() => {});
  observer.observe({ type, buffered: true });
  const entries = observer.takeRecords();
  observer.disconnect();
  return entries as Entry[];
}

function row(metric: keyof typeof THRESHOLDS, value: number | null, node?: Node | null): ActionRow {
  const [good, poor] = THRESHOLDS[metric];
  const element = node instanceof Element ? node : node?.parentElement;
  return {
    metric,
    value,
    unit: metric === 'CLS' ? 'score' : 'ms',
    rating: value === null ? null : value <= good ? 'good' : value <= poor ? 'needs work' : 'poor',
    element: element ? nameElement(element) : null,
  };
}

export const vitals: Action = async ({ sleep }) => {
  const navigation = navigationTiming();
  await sleep(Math.max(0, (navigation?.loadEventEnd ?? 0) + SETTLE_MS - performance.now()));
  const start: number = (navigation && Reflect.get(navigation, 'activationStart')) || 0;
  const since = (time: number | undefined): number | null => (time ? Math.max(0, Math.round(time - start)) : null);
  const hiddenAt = performance
    .getEntriesByType('visibility-state')
    .find(({ name, startTime }) => name === 'hidden' && startTime >= start);
  // A paint that had to wait for its tab to be shown says nothing about the page.
  const inView = ({ startTime }: PerformanceEntry): boolean => !hiddenAt || startTime < hiddenAt.startTime;
  const largest = buffered<LargestContentfulPaint>('largest-contentful-paint').findLast(inView);
  const first = performance.getEntriesByName('first-contentful-paint').find(inView);
  const { score, shifts } = worstBurst(buffered<ShiftEntry>('layout-shift'));
  const moved = shifts.toSorted((a, b) => b.value - a.value)[0]?.sources[0]?.node;
  const lcp = since(largest?.startTime);
  return {
    summary: first
      ? `LCP ${lcp === null ? 'unknown' : formatDuration(lcp)}, CLS ${score.toFixed(3)}`
      : 'No paint was timed',
    ...(!first && { note: 'The page is blank, or it loaded in the background. Reload it while it is in view.' }),
    columns: [
      column('metric', 'Metric'),
      column('element', 'Element', 'code'),
      column('rating', 'Rating'),
      column('value', 'Value', 'unit'),
    ],
    rows: [
      row('LCP', lcp, largest?.element),
      row('CLS', first ? score : null, moved),
      row('FCP', since(first?.startTime)),
      row('TTFB', since(navigation?.responseStart)),
    ],
  };
};
