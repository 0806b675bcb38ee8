// Lends workers to jobs. They have no origin, no network and no extension API, and talk to the job directly.
import type { FilterLease } from '../core/streams/host';
import { filterWorker } from './filter-worker';

const ANSWER_MS = 250;
const MAX_IDLE = 8;

const script = URL.createObjectURL(new Blob([`(${filterWorker})()`], { type: 'text/javascript' }));
const idle: Worker[] = [];
const leases = new Map<string, Worker[]>();

function lend(port: MessagePort): Worker {
  const worker = idle.pop() ?? new Worker(script);
  worker.postMessage(null, [port]);
  return worker;
}

/** A worker that does not answer is still in the user's code, perhaps for ever. */
function takeBack(worker: Worker): void {
  const timer = setTimeout(() => {
    worker.onmessage = null;
    worker.terminate();
  }, ANSWER_MS);
  worker.onmessage = () => {
    if (idle.length >= MAX_IDLE) return;
    clearTimeout(timer);
    worker.onmessage = null;
    idle.push(worker);
  };
  worker.postMessage(null);
}

addEventListener('message', ({ source, data, ports }: MessageEvent<FilterLease>) => {
  if (source !== parent) return;
  leases.get(data.lease)?.forEach(takeBack);
  leases.delete(data.lease);
  if (ports.length) leases.set(data.lease, ports.map(lend));
});
