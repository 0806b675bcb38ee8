import { fstatSync, writeFileSync } from 'node:fs';

/** Control characters and direction overrides, with which a page's text could take over a terminal. */
const UNSAFE = /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** One line of text that stays text. */
export const printable = (text: string): string => text.replace(UNSAFE, escaped);

const printableLines = (text: string): string =>
  text.replace(UNSAFE, (character) => (character === '\n' || character === '\t' ? character : escaped(character)));

let progressShown = false;

function clearProgress(): void {
  if (progressShown) process.stderr.write('\r\x1b[K');
  progressShown = false;
}

let failOutput: (error: NodeJS.ErrnoException) => void = (error) => {
  throw error;
};

/** Says what to do when standard output cannot be written. A reader such as `head` may close its pipe, which is no fault. */
export function onOutputFailure(fail: typeof failOutput): void {
  failOutput = fail;
  process.stdout.on('error', (error: NodeJS.ErrnoException) => error.code !== 'EPIPE' && fail(error));
}

function writeOut(text: string): void {
  clearProgress();
  try {
    // Node's own stream takes a write that a full disk has cut short for a whole one.
    if (fstatSync(1).isFile()) writeFileSync(1, text);
    else process.stdout.write(text);
  } catch (error) {
    failOutput(error as NodeJS.ErrnoException);
  }
}

/** Writes the result to standard output. */
export function print(text = ''): void {
  writeOut(`${printableLines(text)}\n`);
}

/** Writes one line of JSON to standard output. */
export function printJson(value: unknown): void {
  writeOut(`${printable(JSON.stringify(value))}\n`);
}

/** Writes an error or a remark to standard error. */
export function warn(text: string): void {
  clearProgress();
  process.stderr.write(`${printableLines(text)}\n`);
}

/** Shows a line that the next output replaces. Where standard error is no terminal, it shows nothing. */
export function showProgress(text: string): void {
  if (!process.stderr.isTTY) return;
  process.stderr.write(`\r\x1b[K${printable(text).slice(0, (process.stderr.columns || 80) - 1)}`);
  progressShown = true;
}

/** Lays rows out in columns, with those in `rightAligned` flush right. */
export function table(rows: readonly (readonly string[])[], rightAligned: readonly number[] = []): string {
  const cells = rows.map((row) => row.map(printable));
  const widths: number[] = [];
  for (const row of cells) {
    for (const [i, cell] of row.entries()) widths[i] = Math.max(widths[i] ?? 0, cell.length);
  }
  const pad = (cell: string, i: number): string =>
    rightAligned.includes(i) ? cell.padStart(widths[i] ?? 0) : cell.padEnd(widths[i] ?? 0);
  return cells.map((row) => `  ${row.map(pad).join('  ')}`.trimEnd()).join('\n');
}
