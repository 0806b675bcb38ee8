import * as v from 'valibot';
import type { Job, JobTab } from '../../core/streams/job';
import { message } from './define';

// Content scripts may send none of these. A page host speaks only on the port of the one job that it was given.

const id = v.string();
const tabId = v.pipe(v.number(), v.integer(), v.minValue(0));
const options = v.record(v.string(), v.union([v.string(), v.boolean()]));
const source = v.union([
  v.object({ url: v.string() }),
  v.object({ name: v.string(), version: v.nullable(v.string()), blob: v.nullable(v.blob()) }),
]);
const spec = v.object({ sources: v.array(source), via: v.array(v.string()), tasks: v.array(v.string()), options });

/** Served by the offscreen document, which runs the queue. */
export const queueMessages = {
  /** Answers with the id of each job that the request became. */
  'jobs.start': message<string[]>()(v.object({ spec, tabId: v.optional(tabId), fileSuffix: v.optional(v.string()) })),
  'jobs.list': message<Job[]>()(v.object({})),
  /** `pause` keeps a partial download, `stop` drops it, and `remove` drops the job too. */
  'jobs.halt': message()(v.object({ id, how: v.picklist(['pause', 'stop', 'remove']) })),
  /** Resumes a job or runs it again, from `tabId` if its own tab has gone. */
  'jobs.again': message()(v.object({ id, secrets: v.optional(options, {}), tabId: v.optional(tabId) })),
};

export interface DownloadState {
  state: 'in_progress' | 'complete' | 'interrupted';
  path: string;
  error: string | null;
  /** Chrome holds it until the user says to keep it. */
  held: boolean;
}

/** Served by the service worker, because an offscreen document has no extension API but messaging. */
export const jobSupportMessages = {
  'jobs.wake': message()(v.object({})),
  /** Stores a job for the rest of the browser session, or with `null` forgets it. */
  'jobs.remember': message()(v.object({ id, json: v.nullable(v.string()) })),
  'jobs.recall': message<string[]>()(v.object({})),
  'jobs.tab': message<JobTab | null>()(v.object({ tabId })),
  /** Starts a page host in a frame of that origin. Answers with its own-traffic fragment, or `null` if it cannot. */
  'jobs.enterPage': message<string | null>()(v.object({ tabId, origin: v.string(), portName: v.string() })),
  'jobs.leavePage': message()(v.object({ fragment: v.string() })),
  /** Answers with a URL fragment. The extension's requests that end in it name this page as their referrer. */
  'jobs.startReferring': message<string>()(v.object({ referrer: v.pipe(v.string(), v.url()) })),
  'jobs.stopReferring': message()(v.object({ fragment: v.string() })),
  /** The first of these origins that the user has kept the extension away from. */
  'jobs.deniedOrigin': message<string | null>()(v.object({ origins: v.array(v.string()) })),
  'jobs.download': message<number>()(v.object({ url: v.pipe(v.string(), v.startsWith('blob:')), name: v.string() })),
  'jobs.cancelDownload': message()(v.object({ downloadId: v.number() })),
  'jobs.downloadState': message<DownloadState>()(v.object({ downloadId: v.number() })),
};

export type JobMessages = typeof queueMessages & typeof jobSupportMessages;
