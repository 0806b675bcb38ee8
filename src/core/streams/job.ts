import type { Snapshot } from './engine';
import { NO_PROGRESS } from './progress';
import type { JobSpec } from './spec';

/** The format of a job in session storage, and of a partial download on disk. */
export const JOB_FORMAT_VERSION = 1;

/** Three comparisons take all six of the connections that Chrome allows to one HTTP/1.1 host. */
export const CONCURRENT_JOBS = 3;

export type JobState = 'queued' | 'running' | 'done' | 'failed' | 'stopped' | 'paused' | 'interrupted';

/** The tab that a job was started from. */
export interface JobTab {
  id: number;
  /** `null` where no script can run in it. */
  origin: string | null;
  /** Its address as a Referer header has it, without a fragment or a password. */
  referrer: string | null;
  incognito: boolean;
}

export interface Job extends Snapshot {
  id: string;
  createdAt: number;
  /** Never holds a secret. */
  spec: JobSpec;
  tab: JobTab | null;
  state: JobState;
  host: 'page' | 'extension' | null;
  /** One a task, once it has run to its end. */
  results: unknown[] | null;
  error: string | null;
  /** The size of its partial download. */
  keptBytes: number;
  /** The page that the extension names to servers when it fetches for this job. */
  referrer: string | null;
  /** Chrome has warned of its file, and waits for the user to keep or discard that. */
  awaitsApproval: boolean;
  /** Put after the name of each file that it saves, by a caller who gives the files their real names afterwards. */
  fileSuffix?: string | undefined;
  savedPaths: string[];
}

export const isActive = ({ state }: Pick<Job, 'state'>): boolean => state === 'queued' || state === 'running';

/** What is reset each time that a job is run. */
export const FRESH_RUN = {
  state: 'queued',
  host: null,
  progress: NO_PROGRESS,
  status: null,
  notes: [],
  views: [],
  results: null,
  error: null,
  awaitsApproval: false,
  savedPaths: [],
} satisfies Partial<Job>;

export const newJob = (spec: JobSpec, tab: JobTab | null): Job => ({
  ...FRESH_RUN,
  id: crypto.randomUUID(),
  createdAt: performance.timeOrigin + performance.now(),
  spec,
  tab,
  checkpoint: {},
  keptBytes: 0,
  referrer: tab && !tab.incognito ? tab.referrer : null,
});

/** Finished, with nothing to resume. */
export const isDisposable = (job: Job): boolean => !isActive(job) && job.state !== 'paused' && !job.keptBytes;
