import { formatCount } from './units';

export type CsvCell = string | number | boolean | null | undefined;

/** Tells Excel that the file is UTF-8. */
export const CSV_BOM = '\ufeff';

/** Spreadsheets run a cell that starts with one of these, also after white space and in their full-width forms. */
const FORMULA = /^(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/u;
const PLAIN_NUMBER = /^[+-]?\d+(?:[.,]\d+)?(?:e[+-]?\d+)?$/i;
/** Semicolons and tabs are quoted too, because some locales split on them. */
const NEEDS_QUOTES = /[",;\t\r\n]/;

/** All but tabs and line breaks. They can end a file early for its reader, or take over a terminal that prints it. */
const CONTROL = /[^\P{Cc}\t\r\n]/gu;

const isFormula = (text: string): boolean => FORMULA.test(text) && !PLAIN_NUMBER.test(text);

/** How many of these cells get a leading apostrophe. */
export const guardedCount = (cells: readonly CsvCell[]): number =>
  cells.filter((value) => typeof value === 'string' && isFormula(value.replace(CONTROL, ' '))).length;

export const guardedRemark = (count: number): string =>
  `In the CSV file, ${formatCount(count, 'cell')} starting with =, +, - or @ got an apostrophe in front, so that no spreadsheet runs a formula. An NDJSON export keeps them as they are.`;

function cell(value: CsvCell): string {
  if (typeof value !== 'string') return String(value ?? '');
  const visible = value.replace(CONTROL, ' ');
  const text = isFormula(visible) ? `'${visible}` : visible;
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** One RFC 4180 record with its CRLF. Text that a spreadsheet would run as a formula gets a leading apostrophe. */
export const csvLine = (cells: readonly CsvCell[]): string => `${cells.map(cell).join(',') || '""'}\r\n`;

/** A whole file: the byte-order mark, then one line a row. */
export const writeCsv = (rows: readonly (readonly CsvCell[])[]): string => CSV_BOM + rows.map(csvLine).join('');
