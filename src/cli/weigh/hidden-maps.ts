// The command's side of `--maps`: lists a folder's source maps, and hands them to a browser.
import { readdir, stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { messageOf } from '../../core/errors';
import { MAX_MAP_BYTES } from '../../core/inspect/limits';
import type { Report, ReportNotice } from '../../core/report/report';
import { formatBytes, formatWhole } from '../../core/units';
import type { Session } from '../browser/session';
import { pickFiles } from '../stream/browser-files';

const MAX_MAPS = 20_000;
const MAX_DEPTH = 20;

async function* mapsIn(folder: string, inside = '', depth = 0): AsyncGenerator<string> {
  for (const entry of await readdir(join(folder, inside), { withFileTypes: true })) {
    const path = inside + entry.name;
    if (entry.isDirectory()) {
      if (entry.name !== 'node_modules' && depth < MAX_DEPTH) yield* mapsIn(folder, `${path}/`, depth + 1);
    } else if (/\.map$/i.test(path)) yield path;
  }
}

/** The maps' paths from the folder. Throws an error that says what is wrong with it. */
export async function listMaps(folder: string): Promise<string[]> {
  const paths: string[] = [];
  try {
    for await (const path of mapsIn(folder)) {
      if (paths.push(path) > MAX_MAPS) throw new Error(`It holds over ${formatWhole(MAX_MAPS)} maps. Name one build.`);
      if ((await stat(join(folder, path))).size > MAX_MAP_BYTES)
        throw new Error(`${path} is larger than the limit of ${formatBytes(MAX_MAP_BYTES)}. Move it elsewhere.`);
    }
  } catch (error) {
    const isNoFolder = paths.length === 0 && /^(ENOENT|ENOTDIR)$/.test((error as NodeJS.ErrnoException).code ?? '');
    throw new Error(`--maps could not read ${folder}. ${isNoFolder ? 'There is no such folder.' : messageOf(error)}`);
  }
  if (paths.length === 0) throw new Error(`--maps found no .map file in ${folder}. Build with source maps turned on.`);
  return paths;
}

const offered = new WeakMap<Session, string | undefined>();

/** Puts the folder's maps in a file input of the command's page and names them, unless the page has them already. */
export async function offerMaps(session: Session, folder: string | undefined): Promise<string[] | undefined> {
  if (offered.get(session) === folder) return undefined;
  const paths = folder === undefined ? [] : await listMaps(folder);
  const files = paths.map((path) => resolve(folder ?? '', path));
  await pickFiles(session, files);
  offered.set(session, folder);
  return paths;
}

/** A folder that served no purpose is most likely that of another build. */
export function unusedMapsNotices({ requests }: Report, folder: string | undefined): ReportNotice[] {
  const own = requests.filter(({ sourceMap, thirdParty }) => sourceMap && !thirdParty);
  if (folder === undefined || own.length === 0 || requests.some(({ contents }) => contents)) return [];
  const message =
    'No map in the folder of --maps fits a file of this page. Name the folder of the build that is deployed.';
  return [{ code: 'maps-unused', message }];
}
