import type { FromHost, ToHost } from '../../core/streams/protocol';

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
