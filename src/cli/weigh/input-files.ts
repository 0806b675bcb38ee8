import { statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { basename } from 'node:path';
import { messageOf } from '../../core/errors';
import { readBudgetFile } from '../../core/formats/budget-file';
import { importReports } from '../../core/formats/import-reports';
import type { Budget } from '../../core/weight/budget';
import type { Report } from '../../core/weight/report';
import { showProgress } from '../terminal';

const CAUSES: Record<string, string> = {
  ENOENT: 'There is no such file or folder. Check the path.',
  ENOTDIR: 'A part of the path is not a folder. Check the path.',
  EISDIR: 'It is a folder. Name a file in it.',
  EACCES: 'Permission was denied. Check who owns it.',
  ENOSPC: 'The disk is full. Free some space.',
};

/** Says in plain words why the file system refused. */
export const fileFailure = (error: unknown): string =>
  CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);

/** A path, or a name that is more likely a missing file than a host. */
const LOOKS_LIKE_FILE = /^(\.{1,2}([/\\]|$)|[/\\~]|[a-z]:[/\\])|\.har(\.gz)?$|^([^.:/]+\/)*[^/]+\.(jsonl?|ndjson|gz)$/i;

export function namesFile(text: string): boolean {
  if (/^https?:\/\//i.test(text)) return false;
  if (text === '-' || LOOKS_LIKE_FILE.test(text)) return true;
  try {
    return !statSync(text).isDirectory();
  } catch {
    return false;
  }
}

export async function* bytesOf(path: string): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  try {
    yield* path === '-' ? process.stdin : (await open(path)).createReadStream({ highWaterMark: 1 << 20 });
  } catch (error) {
    throw new Error(fileFailure(error));
  }
}

/** `-` is standard input. */
export function weighFile(path: string): Promise<Report[]> {
  const name = path === '-' ? 'standard input' : basename(path);
  showProgress(`Reading ${name}`);
  return importReports(name, bytesOf(path));
}

export const loadBudgets = (path: string): Promise<Budget[]> => readBudgetFile(path, bytesOf(path));
