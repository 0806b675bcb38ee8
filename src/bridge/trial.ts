/** How a page follows a trial. */
import { logged } from '../core/log';
import type { TrialStatus } from './messages/trial';
import { send } from './send';

export const TRIAL_CHANNEL = 'trials';
/** The offscreen document has this lock for as long as it keeps a trial's files and pictures. */
export const trialLock = (id: string): string => `trial:${id}`;

/** `null` where there is no such trial, or no longer. */
export async function trialStatus(id: string): Promise<TrialStatus | null> {
  const { held = [] } = await navigator.locks.query();
  const isKept = held.some(({ name, mode }) => name === trialLock(id) && mode === 'exclusive');
  return isKept ? send('trial.status', { id }) : null;
}

/** Calls back at once, on every change, and with `null` when the trial is gone. Returns the function that stops it. */
export function watchTrial(id: string, listener: (status: TrialStatus | null) => void): () => void {
  const stopped = new AbortController();
  let [isOutdated, awaitsEnd] = [false, false];
  function tell(status: TrialStatus | null): void {
    if (stopped.signal.aborted) return;
    listener(status);
    if (!status || awaitsEnd) return;
    awaitsEnd = true;
    // The lock also comes free if the offscreen document is lost.
    const ending = navigator.locks.request(trialLock(id), { mode: 'shared', signal: stopped.signal }, () => {
      awaitsEnd = false;
      void trialStatus(id)
        .catch(logged('Asking for a trial'))
        .then((now) => tell(now ?? null));
    });
    ending.catch(logged('Waiting for the end of a trial, which nobody watches any more'));
  }
  const channel = new BroadcastChannel(TRIAL_CHANNEL);
  channel.onmessage = ({ data }: MessageEvent<TrialStatus>) => {
    if (data.id !== id) return;
    isOutdated = true;
    tell(data);
  };
  void trialStatus(id)
    .catch(logged('Asking for a trial'))
    .then((status) => isOutdated || tell(status ?? null));
  return () => {
    stopped.abort();
    channel.close();
  };
}

/** Call it after `trial.start` or `trial.switch` has answered. It waits for any timing too. Throws if the trial failed or was cancelled. */
export async function untilTried(id: string, onProgress?: (status: TrialStatus) => void): Promise<TrialStatus> {
  const ended = Promise.withResolvers<TrialStatus | null>();
  const stop = watchTrial(id, (status) =>
    status?.state === 'running' || status?.isTiming ? onProgress?.(status) : ended.resolve(status),
  );
  const status = await ended.promise.finally(stop);
  if (status?.state === 'done') return status;
  throw new Error(status?.error ?? (status ? 'The trial was cancelled.' : 'Chrome ended the trial. Try again.'));
}
