import { sleep } from '../core/sleep';
import type { Job } from '../core/streams/job';
import { JOB_CHANGES, type JobChange, QUEUE_ALIVE, QUEUE_IN_USE } from './job-channels';
import type { queueMessages } from './messages/jobs';
import type { Answer, MessagePayload } from './messages/map';
import { send } from './send';

const RECONNECT_MS = 250;

/** Sends a message to the job queue, and opens its document first if need be. */
export function askQueue<Type extends keyof typeof queueMessages>(
  type: Type,
  payload: MessagePayload<Type>,
): Promise<Answer<Type>> {
  return navigator.locks.request(QUEUE_IN_USE, { mode: 'shared' }, async () => {
    // A service worker that is stopped while it answers is started again by the second try.
    await send('jobs.wake', {}).catch(() => send('jobs.wake', {}));
    return send(type, payload);
  }) as Promise<Answer<Type>>;
}

/**
 * Calls back with every job, oldest first, at once and after each change, until `signal` aborts.
 * If the queue's document is closed or crashes, it is opened again and says what became of its jobs.
 */
export async function watchJobs(listener: (jobs: Job[]) => void, signal: AbortSignal): Promise<void> {
  let jobs: Map<string, Job> | null = null;
  let early: JobChange[] = [];
  function apply(changes: JobChange[]): void {
    if (!jobs) return void early.push(...changes);
    for (const item of changes) {
      if ('job' in item) jobs.set(item.job.id, item.job);
      else jobs.delete(item.removed);
    }
    if (!signal.aborted) listener([...jobs.values()]);
  }
  const channel = new BroadcastChannel(JOB_CHANGES);
  channel.onmessage = ({ data }: MessageEvent<JobChange>) => apply([data]);

  async function follow(): Promise<void> {
    for (;;) {
      [jobs, early] = [null, []];
      jobs = new Map((await askQueue('jobs.list', {})).map((job) => [job.id, job]));
      apply(early);
      await navigator.locks.request(QUEUE_ALIVE, { mode: 'shared', signal }, () => {});
      await sleep(RECONNECT_MS, signal);
    }
  }
  try {
    await navigator.locks.request(QUEUE_IN_USE, { mode: 'shared' }, follow);
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    channel.close();
  }
}
