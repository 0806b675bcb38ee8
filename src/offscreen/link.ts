import type { Snapshot } from '../core/streams/engine';
import type { FromHost, JobEnding, RunOrder, ToHost } from '../core/streams/protocol';

/** The host went away without an ending. */
export interface HostLost {
  type: 'lost';
  message: string;
}

/** A connection to one host, for one job. */
export interface Link {
  post(message: ToHost): void;
  listen(listener: (message: FromHost | HostLost) => void): void;
  close(): void;
}

/** A host that says nothing for this long after a stop is stuck, and is cut off. */
const STOP_GRACE_MS = 2000;

/** Runs a job over a link until it ends, and closes the link. */
export async function runOverLink(
  link: Link,
  order: RunOrder,
  stop: AbortSignal,
  onUpdate: (snapshot: Snapshot) => void,
): Promise<JobEnding | HostLost> {
  const { promise, resolve } = Promise.withResolvers<JobEnding | HostLost>();
  let grace: ReturnType<typeof setTimeout> | undefined;
  function askToStop(): void {
    link.post({ type: 'stop' });
    clearTimeout(grace);
    grace = setTimeout(() => resolve({ type: 'lost', message: 'The job did not stop by itself.' }), STOP_GRACE_MS);
  }
  link.listen((message) => {
    if (message.type !== 'update') return resolve(message);
    onUpdate(message.snapshot);
    link.post({ type: 'received' });
    if (stop.aborted) askToStop();
  });
  link.post(order);
  if (stop.aborted) askToStop();
  stop.addEventListener('abort', askToStop);
  try {
    return await promise;
  } finally {
    clearTimeout(grace);
    stop.removeEventListener('abort', askToStop);
    link.listen(() => {});
    link.close();
  }
}

/** Comes before the run order, with a port for each filter worker. */
export interface Setup {
  type: 'setup';
  jobId: string;
  incognito: boolean;
  /** Put after an address, it makes the request name the job's page as its referrer. Empty where there is no page. */
  referrerFragment: string;
}

export type ToWorker = ToHost | Setup;

/** `deliver` carries a port, on which the path or the reason for a failure comes back. */
export type FromWorker = FromHost | { type: 'deliver'; content: Blob; name: string };
