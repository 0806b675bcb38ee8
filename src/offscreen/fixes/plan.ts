/** Plans fixes with this document's workers. Load it with `import()`, since it brings the HTML parser along. */
import type { FixOptions } from '../../core/fixes/define';
import { type FixPlan, type Planning, planFixes } from '../../core/fixes/plan';
import type { FixJob } from '../../core/fixes/registry';
import type { SiteInput } from '../../core/fixes/site/site';
import { workerPool } from '../worker-pool';

/** Each worker that has encoded AVIF holds about 100 MB. */
const WORKERS = Math.min(8, navigator.hardwareConcurrency);
/** Of all the images in work at once, which take about 700 MB. A larger one is encoded alone. */
const PIXELS_AT_ONCE = 18_000_000;
/** A worker that has had more is ended, since it would keep the memory. */
const MAX_KEPT_PIXELS = 6_000_000;

const inWorker = workerPool<FixJob, unknown>({
  start: () => new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' }),
  size: WORKERS,
  timeoutMs: 300_000,
  isLast: ({ pixels }) => pixels > MAX_KEPT_PIXELS,
});

const running = new Set<Promise<unknown>>();
let pixelsInWork = 0;

async function withinMemory(job: FixJob, signal: AbortSignal): Promise<unknown> {
  while (job.pixels > 0 && pixelsInWork > 0 && pixelsInWork + job.pixels > PIXELS_AT_ONCE) await Promise.race(running);
  pixelsInWork += job.pixels;
  const made = inWorker(job, signal);
  const ended: Promise<unknown> = Promise.allSettled([made]).then(() => {
    pixelsInWork -= job.pixels;
    running.delete(ended);
  });
  running.add(ended);
  return made;
}

export const planFixesInWorkers = (
  input: SiteInput,
  options: FixOptions,
  { signal = new AbortController().signal, onProgress }: Pick<Planning, 'signal' | 'onProgress'> = {},
): Promise<FixPlan> =>
  planFixes(input, options, {
    make: (job) => withinMemory(job, signal),
    concurrency: WORKERS + 1,
    signal,
    onProgress,
    pause: () => scheduler.yield(),
  });
