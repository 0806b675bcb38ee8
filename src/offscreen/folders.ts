/** In the extension's private file system, `jobs/<id>/` holds whatever one job writes. */
export const jobsFolder = async (): Promise<FileSystemDirectoryHandle> =>
  (await navigator.storage.getDirectory()).getDirectoryHandle('jobs', { create: true });

export const jobFolder = async (id: string): Promise<FileSystemDirectoryHandle> =>
  (await jobsFolder()).getDirectoryHandle(id, { create: true });
