// Runs in every frame from document_start, so it imports nothing of size. It passes on Resource Timing entries.

import type { Payload } from '../bridge/messages/map';
import { OWN_TRAFFIC_PREFIX } from '../bridge/own-traffic-prefix';
import type { Outcome } from '../core/errors';
import type { Timing } from '../core/weight/recording/observations';

const DELAY_MS = 200;
/** Each batch takes processor time from the page, so while it loads they wait this much longer, or for its load event. */
const LOADING_MS = 800;
const BATCH_SIZE = 1000;
const TRIES = 5;

function timingOf(entry: PerformanceResourceTiming & { deliveryType?: string }): Timing {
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
    if (orEvent) addEventListener(orEvent, resolve, { once: true });
  });
}

function observe(): () => boolean {
  const { runtime } = chrome;
  const queue: Timing[] = [];
  let batch = 0;
  let sending = false;
  let wanted = true;

  async function sendBatch(): Promise<void> {
    // Numbered by the clock, so that a script injected later into the same document carries on from this one.
    batch = Math.max(batch + 1, Date.now());
    const payload: Payload<'weight.timings'> = { batch, top: window === top, timings: queue.splice(0, BATCH_SIZE) };
    // The service worker may be stopped before it has stored a batch.
    for (let tries = 0; tries < TRIES && runtime.id; tries++) {
      const outcome: Outcome<boolean> | null = await runtime
        .sendMessage({ type: 'weight.timings', payload })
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
      }
    }
    if (!sending && queue.length > 0) void sendSoon();
  }

  async function sendSoon(): Promise<void> {
    sending = true;
    if (document.readyState !== 'complete') await wait(LOADING_MS, 'load');
    await wait(DELAY_MS);
    while (wanted && queue.length > 0) await sendBatch();
    sending = false;
  }

  const observer = new PerformanceObserver((list) => take(list.getEntries()));
  observer.observe({ type: 'resource', buffered: true });
  // An observer would get the document's own entry only after the load event, which may never come.
  const takeDocument = (): void => take(performance.getEntriesByType('navigation'));
  if (document.readyState === 'loading') document.addEventListener('readystatechange', takeDocument, { once: true });
  else takeDocument();
  addEventListener('pagehide', () => {
    take(observer.takeRecords());
    if (wanted && queue.length > 0) void sendBatch();
  });
  return () => wanted && Boolean(runtime.id);
}

// It is also injected into tabs that were open first, where it may be running already.
const world = globalThis as { timingIsObserved?: () => boolean };
if (!world.timingIsObserved?.()) world.timingIsObserved = observe();
