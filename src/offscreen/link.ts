import type { Snapshot } from '../core/streams/engine';
import type { Ending, FromHost, RunOrder, ToHost } from '../core/streams/protocol';

/** The host went away without an ending. */
export interface Lost {
  type: 'lost';
  message: string;
}

/** A connection to one host, for one job. */
export interface Link {
  post(message: ToHost): void;
  listen(listener: (message: FromHost | Lost) => void): void;
  close(): void;
}

/** A host that says nothing for this long after a stop is stuck, and is cut off. */
const STOP_GRACE_MS = 2000;

/** Runs a job over a link until it ends, and closes the link. */
export async function drive(
  link: Link,
  order: RunOrder,
  stop: AbortSignal,
  onUpdate: (snapshot: Snapshot) => void,
): Promise<Ending | Lost> {
  const { promise, resolve } = Promise.withResolvers<Ending | Lost>();
  let grace: ReturnType<typeof setTimeout> | undefined;
  function askToStop(): void {
    link.post({ type: 'stop' });
    clearTimeout(grace);
    grace = setTimeout(() => resolve({ type: 'lost', message: 'The job did not stop by itself.' }), STOP_GRACE_MS);
  }
  link.listen((message) => {
    if (message.type !== 'update') return resolve(message);
    onUpdate(message.snapshot);
    link.post({ type: 'seen' });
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
