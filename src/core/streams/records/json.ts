import { messageOf } from '../../errors';
import { textLength } from './lines';
import { isRow, type LineParser, type Row } from './row';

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

/** A value that is not an object goes in the column `value`. */
export function jsonRecord(text: string): Row {
  const value = parseJson(text);
  return isRow(value) ? value : { value };
}

/** One JSON value a line. */
export const ndjsonParser = (): LineParser => ({
  push(raw, line, batch) {
    const text = raw.slice(0, textLength(raw));
    if (!text.trim()) return;
    try {
      batch.add(jsonRecord(text), line);
    } catch (error) {
      batch.bad.push({ line, message: messageOf(error) });
    }
  },
});
