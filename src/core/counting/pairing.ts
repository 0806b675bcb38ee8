import { declaredLength } from '../report/headers';
import type { Entry } from './entry';
import type { Exchange, FrameTiming, WebRequestRecord } from './observations';
import { hasFalseTimes, showsSizes, timingSaysCached } from './size-live';

/** The page's clock and the browser's are compared through the wall clock, each rounded. */
export const CLOCK_TOLERANCE_MS = 50;

/**
 * What an entry waits for: a source that has not reported it, a prerender that will take over its prefetch, or an
 * exchange of `webRequest` records with an entry whose two sources disagree in the opposite way.
 */
type Wait = 'webRecord' | 'debuggerRecord' | 'prerender' | 'has-a-download' | 'lacks-a-download';

const timingQueue = (frameId: number, url: string): string => `timing ${frameId} ${url}`;
const addressQueue = (wait: Wait, { method, url }: Exchange): string => `${wait} ${method} ${url}`;

/** Set when the debugger and `webRequest` disagree on whether the request was downloaded. */
function disagreement({ webRecord, debuggerRecord }: Entry): 'has-a-download' | 'lacks-a-download' | undefined {
  if (!debuggerRecord?.reachesWebRequest || debuggerRecord.earlyHint) return undefined;
  const { evidence, cache, minimumBytes } = debuggerRecord.size;
  if (webRecord?.cached === 'no' && webRecord.status !== null) {
    return evidence === 'no-transfer' ? 'has-a-download' : undefined;
  }
  return cache === 'network' && minimumBytes > 0 ? 'lacks-a-download' : undefined;
}

function queuesOf(entry: Entry): string[] {
  const { webRecord, timing, debuggerRecord } = entry;
  // A prerendered page's request is a copy of an entry that is paired in that page's own ledger.
  if (webRecord?.purpose === 'prerender') return [];
  const waits: (Wait | false | undefined)[] = [
    !webRecord && debuggerRecord?.reachesWebRequest && 'webRecord',
    webRecord && !debuggerRecord && 'debuggerRecord',
    webRecord?.purpose === 'prefetch' && 'prerender',
    disagreement(entry),
  ];
  const queues = waits.flatMap((wait) => (wait ? addressQueue(wait, (debuggerRecord ?? webRecord) as Exchange) : []));
  // A worker's download has no timing in the page, whose own request for the same address is another row.
  if (webRecord && !timing && !webRecord.redirectUrl && !webRecord.purpose && !webRecord.context.endsWith('worker')) {
    queues.push(timingQueue(webRecord.frameId, webRecord.timingUrl));
  }
  return queues;
}

/** 2 when the sizes agree, 1 when nothing contradicts, 0 when something does. */
function agreement(record: WebRequestRecord, timing: FrameTiming): number {
  if (!showsSizes(timing)) return 2;
  if (!timing.viaWorker && timingSaysCached(timing) !== (record.cached !== 'no')) return 0;
  const length = declaredLength(record);
  return length === timing.encodedSize ? 2 : Number(length === null);
}

/** The sources share no request id, so entries queue by address until the other sources have reported them. */
export class Pairing {
  readonly #queues = new Map<string, Set<Entry>>();

  add(entry: Entry): void {
    for (const name of queuesOf(entry)) this.#queues.set(name, (this.#queues.get(name) ?? new Set()).add(entry));
  }

  remove(entry: Entry): void {
    for (const name of queuesOf(entry)) {
      const queue = this.#queues.get(name);
      if (queue?.delete(entry) && queue.size === 0) this.#queues.delete(name);
    }
  }

  /** The entry for the same method and address that has waited longest. */
  waitingFor(wait: Wait, exchange: Exchange): Entry | undefined {
    return this.#queues.get(addressQueue(wait, exchange))?.values().next().value;
  }

  /** Requests for one address pair in order of arrival, which can match a cache hit with a download. Finds the other. */
  crossedWith(entry: Entry): Entry | undefined {
    const own = disagreement(entry);
    const opposite = own === 'has-a-download' ? 'lacks-a-download' : 'has-a-download';
    return own && this.waitingFor(opposite, entry.debuggerRecord as Exchange);
  }

  waitingForTiming(timing: FrameTiming): Entry | undefined {
    // A memory cache hit has a timing and no request, and must not take the place of a real one.
    const free = showsSizes(timing) && timing.transferSize === 0 && !timing.viaWorker;
    const earliest = hasFalseTimes(timing) ? 0 : timing.startedAt - CLOCK_TOLERANCE_MS;
    const queue = this.#queues.get(timingQueue(timing.frameId, timing.url)) ?? [];
    let best: Entry | undefined;
    let bestScore = free ? 0 : -1;
    // Where a document was asked for twice, the second answer is the one that the frame shows.
    for (const entry of timing.initiator === 'navigation' ? [...queue].reverse() : queue) {
      const record = entry.webRecord as WebRequestRecord;
      if ((record.respondedAt ?? record.endedAt ?? 0) < earliest) continue;
      if (timing.initiator === 'navigation' && record.kind === 'xmlhttprequest') continue;
      const score = agreement(record, timing);
      if (score === 2) return entry;
      if (score > bestScore) [best, bestScore] = [entry, score];
    }
    return best;
  }
}
