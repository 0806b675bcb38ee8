// The extension host. Each job has a worker of its own, because the offscreen document shares its thread with the popup.

import { joinLog } from '../../bridge/log';
import type { Outcome } from '../../core/errors';
import type { Host } from '../../core/streams/host';
import { HostedJob, type RunOrder } from '../../core/streams/protocol';
import { unpackBrotli } from '../../core/streams/unpack/brotli';
import type { FromWorker, Setup, ToWorker } from '../link';
import { JobFolder } from './job-folder';
import { openFilter } from './row-filter';

const post = (message: FromWorker, transfer: Transferable[] = []): void => self.postMessage(message, { transfer });

function deliver(content: Blob, name: string): Promise<string> {
  const { port1, port2 } = new MessageChannel();
  post({ type: 'deliver', content, name }, [port2]);
  return new Promise((resolve, reject) => {
    port1.onmessage = ({ data }: MessageEvent<Outcome<string>>) =>
      data.ok ? resolve(data.value) : reject(new Error(data.message));
  });
}

async function run(
  order: RunOrder,
  { jobId, incognito, referrerFragment }: Setup,
  filterPorts: readonly MessagePort[],
): Promise<void> {
  const folder = new JobFolder(jobId);
  const host: Host = {
    fetch(url, init) {
      const refers = url.startsWith('http') && init.referrerPolicy !== 'no-referrer';
      // This worker has the regular profile's cookies, which an incognito tab must not use.
      return fetch(refers ? url + referrerFragment : url, { credentials: incognito ? 'omit' : 'include', ...init });
    },
    disk: { open: (name) => folder.open(name), deliver },
    openFilter: (expression, signal) => openFilter(filterPorts, expression, signal),
    async *unpack(compression, chunks) {
      if (compression === 'zstd') yield* (await import('../../core/streams/unpack/zstd')).unpackZstd(chunks);
      else yield* unpackBrotli(chunks, await (await import('brotli-wasm')).default);
    },
    openPdf: async (bytes, password) => (await import('./pdf')).openPdf(bytes, password),
  };
  const ending = await job.run(order, host);
  await folder.close();
  post(ending);
}

const job = new HostedJob(post);
let setup: [Setup, readonly MessagePort[]];

self.onmessage = ({ data, ports }: MessageEvent<ToWorker>) => {
  if (data.type === 'setup') setup = [data, ports];
  else if (data.type === 'run') run(data, ...setup).catch(reportError);
  else job.receive(data);
};

joinLog('stream');
