import type { Job } from '../core/streams/job';

/** A BroadcastChannel, which content scripts cannot listen to and which does not wake the service worker. */
export const JOB_CHANGES = 'job-changes';
export type JobChange = { job: Job } | { removed: string };

/** Held by the offscreen document for as long as it lives. */
export const QUEUE_ALIVE = 'job-queue-alive';
/** Shared by whoever is using the offscreen document, so that it does not close under them. */
export const QUEUE_IN_USE = 'job-queue-in-use';

/** What the injected stream host puts on the isolated world's global object. */
export interface PageHostGlobal {
  weighbridgeStreamHost(portName: string, fragment: string): void;
}

/** How the URL fragment begins with which a stream task tags its requests. */
export const OWN_TRAFFIC_PREFIX = '#weighbridge-';
