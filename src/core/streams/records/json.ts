import { messageOf } from '../../errors';
import { isRow, type LineParser } from './row';

/** Deeper values overflow the stack when they are passed between threads. */
const MAX_DEPTH = 200;
const LONG_NUMBER = /[:,[]\s*-?\d{16}|^\s*-?\d{16}/;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

function tooDeep(value: unknown, depth = 0): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return depth >= MAX_DEPTH || Object.values(value).some((child) => tooDeep(child, depth + 1));
}

/** JSON.parse, except that a whole number too large to be exact becomes a string of its digits. */
export function parseJson(text: string): unknown {
  const value: unknown = JSON.parse(text);
  if (text.length > 2 * MAX_DEPTH && tooDeep(value)) throw new Error(`Nested more than ${MAX_DEPTH} deep`);
  if (!LONG_NUMBER.test(text)) return value;
  const inexact = (token: string): boolean => /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token));
  return JSON.parse(text.replace(STRING_OR_NUMBER, (token) => (inexact(token) ? `"${token}"` : token)));
}

/** One JSON value a line. A value that is not an object goes in the column `value`. */
export const ndjsonParser = (): LineParser => ({
  push(text, line, batch) {
    if (!text.trim()) return;
    try {
      const value = parseJson(text);
      batch.add(isRow(value) ? value : { value }, line);
    } catch (error) {
      batch.bad.push({ line, message: messageOf(error) });
    }
  },
});
