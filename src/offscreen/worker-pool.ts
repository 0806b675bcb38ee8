import pLimit from 'p-limit';
import { joinLog } from '../bridge/log';
import { untimed } from '../bridge/timed-load';
import { failureOf, type Outcome, unwrap } from '../core/errors';

/** A worker never gives back the memory that a large file took, so idle ones are ended. */
const IDLE_MS = 5000;

interface PoolSettings<Job> {
  start(): Worker;
  size: number;
  /** A file can be made to keep a parser busy without end. */
  timeoutMs: number;
  /** Whether the worker is ended after this job, for its memory. */
  isLast?(job: Job): boolean;
}

/** Gives a function that does a job in the next free worker. An abort ends that worker at once, wherever it is. */
export function workerPool<Job, Result>({
  start,
  size,
  timeoutMs,
  isLast,
}: PoolSettings<Job>): (job: Job, signal: AbortSignal) => Promise<Result> {
  const inTurn = pLimit(size);
  const idle = new Map<Worker, ReturnType<typeof setTimeout>>();

  function takeWorker(): Worker {
    for (const [worker, timer] of idle) {
      clearTimeout(timer);
      idle.delete(worker);
      return worker;
    }
    return start();
  }

  function giveBack(worker: Worker): void {
    const end = (): void => {
      idle.delete(worker);
      worker.terminate();
    };
    idle.set(worker, setTimeout(end, IDLE_MS));
  }

  return (job, signal) =>
    inTurn(() =>
      untimed(async () => {
        signal.throwIfAborted();
        const worker = takeWorker();
        const { promise, resolve, reject } = Promise.withResolvers<Outcome<Result>>();
        const abort = (): void => reject(signal.reason);
        const timer = setTimeout(() => reject(new Error(`It took longer than ${timeoutMs / 1000} s.`)), timeoutMs);
        signal.addEventListener('abort', abort);
        worker.onmessage = ({ data }: MessageEvent<Outcome<Result>>) => resolve(data);
        worker.onerror = ({ message = 'The worker did not start.' }) => reject(new Error(message));
        worker.postMessage(job);
        const outcome = await promise
          .catch((error: unknown) => {
            worker.terminate();
            throw error;
          })
          .finally(() => {
            clearTimeout(timer);
            signal.removeEventListener('abort', abort);
          });
        if (isLast?.(job)) worker.terminate();
        else giveBack(worker);
        return unwrap(outcome);
      }),
    );
}

/** The worker's side. */
export function doJobs<Job>(work: (job: Job) => Promise<unknown>): void {
  joinLog('worker');
  addEventListener('message', async ({ data }: MessageEvent<Job>) =>
    postMessage(await work(data).then((value): Outcome<unknown> => ({ ok: true, value }), failureOf)),
  );
}
