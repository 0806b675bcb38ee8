import { failureOf, type Outcome } from '../core/errors';
import { logged } from '../core/log';
import type { FilterLease } from '../core/streams/host';
import type { Job } from '../core/streams/job';
import { type JobSpec, needsOf } from '../core/streams/spec';
import { askServiceWorker } from './ask-service-worker';
import { deliver } from './deliver';
import type { FromWorker, Link, Setup } from './link';

/** Starts the extension host for one job. */
export async function linkToWorker(
  job: Job,
  spec: JobSpec,
  stop: AbortSignal,
  change: (patch: Partial<Job>) => void,
): Promise<Link> {
  const { id, tab, referrer, fileSuffix = '' } = job;
  const fetches = spec.sources.some((source) => 'url' in source && source.url.startsWith('http'));
  const fragment = referrer && fetches ? await askServiceWorker('jobs.startReferring', { referrer }) : '';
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
      if (fragment)
        askServiceWorker('jobs.stopReferring', { fragment }).catch(logged('Removing a job’s referrer rule'));
    },
  };
}

/** In the benchmark a pool gains far more on a costly filter than it loses on a cheap one. */
const DEFAULT_WORKERS = Math.min(4, navigator.hardwareConcurrency);

let sandbox: Promise<HTMLIFrameElement> | undefined;

function openSandbox(): Promise<HTMLIFrameElement> {
  const frame = Object.assign(document.createElement('iframe'), { src: '/src/sandbox/filter.html' });
  document.body.append(frame);
  return new Promise((resolve) => frame.addEventListener('load', () => resolve(frame)));
}

/** Borrows workers from the sandbox's pool, with a port to each. */
async function leaseFilterWorkers(count = DEFAULT_WORKERS): Promise<{ ports: MessagePort[]; release(): void }> {
  sandbox ??= openSandbox();
  const frame = await sandbox;
  const message: FilterLease = { lease: crypto.randomUUID() };
  const channels = Array.from({ length: count }, () => new MessageChannel());
  const post = (ports: MessagePort[]): void => frame.contentWindow?.postMessage(message, '*', ports);
  post(channels.map(({ port2 }) => port2));
  return { ports: channels.map(({ port1 }) => port1), release: () => post([]) };
}
