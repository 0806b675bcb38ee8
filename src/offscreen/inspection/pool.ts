import type { Measurement, Subject } from '../../core/inspect/measure';
import { workerPool } from '../worker-pool';

export const WORKERS = Math.max(2, Math.min(4, navigator.hardwareConcurrency - 1));

export const measureInWorker = workerPool<Subject, Measurement>({
  start: () => new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' }),
  size: WORKERS,
  timeoutMs: 90_000,
});
