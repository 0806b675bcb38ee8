import type { Entry } from './entry';
import { hasFalseTimes, showsSizes, timingSaysCached } from './measure-live';
import type { Exchange, FrameTiming, WebRequestRecord } from './observations';
import { declaredLength } from './wire';

/** The page's clock and the browser's are compared through the wall clock, each rounded. */
export const CLOCK_TOLERANCE_MS = 50;

const timingQueue = (frameId: number, url: string): string => `timing ${frameId} ${url}`;
const wireQueue = (missing: string, { method, url }: Exchange): string => `${missing} ${method} ${url}`;

function queuesOf({ seen, timing, traced }: Entry): string[] {
  if (!seen) return traced?.alsoSeen ? [wireQueue('seen', traced)] : [];
  const queues = traced ? [] : [wireQueue('traced', seen)];
  // A worker's download has no timing in the page, whose own request for the same address is another row.
  if (!timing && !seen.redirectUrl && !seen.context.endsWith('worker'))
    queues.push(timingQueue(seen.frameId, seen.timingUrl));
  return queues;
}

/** 2 when the sizes agree, 1 when nothing contradicts, 0 when something does. */
function agreement(seen: WebRequestRecord, timing: FrameTiming): number {
  if (!showsSizes(timing)) return 2;
  if (!timing.viaWorker && timingSaysCached(timing) !== (seen.cached !== 'no')) return 0;
  const length = declaredLength(seen);
  return length === timing.encodedSize ? 2 : Number(length === null);
}

/** The sources share no request id, so entries queue by address until the other sources have spoken. */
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

  /** The oldest entry for the same exchange that `missing` has not reported yet. */
  lacking(missing: 'seen' | 'traced', exchange: Exchange): Entry | undefined {
    return this.#queues.get(wireQueue(missing, exchange))?.values().next().value;
  }

  lackingTiming(timing: FrameTiming): Entry | undefined {
    // A memory cache hit has a timing and no request, and must not take the place of a real one.
    const free = showsSizes(timing) && timing.transferSize === 0 && !timing.viaWorker;
    const earliest = hasFalseTimes(timing) ? 0 : timing.startedAt - CLOCK_TOLERANCE_MS;
    let best: Entry | undefined;
    let bestScore = free ? 0 : -1;
    for (const entry of this.#queues.get(timingQueue(timing.frameId, timing.url)) ?? []) {
      const seen = entry.seen as WebRequestRecord;
      if ((seen.respondedAt ?? seen.endedAt ?? 0) < earliest) continue;
      const score = agreement(seen, timing);
      if (score === 2) return entry;
      if (score > bestScore) [best, bestScore] = [entry, score];
    }
    return best;
  }
}
