import { accessSync, constants, existsSync, fstatSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { dirname, extname, join, resolve, sep } from 'node:path';
import { checkBudgets } from '../../core/budgets/budget';
import { flagOf } from '../../core/flags';
import { harPieces } from '../../core/formats/har-write';
import { HTML_CONTENT_ID, HTML_VIEWER_PATH, htmlPieces } from '../../core/formats/html-write';
import { csvPieces } from '../../core/formats/requests-csv';
import { siteMarkdown } from '../../core/formats/site-markdown';
import { summaryOf } from '../../core/formats/summary';
import { logged } from '../../core/log';
import type { SiteRun } from '../../core/site/site-verdict';
import { runWithoutCredentials } from '../../core/site/site-verdict';
import { withSession } from '../browser/session';
import type { ListedInput } from '../pages/page-list';
import { printable } from '../terminal';
import { fileFailure, isFolder } from './input-files';
import { type Budgeting, budgetFile, urlListFile } from './run-files';
import { destinationOf, isStream, writeWhole } from './write-whole';

interface Surroundings {
  signal?: AbortSignal | undefined;
  warn(text: string): void;
  wrote?(path: string): void;
  /** The files that pages loaded. */
  served?: readonly string[];
  visited?: readonly ListedInput[];
  budgeting?: Budgeting;
}

async function pdfFile(
  { reports, budgets = [], allowErrors }: SiteRun,
  { signal, warn }: Surroundings,
): Promise<Uint8Array> {
  const summaries = reports.map((report) => summaryOf(report, checkBudgets(report, budgets, allowErrors)));
  const { needsPainter, pdfOf } = await import('../../core/formats/pdf-write');
  if (!needsPainter(summaries)) return pdfOf(summaries);
  try {
    return Buffer.from(await withSession((session) => session.call('pdf', summaries), { signal, warn }), 'base64');
  } catch (error) {
    logged('Drawing the PDF in a browser')(error);
    signal?.throwIfAborted();
    warn('No browser could draw the PDF’s non-Latin text, so it is written as code points.');
    return pdfOf(summaries);
  }
}

const FORMATS = {
  markdown: siteMarkdown,
  html: htmlFile,
  har: ({ reports }: SiteRun) => harPieces(reports),
  csv: ({ reports }: SiteRun) => csvPieces(reports),
  pdf: pdfFile,
  writeUrls: (_run: SiteRun, { visited = [] }: Surroundings) => urlListFile(visited),
  // It comes last, since it may be refused.
  writeBudget: (run: SiteRun, { budgeting }: Surroundings) => (budgeting ? budgetFile(run, budgeting) : ''),
};

export type OutputPaths = { [Format in keyof typeof FORMATS]?: string | undefined };

const asked = (paths: OutputPaths): [keyof typeof FORMATS, string][] =>
  (Object.keys(FORMATS) as (keyof typeof FORMATS)[]).flatMap((format) => {
    const path = paths[format];
    return path === undefined ? [] : [[format, path]];
  });

export const outputPaths = (paths: OutputPaths): string[] => asked(paths).map(([, path]) => path);

const EXTENSIONS: Record<string, string> = { markdown: '.md', writeBudget: '.json' };
const IN_USE = 'This command already reads or writes that file. Choose another name.';

/** The same for every name of a file: a link of either kind, or another letter case where the disk ignores that. */
function identityOf(path: string): string | undefined {
  try {
    const stats = path === '-' ? fstatSync(0, { bigint: true }) : statSync(path, { bigint: true });
    return stats.isFile() ? `${stats.dev} ${stats.ino}` : undefined;
  } catch {
    // What does not exist cannot be overwritten.
    return undefined;
  }
}

/** Whether a file is a part of a site in one of these folders. An export from an earlier run is none. */
function isPartOfSite(path: string, format: string, folders: readonly string[]): boolean {
  if (!existsSync(path) || !folders.some((folder) => path.startsWith(join(realpathSync(folder), sep)))) return false;
  if (/\.html?$/i.test(path)) return !readFileSync(path, 'utf8').includes(`id="${HTML_CONTENT_ID}"`);
  return !['', '.txt', EXTENSIONS[format] ?? `.${format}`].includes(extname(path).toLowerCase());
}

function refusing<Result>(format: string, path: string, work: () => Promise<Result>): Promise<Result> {
  return work().catch((error: unknown) => {
    throw new Error(`--${flagOf(format)} cannot write ${printable(path)}. ${fileFailure(error)}`);
  });
}

/**
 * Refuses before any page is loaded, so that no measurement is wasted and no input is overwritten. `-` among `inputs` is
 * standard input, and `folders` hold the sites that will be served.
 */
export async function checkOutputs(
  paths: OutputPaths,
  inputs: readonly string[],
  folders: readonly string[] = [],
): Promise<void> {
  const taken = new Set([...inputs, '/dev/stdout'].flatMap((path) => identityOf(path) ?? resolve(path)));
  for (const [format, path] of asked(paths)) {
    await refusing(format, path, async () => {
      if (isFolder(path)) throw new Error('It is a folder. Name a file in it.');
      if (isStream(path)) return accessSync(path, constants.W_OK);
      const destination = destinationOf(path);
      const identity = identityOf(destination) ?? destination;
      if (taken.has(identity) || isPartOfSite(destination, format, folders)) throw new Error(IN_USE);
      for (const place of [dirname(destination), destination].filter(existsSync)) accessSync(place, constants.W_OK);
      taken.add(identity);
    });
  }
}

/** Every report goes into each file. */
export async function writeOutputs(paths: OutputPaths, original: SiteRun, around: Surroundings): Promise<void> {
  // These also say why there is no report, and a pipeline posts the first two whatever happened.
  const wanted = asked(paths).filter(
    ([format]) => original.reports.length > 0 || ['markdown', 'html', 'writeBudget'].includes(format),
  );
  if (wanted.length === 0) return;
  const run = runWithoutCredentials(original);
  const loaded = new Set(around.served?.flatMap((path) => identityOf(path) ?? []));
  for (const [format, path] of wanted) {
    await refusing(format, path, async () => {
      if (loaded.has(identityOf(path) ?? '')) throw new Error(IN_USE);
      await writeWhole(path, await FORMATS[format](run, around));
    });
    around.wrote?.(path);
  }
}

/** The pieces of the `--html` file. Its viewer comes from the built extension, which lies beside the command. */
export async function htmlFile(run: SiteRun): Promise<string[]> {
  const path = `../../dist/${HTML_VIEWER_PATH}`;
  const viewer = await readFile(new URL(path, import.meta.url), 'utf8').catch(() => {
    throw new Error('The extension is not built, and the HTML report is drawn by a part of it. Run "npm run build".');
  });
  return htmlPieces(run, viewer);
}
