import { sleep } from '../sleep';

export interface Pace {
  limit: number;
  /** The least time between two starts. */
  intervalMs?: number;
}

/**
 * Maps items with at most `limit` calls under way, and keeps their order. After a failure no more calls start.
 * It runs in pages, which may have replaced `Array.from` or `Promise.all`, so it is written with syntax alone.
 */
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
  let lastTurn: Promise<void> | undefined;
  let startedAt = intervalMs && Date.now();
  const takeTurn = async (before: Promise<void> | undefined): Promise<void> => {
    await before;
    await sleep(Math.max(0, startedAt + intervalMs - Date.now()), signal);
    startedAt = Date.now();
  };
  const work = async (): Promise<void> => {
    while (next < list.length) {
      const index = next++;
      if (intervalMs && index > 0) {
        lastTurn = takeTurn(lastTurn);
        await lastTurn;
      }
      if (signal?.aborted) throw signal.reason;
      if (failed) return;
      results[index] = await call(list[index] as Item, index);
    }
  };
  return new Promise((resolve, reject) => {
    let lanes = 1;
    const leave = (): void => {
      if (--lanes === 0) resolve(results);
    };
    const lane = async (): Promise<void> => {
      try {
        await work();
        leave();
      } catch (error) {
        failed = true;
        reject(error);
      }
    };
    for (let count = 1; count <= limit && count <= list.length; count++) {
      lanes++;
      void lane();
    }
    leave();
  });
}
