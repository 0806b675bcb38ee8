import type { Measurement, Subject } from '../../core/inspect/measure';
import { workerPool } from '../worker-pool';

export const WORKERS = Math.max(2, Math.min(4, navigator.hardwareConcurrency - 1));

const inWorker = workerPool<Subject | null, Measurement>({
  start: () => new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' }),
  size: WORKERS,
  timeoutMs: 90_000,
});

export const measureInWorker: (subject: Subject, signal: AbortSignal) => Promise<Measurement> = inWorker;

export async function prepareWorkers(): Promise<void> {
  await Promise.all(Array.from({ length: WORKERS }, () => inWorker(null, new AbortController().signal)));
}
