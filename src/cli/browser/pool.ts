// Works through a list with several browsers. Each has one page at a time, since tabs would share a cache.
import { readFileSync } from 'node:fs';
import { availableParallelism, totalmem } from 'node:os';
import { logged } from '../../core/log';
import { sleep } from '../../core/sleep';
import type { LaunchOptions } from './launch';
import { openSession, type Session } from './session';

export const MAX_JOBS = 64;
/** Much of a page's time is spent waiting for quiet. On two cores, four browsers were quicker than two or six. */
const JOBS_PER_CORE = 2;
/** The pages' own server has to bear the load too. */
const MAX_DEFAULT_JOBS = 8;
/** A browser with an ordinary page takes about half of this. */
const BYTES_PER_JOB = 1e9;
/** Starting a browser costs about as much as a page. */
const MIN_PAGES_PER_JOB = 2;
const PING_INTERVAL_MS = 5000;
const PING_TIMEOUT_MS = 30_000;

export interface Machine {
  cores: number;
  memoryBytes: number;
}

function readText(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    // Outside a container there is no such file, and no quota.
    return '';
  }
}

/** A container's share of the cores, which Node 20 does not take into account. Control groups have two layouts. */
export function coreQuota(folder = '/sys/fs/cgroup'): number {
  const first = (name: string): string => readText(`${folder}/cpu/cpu.cfs_${name}_us`).trim();
  const [quota, period] = (readText(`${folder}/cpu.max`) || `${first('quota')} ${first('period')}`).split(' ');
  const cores = Number(quota) / Number(period);
  return cores > 0 ? cores : Infinity;
}

const thisMachine = (): Machine => ({
  cores: Math.min(availableParallelism(), coreQuota()),
  memoryBytes: Math.min(totalmem(), process.constrainedMemory() || Infinity),
});

export function defaultJobs(pages: number, { cores, memoryBytes }: Machine = thisMachine()): number {
  const bearable = Math.floor(Math.min(cores * JOBS_PER_CORE, memoryBytes / BYTES_PER_JOB, MAX_DEFAULT_JOBS));
  return Math.max(1, Math.min(bearable, Math.ceil(pages / MIN_PAGES_PER_JOB)));
}

/** Whether the browser and the extension's page in it still answer. */
async function isAlive({ protocol, sessionId }: Session): Promise<boolean> {
  const answered = new AbortController();
  const ping = protocol.send('Runtime.evaluate', { expression: '0' }, sessionId).then(() => true);
  return Promise.race([ping, sleep(PING_TIMEOUT_MS, answered.signal).then(() => false)])
    .catch(logged('Asking whether the browser still answers', false))
    .finally(() => answered.abort());
}

/** A page's time limit is kept inside the browser, so a frozen browser would hold its page for ever. */
async function closeIfFrozen(session: Session, done: AbortSignal): Promise<void> {
  do await sleep(PING_INTERVAL_MS, done);
  while (await isAlive(session));
  await session.close();
}

export interface PoolOptions extends Omit<LaunchOptions, 'headless'> {
  /** How many browsers a list of this length gets. */
  jobs(items: number): number;
}

/**
 * Yields the outcome of `work` for each item, in the list's order. A browser that dies costs one item and is replaced.
 * The caller may add to `items` whenever it has been given an outcome.
 * It throws only when aborted, or when no browser starts at all. However it ends, every browser is gone by then.
 */
export async function* inBrowsers<Item, Result>(
  items: readonly Item[],
  work: (session: Session, item: Item) => Promise<Result>,
  { jobs, signal, ...launchOptions }: PoolOptions,
): AsyncGenerator<PromiseSettledResult<Result>> {
  const ended = new AbortController();
  const stop = signal ? AbortSignal.any([signal, ended.signal]) : ended.signal;
  const outcomes = new Map<number, PromiseSettledResult<Result>>();
  let taken = 0;
  const idle: (() => void)[] = [];
  const rouse = (): void => {
    for (const resume of idle.splice(0)) resume();
  };
  let started = false;
  let wake = (): void => {};

  async function worker(): Promise<void> {
    let session: Session | undefined;
    try {
      while (!stop.aborted) {
        if (taken === items.length) {
          // A page that is still being weighed may lead to more.
          await new Promise<void>((resume) => idle.push(resume));
          continue;
        }
        const i = taken++;
        const item = items[i] as Item;
        const done = new AbortController();
        try {
          // Each browser listens to a signal of its own, since Node warns of more than ten listeners on one.
          session ??= await openSession({ ...launchOptions, signal: AbortSignal.any([stop]) });
          started = true;
          // It rejects when the page is done, which is how the watch ends.
          closeIfFrozen(session, done.signal).catch(() => {});
          outcomes.set(i, { status: 'fulfilled', value: await work(session, item) });
        } catch (reason) {
          if (!started) ended.abort(reason);
          outcomes.set(i, { status: 'rejected', reason });
          if (session && !(await isAlive(session))) {
            await session.close();
            session = undefined;
          }
        }
        done.abort();
        wake();
      }
    } finally {
      await session?.close();
    }
  }

  stop.throwIfAborted();
  const workers: Promise<void>[] = [];
  try {
    for (const i of items.keys()) {
      rouse();
      while (workers.length < jobs(items.length) && taken < items.length) workers.push(worker());
      while (!outcomes.has(i) && !stop.aborted) await new Promise<void>((resolve) => (wake = resolve));
      stop.throwIfAborted();
      yield outcomes.get(i) as PromiseSettledResult<Result>;
      outcomes.delete(i);
    }
  } finally {
    ended.abort();
    rouse();
    await Promise.all(workers);
  }
}
