import { sleep } from '../sleep';

export interface Pace {
  limit: number;
  /** The least time between two starts. */
  intervalMs?: number;
}

/** Maps items with at most `limit` calls under way, and keeps their order. After a failure no more calls start. */
export async function pool<Item, Result>(
  items: Iterable<Item>,
  { limit, intervalMs = 0 }: Pace,
  call: (item: Item, index: number) => Result | Promise<Result>,
  signal?: AbortSignal,
): Promise<Result[]> {
  if (!(limit >= 1)) throw new RangeError(`The limit of a pool must be 1 or more, not ${limit}.`);
  const list = [...items];
  const results: Result[] = [];
  let next = 0;
  let failed = false;
  // Each wait is reckoned from the start before it, so a late timer cannot bring two starts closer together.
  let turn = Promise.resolve();
  let startedAt = Date.now();
  const markStart = (): void => {
    startedAt = Date.now();
  };
  const lane = async (): Promise<void> => {
    while (next < list.length) {
      const index = next++;
      if (intervalMs && index > 0) {
        turn = turn.then(() => sleep(Math.max(0, startedAt + intervalMs - Date.now()), signal)).then(markStart);
        await turn;
      }
      signal?.throwIfAborted();
      if (failed) return;
      results[index] = await call(list[index] as Item, index);
    }
  };
  try {
    await Promise.all(Array.from({ length: Math.min(limit, list.length) }, lane));
  } finally {
    failed = true;
  }
  return results;
}
