import type { FromHost, ToHost } from '../../core/streams/protocol';

/** Comes before the run order, with a port for each filter worker. */
export interface Setup {
  type: 'setup';
  jobId: string;
  incognito: boolean;
}

export type ToWorker = ToHost | Setup;

/** `deliver` carries a port, on which the path or the reason for a failure comes back. */
export type FromWorker = FromHost | { type: 'deliver'; content: Blob; name: string };
