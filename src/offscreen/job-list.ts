import { JOB_CHANGES, type JobChange } from '../bridge/job-channels';
import { logged } from '../core/log';
import { isActive, JOB_FORMAT_VERSION, type Job, newJob } from '../core/streams/job';
import { NO_PROGRESS } from '../core/streams/progress';
import { askServiceWorker } from './ask-service-worker';
import { listPartials } from './partials';

/** Session storage is small, and the recorders need most of it. */
const JOB_CHARACTERS = 30_000;
const JOURNAL_CHARACTERS = 1_000_000;

const CUT_OFF = 'The browser or the extension was closed while this job ran.';
const NEWER = 'This partial download cannot be read. If a newer Weighbridge made it, update the extension.';

const jobs = new Map<string, Job>();
const journal = new Map<string, { characters: number; whole: boolean }>();
const changes = new BroadcastChannel(JOB_CHANGES);
const announce = (item: JobChange): void => changes.postMessage(item);

export const allJobs = (): Job[] => [...jobs.values()];

export function jobById(id: string): Job {
  const job = jobs.get(id);
  if (!job) throw new Error('That job has been removed.');
  return job;
}

/** Whether this document could close without anything being lost. */
export const isAtRest = (): boolean => allJobs().every((job) => !isActive(job) && journal.get(job.id)?.whole);

/** Keeps a copy in session storage, without files and images, and without its result if that is large. */
function remember(job: Job): void {
  let whole = true;
  const serialise = (stored: Job): string =>
    JSON.stringify({ formatVersion: JOB_FORMAT_VERSION, job: stored }, (key, value) => {
      const isBinary = value instanceof Blob || (key === 'images' && value?.[0]?.blob instanceof Blob);
      whole &&= !isBinary;
      return isBinary ? (key === 'images' ? [] : null) : value;
    });
  journal.delete(job.id);
  const used = [...journal.values()].reduce((sum, { characters }) => sum + characters, 0);
  const room = Math.min(JOB_CHARACTERS, JOURNAL_CHARACTERS - used);
  let json: string | null = serialise(job);
  if (json.length > room) {
    const views = job.views.map(({ headline, answer, noMatch, stopped }) => ({ headline, answer, noMatch, stopped }));
    json = serialise({ ...job, views, results: null, notes: [...job.notes, 'The details were too large to keep.'] });
    [json, whole] = [json.length > room ? null : json, false];
  }
  const entry = { characters: json?.length ?? 0, whole };
  journal.set(job.id, entry);
  askServiceWorker('jobs.remember', { id: job.id, json }).catch((error: unknown) => {
    logged('Storing a job')(error);
    entry.whole = false;
  });
}

export function addJob(job: Job): void {
  jobs.set(job.id, job);
  changeJob(job, { state: job.state });
}

/** Every change is announced. Mere progress is not written down. */
export function changeJob(job: Job, patch: Partial<Job>): void {
  const newCheckpoint = patch.checkpoint && JSON.stringify(patch.checkpoint) !== JSON.stringify(job.checkpoint);
  Object.assign(job, patch);
  if (!jobs.has(job.id)) return;
  announce({ job });
  if (patch.state || newCheckpoint) remember(job);
}

export function forgetJob(id: string): void {
  jobs.delete(id);
  journal.delete(id);
  announce({ removed: id });
  askServiceWorker('jobs.remember', { id, json: null }).catch(logged('Forgetting a job'));
}

/** Brings back the jobs of this browser session, and the partial downloads of any. */
export async function restoreJobs(): Promise<void> {
  const [stored, partials] = await Promise.all([
    askServiceWorker('jobs.recall', {}),
    listPartials().catch(logged('Listing unfinished downloads', [])),
  ]);
  const found = new Map<string, Job>();
  for (const json of stored) {
    const { formatVersion, job } = JSON.parse(json) as { formatVersion: number; job: Job };
    if (formatVersion === JOB_FORMAT_VERSION) found.set(job.id, job);
  }
  for (const { id, createdAt, spec, referrer, keptBytes, totalBytes } of partials) {
    const job = found.get(id) ?? {
      ...newJob(spec ?? { sources: [], via: [], tasks: ['save'], options: {} }, null),
      id,
      createdAt,
      referrer,
    };
    const progress = { ...NO_PROGRESS, bytesRead: keptBytes, totalBytes };
    found.set(id, { ...job, keptBytes, progress, ...(!spec && { state: 'failed', error: NEWER }) });
  }
  for (const job of [...found.values()].sort((a, b) => a.createdAt - b.createdAt)) {
    addJob(isActive(job) ? { ...job, state: 'interrupted', status: null, awaitsApproval: false, error: CUT_OFF } : job);
  }
}
