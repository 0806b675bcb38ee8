import type { Outcome } from '../core/errors';
import { messageOf } from '../core/errors';
import type { Job } from '../core/streams/job';
import { type JobSpec, needsOf } from '../core/streams/spec';
import { deliver } from './deliver';
import { leaseFilterWorkers } from './filter-sandbox';
import type { Link } from './link';
import type { FromWorker, Setup } from './worker/messages';

const HELD = 'Chrome is holding the file. Open its Downloads page to keep or discard it.';

/** Starts the extension host for one job. */
export async function linkToWorker({ id, tab }: Job, spec: JobSpec): Promise<Link> {
  const lease = needsOf(spec).includes('sandbox')
    ? await leaseFilterWorkers(Number(spec.options.workers) || undefined)
    : null;
  const worker = new Worker(new URL('./worker/main.ts', import.meta.url), { type: 'module' });
  const setup: Setup = { type: 'setup', jobId: id, incognito: tab?.incognito ?? false };
  worker.postMessage(setup, lease?.ports ?? []);
  let held = false;

  async function copyToDownloads(content: Blob, name: string): Promise<Outcome<string>> {
    try {
      const value = await deliver(content, name, () => {
        held = true;
      });
      return { ok: true, value };
    } catch (error) {
      return { ok: false, message: messageOf(error) };
    } finally {
      held = false;
    }
  }

  return {
    post: (message) => worker.postMessage(message),
    listen(listener) {
      worker.onerror = ({ message = 'it did not start' }) =>
        listener({ type: 'lost', message: `The job crashed: ${message}` });
      worker.onmessage = async ({ data, ports }: MessageEvent<FromWorker>) => {
        if (data.type === 'deliver') return ports[0]?.postMessage(await copyToDownloads(data.content, data.name));
        if (data.type === 'update' && held) data.snapshot.status = HELD;
        listener(data);
      };
    },
    close() {
      worker.terminate();
      lease?.release();
    },
  };
}
