import type { Bytes } from '../../core/bytes';
import { messageOf } from '../../core/errors';
import type { DiskFile } from '../../core/streams/host';
import { jobFolder } from '../partials';

/** Only workers have it. Unlike a writable stream, it writes in place, so nothing is lost if it is never closed. */
interface SyncAccessHandle {
  getSize(): number;
  write(bytes: Bytes, options: { at: number }): number;
  truncate(size: number): void;
  close(): void;
}
type FileHandle = FileSystemFileHandle & { createSyncAccessHandle(): Promise<SyncAccessHandle> };

const FULL = 'There is no room left on the disk. What has arrived is kept: free some space, then resume.';

const diskError = (error: unknown): Error =>
  new Error(
    (error as Error).name === 'QuotaExceededError' ? FULL : `The disk could not be written: ${messageOf(error)}`,
  );

async function openFile(jobId: string, name: string): Promise<DiskFile & { close(): void }> {
  const file = (await (await jobFolder(jobId)).getFileHandle(name, { create: true })) as FileHandle;
  const access = await file.createSyncAccessHandle();
  let size = access.getSize();
  return {
    size: () => size,
    append(bytes) {
      let written: number;
      try {
        written = access.write(bytes, { at: size });
      } catch (error) {
        throw diskError(error);
      }
      if (written !== bytes.length) throw new Error(FULL);
      size += written;
    },
    clear() {
      access.truncate(0);
      size = 0;
    },
    blob: () => file.getFile(),
    close: () => access.close(),
  };
}

/** A job's files in the extension's private file system. */
export class JobFolder {
  readonly #files = new Map<string, ReturnType<typeof openFile>>();

  constructor(private readonly jobId: string) {}

  open(name: string): Promise<DiskFile> {
    const file = this.#files.get(name) ?? openFile(this.jobId, name).catch((error) => Promise.reject(diskError(error)));
    this.#files.set(name, file);
    return file;
  }

  async close(): Promise<void> {
    await Promise.allSettled([...this.#files.values()].map(async (file) => (await file).close()));
  }
}
