// Runs in every frame from document_start, so it imports nothing of size. It passes on Resource Timing entries,
// and from the top frame the moments that can start a step.

import { OWN_TRAFFIC_PREFIX } from '../bridge/job-channels';
import type { MessagePayload } from '../bridge/messages/map';
import type { Timing } from '../core/counting/observations';
import type { Outcome } from '../core/errors';
import { readScreen } from '../core/report/conditions';
import { MAX_STEP_NAME } from '../core/report/steps';

const DELAY_MS = 200;
/** Each batch takes processor time from the page, so while it loads they wait this much longer, or for its load event. */
const LOADING_MS = 800;
const BATCH_SIZE = 1000;
const TRIES = 5;
/** A router fetches a route's code first and changes the address after, up to this long after the click. */
const ROUTE_AFTER_INPUT_MS = 10_000;
/** Scrolling, and any input after the first, starts a step only once the page has been quiet for this long. */
const QUIET_MS = 1000;
/** Clocks are read to the millisecond, and a request that follows at once must not seem to have come first. */
const LEAD_MS = 2;

type Mark = NonNullable<MessagePayload<'weight.timings'>['marks']>[number];
type TimingEntry = PerformanceResourceTiming & {
  deliveryType?: string;
  firstInterimResponseStart?: number;
  finalResponseHeadersStart?: number;
};

function aheadOf({
  entryType,
  deliveryType,
  firstInterimResponseStart,
  finalResponseHeadersStart,
  nextHopProtocol,
}: TimingEntry): Timing['ahead'] {
  if (entryType !== 'navigation' || window !== top) return undefined;
  if (deliveryType === 'navigational-prefetch') return 'prefetched';
  // A service worker's answer is timed as an interim one that no final one follows.
  const hinted = firstInterimResponseStart && finalResponseHeadersStart !== 0;
  // Chrome ignores Early Hints over HTTP/1.
  return hinted && !nextHopProtocol.startsWith('http/1') ? 'early-hints' : undefined;
}

function timingOf(entry: TimingEntry): Timing {
  const { startTime, responseStart, transferSize } = entry;
  return {
    url: entry.name,
    initiator: entry.initiatorType,
    // `timeOrigin` falls behind the wall clock while the computer sleeps.
    startedAt: Date.now() - performance.now() + startTime,
    waitMs: Math.max(0, responseStart - startTime),
    durationMs: Math.max(0, entry.responseEnd - startTime),
    transferSize,
    encodedSize: entry.encodedBodySize,
    decodedSize: entry.decodedBodySize,
    status: entry.responseStatus,
    protocol: entry.nextHopProtocol,
    fromCache: entry.deliveryType === 'cache',
    // An entry that hides its sizes hides `workerStart` too.
    viaWorker: entry.workerStart > 0 || (!responseStart && isControlled()),
    ahead: aheadOf(entry),
  };
}

function isControlled(): boolean {
  try {
    return Boolean(navigator.serviceWorker?.controller);
  } catch {
    // Sandboxed frames may not ask.
    return false;
  }
}

function wait(ms: number, orEvent?: 'load'): Promise<unknown> {
  return new Promise((resolve) => {
    setTimeout(resolve, ms);
    if (orEvent) addEventListener(orEvent, resolve);
  });
}

const isLoaded = (): boolean => document.readyState === 'complete';

/** The path, with the fragment where a router uses that. A query can hold secrets, and a plain anchor is no route. */
const routeName = (): string => location.pathname + (/^#[/!][^?&=]*/.exec(location.hash)?.[0] ?? '');

/**
 * Reports the user's first input after the load, each later one that follows quiet, and each route change, dated by the
 * input that led to it.
 */
function watchSteps(report: (mark: Mark) => void, lastTimingAt: () => number): void {
  const now = (): number => Date.now() - LEAD_MS;
  let route = routeName();
  let search = location.search;
  let inputAt = 0;
  let inputHasRouted = false;
  /** Of the last input that started a step. Unset until one has. */
  let wasWheel: boolean | undefined;

  function onInput({ type, isTrusted }: Event): void {
    // A user's click has been noted at its `pointerdown`. A script's has none.
    if (type === 'click' && (isTrusted || (now() - inputAt < QUIET_MS && !inputHasRouted))) return;
    const isQuiet = Date.now() - Math.max(lastTimingAt(), inputAt) >= QUIET_MS;
    const isWheel = type === 'wheel';
    if (!isWheel) [inputAt, inputHasRouted] = [now(), false];
    // Scrolling is one step, however often it pauses.
    const startsStep = isWheel ? isQuiet && !wasWheel : isQuiet || wasWheel === undefined;
    if (!isTrusted || !isLoaded() || !startsStep) return;
    wasWheel = isWheel;
    report({ kind: 'input', at: isWheel ? now() : inputAt });
  }
  for (const type of ['pointerdown', 'keydown', 'click', 'wheel']) {
    addEventListener(type, onInput, { capture: true, passive: true });
  }

  navigation.addEventListener('currententrychange', ({ navigationType }) => {
    const replaces = navigationType === 'replace';
    const changed = routeName() !== route || (!replaces && location.search !== search);
    [route, search] = [routeName(), location.search];
    const byInput = now() - inputAt < ROUTE_AFTER_INPUT_MS && (replaces || !inputHasRouted);
    // With no input, a router that tidies the address, or redirects while the page loads, is still loading it.
    if (!changed || !(byInput || (!replaces && isLoaded()))) return;
    if (!byInput) inputAt = now();
    inputHasRouted = true;
    report({ kind: 'route', at: inputAt, name: route.slice(0, MAX_STEP_NAME) });
  });
}

function observe(): () => boolean {
  const { runtime } = chrome;
  const queue: Timing[] = [];
  const marks: Mark[] = [];
  const isWaiting = (): boolean => queue.length + marks.length > 0;
  let lastTimingAt = 0;
  let batch = 0;
  let sending = false;
  let wanted = true;

  async function sendBatch(): Promise<void> {
    const screen = batch === 0 && window === top ? readScreen() : undefined;
    // Numbered by the clock, so that a script injected later into the same document carries on from this one.
    batch = Math.max(batch + 1, Date.now());
    const [timings, newMarks] = [queue.splice(0, BATCH_SIZE), marks.splice(0, BATCH_SIZE)];
    const payload: MessagePayload<'weight.timings'> = { batch, top: window === top, timings, marks: newMarks, screen };
    // The service worker may be stopped before it has stored a batch.
    for (let tries = 0; tries < TRIES && runtime.id; tries++) {
      const outcome: Outcome<boolean> | null = await runtime
        .sendMessage({ type: 'weight.timings', payload })
        // The batch is sent again, and a worker that lost one says that the count is partial.
        .catch(() => null);
      if (!outcome) continue;
      wanted = !outcome.ok || outcome.value;
      break;
    }
    if (!wanted || !runtime.id) observer.disconnect();
  }

  function take(entries: PerformanceEntryList): void {
    for (const entry of entries as PerformanceResourceTiming[]) {
      // A frame reports its own document, with sizes that its parent may not see.
      const framed = /^(i?frame|embed|object)$/.test(entry.initiatorType);
      if (!framed && /^https?:/.test(entry.name) && !entry.name.includes(OWN_TRAFFIC_PREFIX)) {
        queue.push(timingOf(entry));
        lastTimingAt = Date.now();
      }
    }
    if (!sending && isWaiting()) void sendSoon();
  }

  async function sendSoon(): Promise<void> {
    sending = true;
    if (!isLoaded()) await wait(LOADING_MS, 'load');
    await wait(DELAY_MS);
    while (wanted && isWaiting()) await sendBatch();
    sending = false;
  }

  const observer = new PerformanceObserver((list) => take(list.getEntries()));
  observer.observe({ type: 'resource', buffered: true });
  // An observer would get the document's own entry only after the load event, which may never come.
  const takeDocument = (): void => take(performance.getEntriesByType('navigation'));
  if (document.readyState === 'loading') document.addEventListener('readystatechange', takeDocument, { once: true });
  else takeDocument();
  if (window === top) {
    const report = (mark: Mark): void => {
      if (wanted) marks.push(mark);
      take([]);
    };
    watchSteps(report, () => lastTimingAt);
  }
  addEventListener('pagehide', () => {
    take(observer.takeRecords());
    if (wanted && isWaiting()) void sendBatch();
  });
  return () => wanted && Boolean(runtime.id);
}

// It is also injected into tabs that were open first, where it may be running already.
const world = globalThis as { timingIsObserved?: () => boolean };
if (!world.timingIsObserved?.()) world.timingIsObserved = observe();
