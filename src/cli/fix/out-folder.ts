// The folder that `fix` writes. It is made under a hidden name, and shows either whole or not at all.
import { randomUUID } from 'node:crypto';
import {
  accessSync,
  constants,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
} from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { printable } from '../terminal';
import { fileFailure, isFolder } from '../weigh/input-files';

const DRAFT = '.weighbridge-';
const NOTES_START = '# Fixes\n\n';

/** The notes lie beside a copy, since whatever is in it gets deployed. */
export const notesBeside = (copy: string): string => `${resolve(copy)}.FIXES.md`;

function nearestExisting(path: string): string {
  return existsSync(path) || path === dirname(path) ? path : nearestExisting(dirname(path));
}

/** Through every link, although the end of the path need not exist. */
function realPathOf(path: string): string {
  const existing = nearestExisting(resolve(path));
  return join(realpathSync.native(existing), resolve(path).slice(existing.length));
}

export const isWithin = (path: string, folder: string): boolean => join(path, sep).startsWith(join(folder, sep));

export const cannotWrite = (out: string, error: unknown): Error =>
  new Error(`--out cannot write ${printable(out)}. ${fileFailure(error)}`);

function refuseOccupied(place: string, ownDraft?: string): void {
  if (!lstatSync(place, { throwIfNoEntry: false })) return;
  if (!isFolder(place)) throw new Error('It is not a folder. Name a new or an empty folder.');
  const names = readdirSync(place).filter((name) => name !== ownDraft);
  if (names.some((name) => !name.startsWith(DRAFT))) throw new Error('It holds files. Name a new or an empty folder.');
  if (names[0]) throw new Error(`Another run is writing ${names[0]} in it, or was killed. Wait, or remove that.`);
}

/** Refuses before any page is loaded. `notes` is the file that will be written beside the folder, if any. */
export function checkOut(out: string, sources: readonly string[], notes?: string): void {
  try {
    const place = realPathOf(out);
    const source = sources.find((each) => isWithin(place, realpathSync.native(each)));
    if (source) throw new Error(`It lies inside ${source}, which is never changed. Name a folder outside that.`);
    refuseOccupied(place);
    accessSync(nearestExisting(place), constants.W_OK);
    if (!notes) return;
    const [stats, advice] = [lstatSync(notes, { throwIfNoEntry: false }), 'Name another folder.'];
    if (stats && !(stats.isFile() && readFileSync(notes, 'utf8').startsWith(NOTES_START)))
      throw new Error(`Its notes would replace ${basename(notes)}. ${advice}`);
    if (sources.some((each) => isWithin(realPathOf(notes), realpathSync.native(each))))
      throw new Error(`Its notes would lie inside the source. ${advice}`);
    try {
      accessSync(nearestExisting(dirname(notes)), constants.W_OK);
    } catch (error) {
      throw new Error(`Its notes go beside it, and cannot. ${fileFailure(error)} Or name a new folder inside it.`);
    }
  } catch (error) {
    throw cannotWrite(out, error);
  }
}

export interface Draft {
  path: string;
  /** Puts what it holds in place. No signal can come between the steps of that. */
  finish(): void;
  /** Removes it, unless it is finished. That also happens when the process exits. */
  discard(): void;
}

/** An empty folder that is there already stays, since it may be a mount or a shell's working folder. */
export function openDraft(out: string): Draft {
  const place = realPathOf(out);
  const name = DRAFT + randomUUID();
  const path = join(nearestExisting(place), name);
  const remove = (each: string): void => rmSync(each, { recursive: true, force: true, maxRetries: 5 });
  function discard(): void {
    process.off('exit', discard);
    remove(path);
  }
  try {
    mkdirSync(path);
  } catch (error) {
    throw cannotWrite(out, error);
  }
  process.once('exit', discard);
  return {
    path,
    discard,
    finish() {
      const moved: string[] = [];
      try {
        refuseOccupied(place, name);
        mkdirSync(dirname(place), { recursive: true });
        if (!existsSync(place)) return renameSync(path, place);
        for (const each of readdirSync(path)) {
          renameSync(join(path, each), join(place, each));
          moved.push(each);
        }
      } catch (error) {
        for (const each of moved) remove(join(place, each));
        throw cannotWrite(out, error);
      }
    },
  };
}
