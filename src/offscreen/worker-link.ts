import { failureOf, type Outcome } from '../core/errors';
import type { Job } from '../core/streams/job';
import { type JobSpec, needsOf } from '../core/streams/spec';
import { chore } from './chores';
import { deliver } from './deliver';
import { leaseFilterWorkers } from './filter-sandbox';
import type { Link } from './link';
import type { FromWorker, Setup } from './worker/messages';

/** Starts the extension host for one job. */
export async function linkToWorker(
  job: Job,
  spec: JobSpec,
  stop: AbortSignal,
  change: (patch: Partial<Job>) => void,
): Promise<Link> {
  const { id, tab, referrer, fileSuffix = '' } = job;
  const fetches = spec.sources.some((source) => 'url' in source && source.url.startsWith('http'));
  const fragment = referrer && fetches ? await chore('jobs.startReferring', { referrer }) : '';
  const lease = needsOf(spec).includes('sandbox')
    ? await leaseFilterWorkers(Number(spec.options.workers) || undefined)
    : null;
  const worker = new Worker(new URL('./worker/main.ts', import.meta.url), { type: 'module' });
  const setup: Setup = { type: 'setup', jobId: id, incognito: tab?.incognito ?? false, referrerFragment: fragment };
  worker.postMessage(setup, lease?.ports ?? []);

  async function copyToDownloads(content: Blob, name: string): Promise<Outcome<string>> {
    try {
      const path = await deliver(content, name + fileSuffix, stop, (awaitsApproval) => {
        if (awaitsApproval !== job.awaitsApproval) change({ awaitsApproval });
      });
      change({ savedPaths: [...job.savedPaths, path] });
      return { ok: true, value: path };
    } catch (error) {
      return failureOf(error);
    }
  }

  return {
    post: (message) => worker.postMessage(message),
    listen(listener) {
      worker.onerror = ({ message = 'it did not start' }) =>
        listener({ type: 'lost', message: `The job crashed: ${message}` });
      worker.onmessage = async ({ data, ports }: MessageEvent<FromWorker>) => {
        if (data.type === 'deliver') return ports[0]?.postMessage(await copyToDownloads(data.content, data.name));
        listener(data);
      };
    },
    close() {
      worker.terminate();
      lease?.release();
      if (fragment) chore('jobs.stopReferring', { fragment }).catch(() => {});
    },
  };
}
