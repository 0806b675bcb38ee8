import { existsSync, readdirSync, statSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { basename, join } from 'node:path';
import type { Budget } from '../../core/budgets/budget';
import { messageOf } from '../../core/errors';
import { readBudgetFile } from '../../core/formats/budget-file';
import { importReports } from '../../core/formats/import-reports';
import type { Report } from '../../core/report/report';
import { lackOf } from '../../core/site/interrupted';
import type { PageFailure } from '../../core/site/site';

const CAUSES: Record<string, string> = {
  ENOENT: 'There is no such file or folder. Check the path.',
  ENOTDIR: 'A part of the path is not a folder. Check the path.',
  EISDIR: 'It is a folder. Name a file in it.',
  EACCES: 'Permission was denied. Check who owns it.',
  ENOSPC: 'The disk is full. Free some space.',
  EDQUOT: 'The disk quota is used up. Free some space.',
  EFBIG: 'The file is larger than the disk or a limit allows. Write it elsewhere.',
  EROFS: 'The disk is read-only. Write it elsewhere.',
};

/** Says in plain words why the file system refused. */
export const fileFailure = (error: unknown): string =>
  CAUSES[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);

/** A path, or a name that is more likely a missing file than a host. */
const LOOKS_LIKE_FILE =
  /^(\.{1,2}([/\\]|$)|[/\\~]|[a-z]:[/\\])|\.har(\.gz|\.zip)?$|^([^.:/]+\/)*[^/]+\.(jsonl?|ndjson|gz)$/i;

export function namesFile(text: string): boolean {
  if (/^https?:\/\//i.test(text)) return false;
  if (text === '-' || LOOKS_LIKE_FILE.test(text)) return true;
  try {
    return !statSync(text).isDirectory();
  } catch {
    // With no file of that name, it is taken for an address.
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

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    // Reading it as a file then says why it cannot be read.
    return false;
  }
}

export interface ReportFile {
  reports: Report[];
  /** The pages that the run which wrote the file could not weigh. */
  failures: PageFailure[];
}

/** `-` is standard input. */
export async function readReportFile(path: string, signal?: AbortSignal): Promise<ReportFile> {
  async function* bytes(): AsyncGenerator<Uint8Array<ArrayBuffer>> {
    for await (const chunk of bytesOf(path)) {
      signal?.throwIfAborted();
      yield chunk;
    }
  }
  const failures: PageFailure[] = [];
  const name = path === '-' ? 'standard input' : basename(path);
  const reports = await importReports(name, bytes(), (failure) => failures.push(failure)).finally(() =>
    signal?.throwIfAborted(),
  );
  return { reports, failures };
}

const REPORT_FILE = /\.(har|jsonl?|ndjson)(\.gz)?$/i;

const isEmpty = (path: string): boolean =>
  /\.(jsonl?|ndjson)$/i.test(path) && existsSync(path) && statSync(path).isFile() && statSync(path).size === 0;

/** What the files that were read from `paths`, empty ones included, lack of the runs that wrote them. */
export const lackIn = (files: readonly ReportFile[], paths: readonly string[]): string | null =>
  lackOf(
    files.flatMap(({ reports, failures }) => [...reports, ...failures]),
    paths.filter(isEmpty).length,
  );

/** A shard that had no pages writes an empty file, which is no fault beside the other shards' files. */
export function withoutEmptyShards(paths: string[], warn: (text: string) => void): string[] {
  const filled = paths.filter((path) => !isEmpty(path));
  if (filled.length === 0) return paths;
  for (const path of paths.filter(isEmpty)) warn(`${path} is empty, and is taken for a shard that had no pages.`);
  return filled;
}

/** The paths, with each folder replaced by the files of reports in it and below it. */
export function reportFilesIn(paths: readonly string[]): string[] {
  return paths.flatMap((path) => {
    if (!isFolder(path)) return path;
    const names = readdirSync(path, { recursive: true, encoding: 'utf8' }).filter((name) => REPORT_FILE.test(name));
    if (names.length === 0) throw new Error(`The folder ${path} holds no reports. Write them with weigh --json.`);
    return names.sort().map((name) => join(path, name));
  });
}

export const loadBudgets = (path: string): Promise<Budget[]> => readBudgetFile(path, bytesOf(path));
