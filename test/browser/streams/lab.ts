import { afterAll, beforeAll, beforeEach } from 'vitest';
import { launch } from '../../support/browser';
import { fileServer, jobsOf } from '../../support/streams';

// A test file's browser, its job queue and its server. They are set once `startLab` has run.
export let wb;
export let jobs;
export let site;

export async function relaunch(options) {
  // Without Safe Browsing, Chrome judges a download by its type alone.
  wb = await launch({ safeBrowsing: false, ...options });
  jobs = jobsOf(wb);
}

/** Call it at the top of a test file. Each test starts without jobs, except among those that overlap. */
export function startLab(options) {
  beforeAll(async () => {
    site = await fileServer();
    await relaunch(options);
  });
  beforeEach(({ task }) => (task.concurrent ? undefined : jobs.clear()));
  afterAll(async () => {
    site.close();
    await wb.close();
  });
}

export const headline = (job) => job.views[0]?.headline;

export const ENDLESS_FILTER = '(() => { for (;;); })()';

/** What `read` gives once the job has begun to read, and the value has stood still through three of its updates. */
export async function whenSteady(id, read) {
  const values = new Map();
  await jobs.when(id, ({ progress }) => {
    const last = [...values.set(progress.elapsedMs, read()).values()].slice(-4);
    return progress.bytesRead > 0 && last.length === 4 && new Set(last).size === 1;
  });
  return read();
}
