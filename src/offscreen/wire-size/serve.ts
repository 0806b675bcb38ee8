// Brotli at its best takes seconds for a bundle, so it runs in a worker.
import { QUEUE_IN_USE } from '../../bridge/job-channels';
import { wireSizeMessages } from '../../bridge/messages/wire-size';
import { serve } from '../../bridge/serve';
import { workerPool } from '../worker-pool';

const inWorker = workerPool({
  start: () => new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' }),
  size: 1,
  timeoutMs: 300_000,
});

export const compress = <Result>(job: unknown): Promise<Result> =>
  navigator.locks.request(QUEUE_IN_USE, { mode: 'shared' }, () =>
    inWorker(job, new AbortController().signal),
  ) as Promise<Result>;

export const serveWireSizes = (): void => serve(wireSizeMessages, { 'wire.learn': compress, 'wire.size': compress });
