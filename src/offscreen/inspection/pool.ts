import pLimit from 'p-limit';
import { type Outcome, unwrap } from '../../core/errors';
import type { Measurement, Subject } from '../../core/inspect/measure';

export const WORKERS = Math.max(2, Math.min(4, navigator.hardwareConcurrency - 1));
/** A file can be made to keep a parser busy without end. */
const TIMEOUT_MS = 90_000;
/** A worker never gives back the memory that a large file took, so idle ones are ended. */
const IDLE_MS = 5000;

const inTurn = pLimit(WORKERS);
const idle = new Map<Worker, ReturnType<typeof setTimeout>>();

function takeWorker(): Worker {
  for (const [worker, timer] of idle) {
    clearTimeout(timer);
    idle.delete(worker);
    return worker;
  }
  return new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
}

function giveBack(worker: Worker): void {
  const end = (): void => {
    idle.delete(worker);
    worker.terminate();
  };
  idle.set(worker, setTimeout(end, IDLE_MS));
}

/** Measures a body in the next free worker. An abort ends that worker at once, wherever it is in its work. */
export const measureInWorker = (subject: Subject, signal: AbortSignal): Promise<Measurement> =>
  inTurn(async () => {
    signal.throwIfAborted();
    const worker = takeWorker();
    const { promise, resolve, reject } = Promise.withResolvers<Outcome<Measurement>>();
    const abort = (): void => reject(signal.reason);
    const timer = setTimeout(() => reject(new Error(`It took longer than ${TIMEOUT_MS / 1000} s.`)), TIMEOUT_MS);
    signal.addEventListener('abort', abort);
    worker.onmessage = ({ data }: MessageEvent<Outcome<Measurement>>) => resolve(data);
    worker.onerror = ({ message = 'The worker did not start.' }) => reject(new Error(message));
    worker.postMessage(subject);
    const outcome = await promise
      .catch((error: unknown) => {
        worker.terminate();
        throw error;
      })
      .finally(() => {
        clearTimeout(timer);
        signal.removeEventListener('abort', abort);
      });
    giveBack(worker);
    return unwrap(outcome);
  });
