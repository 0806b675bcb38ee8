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

function cell(value: CsvCell): string {
  if (typeof value !== 'string') return String(value ?? '');
  const visible = value.replace(CONTROL, ' ');
  const text = FORMULA.test(visible) && !PLAIN_NUMBER.test(visible) ? `'${visible}` : visible;
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** One RFC 4180 record with its CRLF. Text that a spreadsheet would run as a formula gets a leading apostrophe. */
export const csvLine = (cells: readonly CsvCell[]): string => `${cells.map(cell).join(',') || '""'}\r\n`;

/** A whole file: the byte-order mark, then one line a row. */
export const writeCsv = (rows: readonly (readonly CsvCell[])[]): string => CSV_BOM + rows.map(csvLine).join('');
