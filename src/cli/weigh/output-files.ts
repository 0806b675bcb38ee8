import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { harPieces } from '../../core/formats/har-write';
import { csvPieces } from '../../core/formats/requests-csv';
import { withoutCredentials } from '../../core/formats/safe-url';
import { summaryOf } from '../../core/formats/summary';
import { type Budget, checkBudgets } from '../../core/weight/budget';
import type { Report } from '../../core/weight/report';
import { withSession } from '../browser/session';
import { printable, warn } from '../terminal';
import { fileFailure } from './input-files';

async function pdfFile(reports: Report[], budgets: Budget[]): Promise<Uint8Array> {
  const summaries = reports.map((report) => summaryOf(report, checkBudgets(report, budgets)));
  const { needsPainter, pdfOf } = await import('../../core/formats/pdf-write');
  if (!needsPainter(summaries)) return pdfOf(summaries);
  try {
    return Buffer.from(await withSession((session) => session.call('pdf', summaries)), 'base64');
  } catch {
    warn('weighbridge: No browser could draw the PDF’s non-Latin text, so it is written as code points.');
    return pdfOf(summaries);
  }
}

const FORMATS = { har: harPieces, csv: csvPieces, pdf: pdfFile };

export type OutputPaths = { [Format in keyof typeof FORMATS]?: string | undefined };

const asked = (paths: OutputPaths): [keyof typeof FORMATS, string][] =>
  (Object.keys(FORMATS) as (keyof typeof FORMATS)[]).flatMap((format) => {
    const path = paths[format];
    return path === undefined ? [] : [[format, path]];
  });

export const wantsFiles = (paths: OutputPaths): boolean => asked(paths).length > 0;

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

/** Every report goes into each file. */
export async function writeOutputs(paths: OutputPaths, originals: Report[], budgets: Budget[]): Promise<void> {
  const reports = originals.map(withoutCredentials);
  for (const [format, path] of asked(paths)) {
    await writeFile(path, await FORMATS[format](reports, budgets)).catch((error: unknown) => {
      throw new Error(`--${format} cannot write ${printable(path)}. ${fileFailure(error)}`);
    });
    warn(`Wrote ${printable(path)}`);
  }
}
