import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { checkBudgets } from '../../core/budgets/budget';
import { harPieces } from '../../core/formats/har-write';
import { HTML_VIEWER_PATH, htmlPieces } from '../../core/formats/html-write';
import { csvPieces } from '../../core/formats/requests-csv';
import { siteMarkdown } from '../../core/formats/site-markdown';
import { summaryOf } from '../../core/formats/summary';
import type { SiteRun } from '../../core/site/site-verdict';
import { runWithoutCredentials } from '../../core/site/site-verdict';
import { withSession } from '../browser/session';
import { printable } from '../terminal';
import { fileFailure } from './input-files';

interface Surroundings {
  signal?: AbortSignal | undefined;
  warn(text: string): void;
}

async function pdfFile({ reports, budgets = [] }: SiteRun, { signal, warn }: Surroundings): Promise<Uint8Array> {
  const summaries = reports.map((report) => summaryOf(report, checkBudgets(report, budgets)));
  const { needsPainter, pdfOf } = await import('../../core/formats/pdf-write');
  if (!needsPainter(summaries)) return pdfOf(summaries);
  try {
    return Buffer.from(await withSession((session) => session.call('pdf', summaries), { signal, warn }), 'base64');
  } catch {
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
};

export type OutputPaths = { [Format in keyof typeof FORMATS]?: string | undefined };

const asked = (paths: OutputPaths): [keyof typeof FORMATS, string][] =>
  (Object.keys(FORMATS) as (keyof typeof FORMATS)[]).flatMap((format) => {
    const path = paths[format];
    return path === undefined ? [] : [[format, path]];
  });

/** Refuses before any page is loaded, so that no measurement is wasted and no input is overwritten. */
export function checkOutputs(paths: OutputPaths, inputs: string[]): void {
  const taken = new Set(inputs.map((path) => resolve(path)));
  for (const [format, path] of asked(paths)) {
    const full = resolve(path);
    try {
      if (taken.has(full)) throw new Error('This command already reads or writes that file. Choose another name.');
      if (existsSync(full) && statSync(full).isDirectory()) throw new Error('It is a folder. Name a file in it.');
      accessSync(existsSync(full) ? full : `${dirname(full)}/.`, constants.W_OK);
    } catch (error) {
      throw new Error(`--${format} cannot write ${printable(path)}. ${fileFailure(error)}`);
    }
    taken.add(full);
  }
}

/** Every report goes into each file. Answers with the paths that were written. */
export async function writeOutputs(paths: OutputPaths, original: SiteRun, around: Surroundings): Promise<string[]> {
  // These two also say why there is no report, and a pipeline posts them whatever happened.
  const wanted = asked(paths).filter(
    ([format]) => original.reports.length > 0 || ['markdown', 'html'].includes(format),
  );
  if (wanted.length === 0) return [];
  const run = runWithoutCredentials(original);
  for (const [format, path] of wanted) {
    await writeFile(path, await FORMATS[format](run, around)).catch((error: unknown) => {
      throw new Error(`--${format} cannot write ${printable(path)}. ${fileFailure(error)}`);
    });
  }
  return wanted.map(([, path]) => path);
}

/** The pieces of the `--html` file. Its viewer comes from the built extension, which lies beside the command. */
export async function htmlFile(run: SiteRun): Promise<string[]> {
  const path = `../../dist/${HTML_VIEWER_PATH}`;
  const viewer = await readFile(new URL(path, import.meta.url), 'utf8').catch(() => {
    throw new Error('The extension is not built, and the HTML report is drawn by a part of it. Run "npm run build".');
  });
  return htmlPieces(run, viewer);
}
