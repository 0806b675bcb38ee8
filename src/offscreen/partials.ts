import { sleep } from '../core/sleep';
import { JOB_FORMAT_VERSION, type Job } from '../core/streams/job';
import { PARTIAL_DATA, PARTIAL_DESCRIPTION } from '../core/streams/sources/resumable';

/** In the extension's private file system, `jobs/<id>/` holds whatever one job writes. */
export const jobsFolder = async (): Promise<FileSystemDirectoryHandle> =>
  (await navigator.storage.getDirectory()).getDirectoryHandle('jobs', { create: true });

export const jobFolder = async (id: string): Promise<FileSystemDirectoryHandle> =>
  (await jobsFolder()).getDirectoryHandle(id, { create: true });

const JOB_FILE = 'job.json';

export interface PartialDownload extends Pick<Job, 'id' | 'createdAt' | 'keptBytes' | 'referrer'> {
  /** `null` where it cannot be read, such as after a downgrade. Its data can then only be removed. */
  spec: Job['spec'] | null;
  totalBytes: number | null;
}

const fileIn = (folder: FileSystemDirectoryHandle, name: string): Promise<File | null> =>
  folder
    .getFileHandle(name)
    .then((handle) => handle.getFile())
    // A job that stopped early has not written all of its files.
    .catch(() => null);

const jsonIn = async (folder: FileSystemDirectoryHandle, name: string): Promise<Record<string, unknown> | null> =>
  // A description that is missing or half written means that the download cannot be resumed.
  new Response(await fileIn(folder, name)).json().catch(() => null);

/** Writes down what a download is for, so that it can be resumed after the browser has restarted. */
export async function describePartial({ id, createdAt, spec, referrer }: Job): Promise<void> {
  const file = await (await jobFolder(id)).getFileHandle(JOB_FILE, { create: true });
  const writer = await file.createWritable();
  await writer.write(JSON.stringify({ formatVersion: JOB_FORMAT_VERSION, createdAt, spec, referrer }));
  await writer.close();
}

export async function removeFolder(id: string): Promise<void> {
  const jobs = await jobsFolder();
  // A worker that was terminated lets go of its files a moment later.
  for (let triesLeft = 50; ; triesLeft--) {
    try {
      return await jobs.removeEntry(id, { recursive: true });
    } catch (error) {
      if ((error as Error).name === 'NotFoundError') return;
      if (triesLeft === 0) throw error;
      await sleep(100);
    }
  }
}

/** Removes all that a resume does not need, such as decrypted output. Answers with the size of what is left. */
export async function tidyFolder(id: string): Promise<number> {
  const folder = await jobFolder(id);
  const size = (await fileIn(folder, PARTIAL_DATA))?.size ?? 0;
  if (size === 0) await removeFolder(id);
  else {
    const scratch = (await Array.fromAsync(folder.keys())).filter(
      (name) => ![JOB_FILE, PARTIAL_DATA, PARTIAL_DESCRIPTION].includes(name),
    );
    await Promise.allSettled(scratch.map((name) => folder.removeEntry(name)));
  }
  return size;
}

export async function listPartials(): Promise<PartialDownload[]> {
  const partials: PartialDownload[] = [];
  for (const id of await Array.fromAsync((await jobsFolder()).keys())) {
    const folder = await jobFolder(id);
    const stored = await jsonIn(folder, JOB_FILE);
    const isNewer = Number(stored?.formatVersion) > JOB_FORMAT_VERSION;
    const keptBytes = isNewer ? ((await fileIn(folder, PARTIAL_DATA))?.size ?? 0) : await tidyFolder(id);
    if (!keptBytes && !isNewer) continue;
    partials.push({
      id,
      createdAt: Number(stored?.createdAt) || 0,
      spec: stored && !isNewer ? (stored.spec as Job['spec']) : null,
      keptBytes,
      referrer: typeof stored?.referrer === 'string' ? stored.referrer : null,
      totalBytes: Number((await jsonIn(folder, PARTIAL_DESCRIPTION))?.size) || null,
    });
  }
  return partials;
}
