// Opens the files and folders of --override, so that the extension can read them.
import { readdir, readFile, stat } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import mime from 'mime';
import { MAX_OVERRIDE_BYTES, type OverrideSource } from '../../core/overrides/override';
import { type FolderServer, serveFolder } from '../pages/folder-server';

const MAX_FILES = 20_000;

async function listFiles(root: string): Promise<string[]> {
  const [paths, folders]: [string[], string[]] = [[], ['']];
  for (const folder of folders) {
    for (const entry of await readdir(join(root, folder), { withFileTypes: true })) {
      if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
      if (entry.isDirectory()) folders.push(`${folder}${entry.name}/`);
      else paths.push(folder + entry.name);
    }
    if (paths.length > MAX_FILES)
      throw new Error(
        `--override takes a folder of up to 20,000 files, and ${root} has more. Name the build’s own folder.`,
      );
  }
  return paths;
}

export interface OverrideFiles {
  sources: OverrideSource[];
  close(): Promise<unknown>;
}

export async function openOverrides(given: readonly { pattern: string; path: string }[] = []): Promise<OverrideFiles> {
  const servers: FolderServer[] = [];
  const close = (): Promise<unknown> => Promise.all(servers.map((server) => server.close()));

  async function filesAt(path: string): Promise<OverrideSource['files']> {
    const stats = await stat(path).catch((error: NodeJS.ErrnoException) => {
      const why = error.code === 'ENOENT' ? 'There is no such file or folder.' : error.message;
      throw new Error(`--override could not read ${path}. ${why}`);
    });
    if (!stats.isDirectory()) {
      if (!stats.isFile() || stats.size > MAX_OVERRIDE_BYTES)
        throw new Error(`--override takes a folder, or a file of up to 25 MB, and ${path} is neither.`);
      return {
        '': `data:${mime.getType(path) ?? 'application/octet-stream'};base64,${await readFile(path, 'base64')}`,
      };
    }
    const [paths, server] = [await listFiles(path), await serveFolder(path)];
    servers.push(server);
    return Object.fromEntries(
      paths.map((each) => [each, `${server.origin}/${each.split('/').map(encodeURIComponent).join('/')}`]),
    );
  }

  try {
    const sources: OverrideSource[] = [];
    for (const { pattern, path } of given)
      sources.push({ pattern, name: basename(resolve(path)), files: await filesAt(path) });
    return { sources, close };
  } catch (error) {
    await close();
    throw error;
  }
}
