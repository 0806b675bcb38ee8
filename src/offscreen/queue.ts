import pLimit from 'p-limit';
import { messageOf } from '../core/errors';
import { logged } from '../core/log';
import type { RawOptions } from '../core/streams/fields';
import { CONCURRENT_JOBS, FRESH_RUN, isActive, isDisposable, type Job, newJob } from '../core/streams/job';
import { type JobSpec, needsOf, planJobs, prepare, withoutSecrets } from '../core/streams/spec';
import { askServiceWorker } from './ask-service-worker';
import { addJob, allJobs, changeJob, forgetJob, jobById } from './job-list';
import { removeFolder, tidyFolder } from './partials';
import { runInBestHost } from './run-job';

type Halt = 'pause' | 'stop' | 'remove';

const FINISHED_JOBS_KEPT = 30;

const limit = pLimit(CONCURRENT_JOBS);
const runs = new Map<string, { stop: AbortController; ended: Promise<void> }>();

async function finalStateOf(job: Job, spec: JobSpec, stop: AbortSignal): Promise<Partial<Job>> {
  try {
    const ending = await runInBestHost(job, spec, stop, (patch) => changeJob(job, patch));
    if (ending.type === 'lost') return { state: 'interrupted', error: ending.message };
    if (ending.type === 'done') return { ...ending.snapshot, state: 'done', results: ending.results };
    return { ...ending.snapshot, state: 'failed', error: ending.message };
  } catch (error) {
    return { state: 'failed', error: messageOf(error) };
  }
}

async function run(job: Job, spec: JobSpec, stop: AbortSignal): Promise<void> {
  if (stop.aborted) return;
  changeJob(job, { state: 'running' });
  const finalState = await finalStateOf(job, spec, stop);
  if (stop.aborted && finalState.state !== 'done') {
    Object.assign(finalState, { state: stop.reason === 'pause' ? 'paused' : 'stopped', error: null });
  }
  let keptBytes = 0;
  if (needsOf(spec).includes('disk') && !job.tab?.incognito) {
    const resumable = finalState.state !== 'done' && finalState.state !== 'stopped';
    keptBytes =
      (await (resumable ? tidyFolder(job.id) : removeFolder(job.id)).catch(logged('Tidying a job’s folder', 0))) ?? 0;
  }
  changeJob(job, { ...finalState, status: null, awaitsApproval: false, keptBytes });
}

/** Secrets live only in this closure, until the run ends. */
function enqueue(job: Job, spec: JobSpec): void {
  const stop = new AbortController();
  const entry = { stop, ended: limit(() => run(job, spec, stop.signal)) };
  runs.set(job.id, entry);
  void entry.ended.finally(() => runs.get(job.id) === entry && runs.delete(job.id));
}

export async function enqueueJobs(request: JobSpec, tabId?: number, fileSuffix?: string): Promise<string[]> {
  const specs = planJobs(request);
  const tab = tabId === undefined ? null : await askServiceWorker('jobs.tab', { tabId });
  const finished = allJobs().filter(isDisposable);
  for (const { id } of finished.slice(0, -FINISHED_JOBS_KEPT)) forgetJob(id);
  return specs.map((spec) => {
    const job = { ...newJob(withoutSecrets(spec), tab), fileSuffix };
    addJob(job);
    enqueue(job, spec);
    return job.id;
  });
}

export async function haltJob(id: string, how: Halt): Promise<void> {
  const job = jobById(id);
  const current = runs.get(id);
  current?.stop.abort(how);
  if (job.state === 'running') await current?.ended;
  else if (job.state === 'queued') changeJob(job, { state: how === 'pause' ? 'paused' : 'stopped' });
  if (how === 'pause') return;
  await removeFolder(id);
  if (how === 'remove') forgetJob(id);
  else if (job.keptBytes) changeJob(job, { state: 'stopped', keptBytes: 0 });
}

export async function runAgain(id: string, secrets: RawOptions, tabId: number | undefined): Promise<void> {
  const job = jobById(id);
  const own = job.tab && (await askServiceWorker('jobs.tab', { tabId: job.tab.id }));
  const offered = tabId === undefined ? null : await askServiceWorker('jobs.tab', { tabId });
  // A job runs again in a page only on the site that it came from.
  const samePlace = [own, offered].find(
    (tab) => tab?.origin === job.tab?.origin && tab?.incognito === job.tab?.incognito,
  );
  if (isActive(job)) return;
  const spec = { ...job.spec, options: { ...secrets, ...job.spec.options } };
  prepare(spec);
  const checkpoint = job.state === 'done' || job.state === 'stopped' ? {} : job.checkpoint;
  changeJob(job, { ...FRESH_RUN, checkpoint, tab: samePlace ?? job.tab });
  enqueue(job, spec);
}
