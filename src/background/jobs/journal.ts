import browser from 'webextension-polyfill';
import { QUEUE_ALIVE } from '../../bridge/job-channels';
import { isActive, type Job } from '../../core/streams/job';

const PREFIX = 'job:';

/** The jobs that this worker has had word of, which is newer than what it finds in storage. */
const reported = new Set<string>();

export function remember(id: string, json: string | null): Promise<void> {
  reported.add(id);
  noteJob(id, json === null ? null : jobIn(json));
  return json === null
    ? browser.storage.session.remove(PREFIX + id)
    : browser.storage.session.set({ [PREFIX + id]: json });
}

/** The session's keys that start with `prefix`, without reading the recorders' data beside them. */
export const sessionKeys = async (prefix: string): Promise<string[]> =>
  (await chrome.storage.session.getKeys()).filter((key) => key.startsWith(prefix));

export const recall = async (): Promise<string[]> =>
  Object.values(await browser.storage.session.get(await sessionKeys(PREFIX))) as string[];

/** The jobs that are saving a download, or waiting to. */
const downloads = new Set<string>();
let onDownloadsChange = (): void => {};

export const isDownloading = (): boolean => downloads.size > 0;

function noteJob(id: string, job: Job | null): void {
  const before = isDownloading();
  if (job && isActive(job) && job.spec.tasks.includes('save')) downloads.add(id);
  else downloads.delete(id);
  if (isDownloading() === before) return;
  onDownloadsChange();
  // The lock comes free when the queue's document closes or crashes, and its jobs end with it.
  if (!before) void navigator.locks.request(QUEUE_ALIVE, { mode: 'shared' }, forgetDownloads);
}

function forgetDownloads(): void {
  for (const id of downloads) noteJob(id, null);
}

const jobIn = (json: string): Job => (JSON.parse(json) as { job: Job }).job;

/** Calls back when the first download starts and when the last one ends, also if an earlier worker saw the start. */
export function watchDownloads(listener: () => void): void {
  onDownloadsChange = listener;
  void recall().then((journal) => {
    for (const job of journal.map(jobIn)) if (!reported.has(job.id)) noteJob(job.id, job);
  });
}
