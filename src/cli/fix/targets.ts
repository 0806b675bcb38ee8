// What one trial covers, and where its files go: a folder with its copy, or all addresses with their new files.
import { basename, join, resolve } from 'node:path';
import type { TrialFile } from '../../bridge/messages/trial';
import { pathsByHost } from '../../core/formats/fix-paths';
import { type FolderServer, pathOfFile } from '../pages/folder-server';
import { fileFailure } from '../weigh/input-files';
import { notesBeside } from './out-folder';
import { isNoPartOfSite, isTwin, readSourceFolder, type SourceFolder, writeCopy, writeNew } from './source-folder';

export interface Target {
  /** Its folder within `--out`, which is empty unless there are several targets. */
  within: string;
  folder?: { server: FolderServer; source: SourceFolder; urls: string[] };
}

export async function folderTarget(
  path: string,
  server: FolderServer,
  isAlone: boolean,
  signal?: AbortSignal,
): Promise<Target> {
  const source = await readSourceFolder(path, signal).catch((error: unknown) => {
    signal?.throwIfAborted();
    throw new Error(`Cannot read the folder ${path}. ${fileFailure(error)}`);
  });
  const names = [...source.files.keys()].filter((name) => !isNoPartOfSite(name) && !isTwin(name, source));
  const urls = names.map((name) => server.origin + server.base + pathOfFile(name));
  return { within: isAlone ? '' : basename(resolve(path)), folder: { server, source, urls } };
}

/** The hosts' folders are what gets deployed, so the notes of addresses can lie among them. */
export const notesPathOf = ({ folder, within }: Target, out: string): string =>
  folder ? notesBeside(join(out, within)) : join(out, 'FIXES.md');

/** Writes a target's files into `to`, and answers with remarks. */
export async function writeTarget(
  { folder, within }: Target,
  to: string,
  files: readonly TrialFile[],
  read: (url: string) => Promise<Uint8Array>,
  signal?: AbortSignal,
): Promise<string[]> {
  if (!folder) {
    for (const [url, path] of pathsByHost(files.map(({ url }) => url))) await writeNew(join(to, path), await read(url));
    return [];
  }
  const { server, source } = folder;
  const changed = files.map(({ url }) => {
    const { origin, pathname } = new URL(url);
    const name = decodeURIComponent(pathname.slice(server.base.length));
    if (origin !== server.origin || !pathname.startsWith(server.base) || isNoPartOfSite(name))
      throw new Error(`A fix made ${url}, which has no place in the folder. Leave its kind out with --only.`);
    return [name, () => read(url)] as const;
  });
  return [...source.remarks, ...(await writeCopy(source, join(to, within), new Map(changed), signal))];
}
