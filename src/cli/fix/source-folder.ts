// Reads a site's folder, and copies it with some files changed. Nothing here writes to the source, or through a link.
import { constants, type Stats } from 'node:fs';
import {
  chmod,
  copyFile,
  lstat,
  mkdir,
  readdir,
  readlink,
  realpath,
  stat,
  symlink,
  utimes,
  writeFile,
} from 'node:fs/promises';
import { dirname, join, relative, resolve } from 'node:path';
import { promisify } from 'node:util';
import { brotliCompress, gzip } from 'node:zlib';
import pLimit from 'p-limit';
import { formatWhole } from '../../core/units';
import { isWithin } from './out-folder';

const MAX_ENTRIES = 200_000;
const COPIES_AT_ONCE = 8;
/** The compressed copies that a host sends in place of a file. Node 20 cannot write zstd. */
const TWINS = {
  '.gz': (bytes: Uint8Array) => promisify(gzip)(bytes, { level: 9 }),
  '.br': (bytes: Uint8Array) => promisify(brotliCompress)(bytes),
  '.zst': null,
};

/** Every name is a path in the folder, with forward slashes. */
export interface SourceFolder {
  root: string;
  files: Map<string, Stats>;
  folders: string[];
  /** Those that the copy keeps as links, with their targets there. */
  links: Map<string, string>;
  /** What the copy's reader must know. */
  remarks: string[];
}

/** Tools' own folders, which are copied and not looked into. */
export const isNoPartOfSite = (name: string): boolean => /(^|\/)(\.(?!well-known(\/|$))|node_modules(\/|$))/.test(name);

export const isTwin = (name: string, { files }: SourceFolder): boolean =>
  Object.keys(TWINS).some((end) => name.endsWith(end) && files.has(name.slice(0, -end.length)));

/** A link within the site counts as a file or a folder of its own, since a fix may change one address and not the other. */
export async function readSourceFolder(path: string, signal?: AbortSignal): Promise<SourceFolder> {
  const root = await realpath(path);
  const source: SourceFolder = { root, files: new Map(), folders: [], links: new Map(), remarks: [] };

  /** Whether to follow it. `way` has the real folders that led to it. */
  async function readLink(name: string, way: readonly string[]): Promise<boolean> {
    const written = await readlink(join(root, name));
    // A link that leads nowhere is copied as it is.
    const target = await realpath(join(root, name)).catch(() => null);
    if (!target) source.links.set(name, written);
    else if (!isWithin(target, root)) {
      source.links.set(name, resolve(way.at(-1) ?? root, written));
      if (!isNoPartOfSite(name))
        source.remarks.push(`${name} links out of the folder. It stays a link, and is not fixed.`);
    } else if (isNoPartOfSite(name) || way.some((folder) => isWithin(folder, target)))
      source.links.set(name, relative(dirname(join(root, name)), target) || '.');
    return !source.links.has(name);
  }

  async function read(folder: string, way: readonly string[]): Promise<void> {
    for (const entry of (await readdir(join(root, folder))).sort()) {
      signal?.throwIfAborted();
      if (source.files.size + source.folders.length >= MAX_ENTRIES)
        throw new Error(`It has more than the limit of ${formatWhole(MAX_ENTRIES)} files. Name only the built site.`);
      const name = folder + entry;
      let stats = await lstat(join(root, name));
      if (stats.isSymbolicLink()) {
        if (!(await readLink(name, way))) continue;
        stats = await stat(join(root, name));
      }
      if (stats.isFile()) source.files.set(name, stats);
      else if (stats.isDirectory()) {
        source.folders.push(name);
        await read(`${name}/`, [...way, await realpath(join(root, name))]);
      } else source.remarks.push(`${name} is a pipe, a socket or a device, and was not copied.`);
    }
  }
  await read('', [root]);
  return source;
}

export async function writeNew(path: string, bytes: Uint8Array | string): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  await writeFile(path, bytes, { flag: 'wx' });
}

/** Lets all work end before it throws, so that nothing is written after the draft has been removed. */
async function inTurns<Item>(
  items: Iterable<Item>,
  work: (item: Item) => Promise<void>,
  signal?: AbortSignal,
): Promise<void> {
  const errors: unknown[] = [];
  await pLimit(COPIES_AT_ONCE).map(items, async (item) => {
    if (errors.length === 0 && !signal?.aborted) await work(item).catch((error: unknown) => errors.push(error));
  });
  signal?.throwIfAborted();
  if (errors.length > 0) throw errors[0];
}

/** `changed` has the files that are new or differ, by name. Answers with further remarks. */
export async function writeCopy(
  source: SourceFolder,
  to: string,
  changed: ReadonlyMap<string, () => Promise<Uint8Array>>,
  signal?: AbortSignal,
): Promise<string[]> {
  const { root, files, folders, links } = source;
  const remarks: string[] = [];
  const replaced = new Set(changed.keys());
  for (const name of ['', ...folders]) await mkdir(join(to, name), { recursive: true });

  async function write(name: string, bytes: Uint8Array): Promise<void> {
    await writeNew(join(to, name), bytes);
    const mode = files.get(name)?.mode;
    if (mode !== undefined) await chmod(join(to, name), mode);
  }
  await inTurns(
    changed,
    async ([name, read]) => {
      const bytes = await read();
      await write(name, bytes);
      for (const [end, compress] of Object.entries(TWINS)) {
        if (!files.has(name + end)) continue;
        replaced.add(name + end);
        if (compress) await write(name + end, await compress(bytes));
        else remarks.push(`${name}${end} was left out, as it holds the old file. Compress the new one if you need it.`);
      }
    },
    signal,
  );
  await inTurns(
    files,
    async ([name, listed]) => {
      if (!replaced.has(name)) {
        await copyFile(join(root, name), join(to, name), constants.COPYFILE_EXCL | constants.COPYFILE_FICLONE);
        await utimes(join(to, name), listed.atime, listed.mtime);
      }
      // A build that ran meanwhile would leave a mixture of two.
      const { size, mtimeMs } = await stat(join(root, name));
      if (!isNoPartOfSite(name) && (size !== listed.size || mtimeMs !== listed.mtimeMs))
        throw new Error(`${name} changed in the source meanwhile. Run it again once the build has ended.`);
    },
    signal,
  );
  for (const [name, target] of links) await symlink(target, join(to, name));
  return remarks;
}
