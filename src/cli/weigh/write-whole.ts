import { randomUUID } from 'node:crypto';
import { lstatSync, readlinkSync, realpathSync, rmSync, statSync } from 'node:fs';
import { copyFile, open, rename, writeFile } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';

const MAX_LINKS = 40;

export type FileContent = Parameters<typeof writeFile>[1];

/** Where writing to `path` would land, through every link. The file itself need not exist yet. */
export function destinationOf(path: string): string {
  let place = path;
  for (let links = 0; links < MAX_LINKS; links++) {
    const folder = realpathSync.native(dirname(place));
    place = join(folder, basename(place));
    if (!lstatSync(place, { throwIfNoEntry: false })?.isSymbolicLink()) return place;
    const target = readlinkSync(place);
    place = isAbsolute(target) ? target : folder + sep + target;
  }
  throw new Error('Its links lead in a circle. Choose another name.');
}

/** A pipe, a device or a name such as /dev/stdout, which is written to and cannot be replaced. */
export const isStream = (path: string): boolean =>
  /^\/dev\/(std(out|err)$|fd\/)/.test(path) || statSync(path, { throwIfNoEntry: false })?.isFile() === false;

/** Leaves either the whole new file or what was there before, also when the disk fills up or the process is ended. */
export async function writeWhole(path: string, content: FileContent): Promise<void> {
  if (isStream(path)) return writeFile(path, content, { flag: 'a' });
  const destination = destinationOf(path);
  const draft = join(dirname(destination), `.weighbridge-${randomUUID()}`);
  const removeDraft = (): void => rmSync(draft, { force: true });
  process.once('exit', removeDraft);
  try {
    const mode = statSync(destination, { throwIfNoEntry: false })?.mode;
    const file = await open(draft, 'wx', mode);
    try {
      if (mode !== undefined) await file.chmod(mode);
      await writeFile(file, content);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(draft, destination).catch((error: NodeJS.ErrnoException) => {
      // A single file that is mounted into a container cannot be replaced.
      if (error.code !== 'EBUSY') throw error;
      return copyFile(draft, destination);
    });
  } finally {
    process.off('exit', removeDraft);
    removeDraft();
  }
}
