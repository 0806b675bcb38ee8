import { type Bytes, concat } from '../../bytes';
import { messageOf } from '../../errors';
import { formatBytes } from '../../units';
import type { Chunks, Flow } from '../chunks';
import type { Decode } from '../text';
import { jsonRecord } from './json';
import { Batch, isRow, MAX_RECORD_BYTES, type Row } from './row';

const [LF, SPACE, QUOTE, COMMA, BACKSLASH] = [0x0a, 0x20, 0x22, 0x2c, 0x5c];
const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [0x5b, 0x5d, 0x7b, 0x7d];

const MAX_KEY_BYTES = 1000;
const MAX_PATH_KEYS = 20;
const MAX_ARRAYS_NOTED = 1000;
const SUGGESTED_ARRAYS = 5;

/** The bytes of a key or an element, which may span chunks. Beyond `limit` they are dropped. */
class Capture {
  #parts: Bytes[] = [];
  #length = 0;

  constructor(
    private from: number,
    private readonly limit: number,
  ) {}

  keep(chunk: Bytes, to = chunk.length): void {
    this.#length += to - this.from;
    if (this.#length > this.limit) this.#parts = [];
    else this.#parts.push(chunk.subarray(this.from, to));
    this.from = 0;
  }

  end(chunk: Bytes, to: number): Bytes | null {
    this.keep(chunk, to);
    return this.#length > this.limit ? null : concat(this.#parts);
  }
}

/**
 * Cuts the elements out of one array in a JSON document, and leaves parsing each to `JSON.parse`. It follows only
 * strings and brackets, so a broken element spoils no other. Documents that follow one another are all read.
 */
class ArrayScanner {
  /** Whether the wanted array has begun. */
  found = false;
  /** The other arrays by path, each with its length in bytes. */
  readonly arrays = new Map<string, number>();
  #line = 1;
  #offset = 0;
  #inString = false;
  #escaped = false;
  /** How many objects are open around the current place, and the key that is being read in each. */
  #objects = 0;
  readonly #keys: string[] = [];
  #keyIsNext = false;
  #key: Capture | null = null;
  /** The array that is open. `depth` counts the brackets that are open inside it. */
  #array: { path: string; wanted: boolean; start: number; depth: number; elements: number } | null = null;
  #element: Capture | null = null;
  #elementLine = 0;
  #strayText = false;

  /** `path` is the keys that lead to the array, joined by dots, or empty where the document is the array. */
  constructor(
    private readonly path: string,
    private readonly decode: Decode,
  ) {}

  push(chunk: Bytes, batch: Batch): void {
    for (let at = 0; at < chunk.length; at++) {
      const byte = chunk[at] as number;
      if (byte === LF) {
        this.#line++;
        // No string spans lines, so a missing quote ends here.
        this.#inString = this.#escaped = false;
      } else if (this.#inString) {
        if (this.#escaped) this.#escaped = false;
        else if (byte === BACKSLASH) this.#escaped = true;
        else if (byte === QUOTE) this.#endString(chunk, at);
      } else if (byte > SPACE) {
        if (this.#array) this.#readInArray(byte, chunk, at, batch);
        else this.#readOutside(byte, at, batch);
      }
    }
    this.#key?.keep(chunk);
    this.#element?.keep(chunk);
    this.#offset += chunk.length;
    if (this.#array) this.#noteArray(0);
  }

  end(batch: Batch): void {
    if (!this.#array?.wanted) return;
    const line = this.#element ? this.#elementLine : this.#line;
    batch.bad.push({ line, message: 'The array is never closed. The file is cut short, or a bracket is missing here' });
  }

  #endString(chunk: Bytes, at: number): void {
    this.#inString = false;
    if (!this.#key) return;
    const bytes = this.#key.end(chunk, at + 1);
    this.#key = null;
    try {
      this.#keys[this.#objects - 1] = bytes ? JSON.parse(this.decode(bytes, this.#line)) : '…';
    } catch {
      // The key only names a place in the file for a message.
      this.#keys[this.#objects - 1] = '…';
    }
  }

  #readOutside(byte: number, at: number, batch: Batch): void {
    if (this.#objects === 0 && byte !== OPEN_ARRAY && (byte !== OPEN_OBJECT || !this.path) && !this.#strayText) {
      this.#strayText = true;
      batch.bad.push({ line: this.#line, message: 'There is text outside the array' });
    }
    if (byte === QUOTE) {
      this.#inString = true;
      if (this.#keyIsNext && this.#objects <= MAX_PATH_KEYS) this.#key = new Capture(at, MAX_KEY_BYTES);
    } else if (byte === OPEN_OBJECT) this.#objects++;
    else if (byte === CLOSE_OBJECT) this.#objects = Math.max(0, this.#objects - 1);
    else if (byte === OPEN_ARRAY) {
      const path = this.#objects > MAX_PATH_KEYS ? '…' : this.#keys.slice(0, this.#objects).join('.');
      const wanted = path === this.path && (path !== '' || this.#objects === 0);
      this.#array = { path, wanted, start: this.#offset + at, depth: 0, elements: 0 };
      this.found ||= wanted;
    }
    this.#keyIsNext = this.#objects > 0 && (byte === OPEN_OBJECT || byte === COMMA);
  }

  #readInArray(byte: number, chunk: Bytes, at: number, batch: Batch): void {
    const array = this.#array;
    if (!array) return;
    if (array.depth === 0 && (byte === COMMA || byte === CLOSE_ARRAY)) {
      if (this.#element) this.#addElement(this.#element.end(chunk, at), ++array.elements, batch);
      this.#element = null;
      if (byte === COMMA) return;
      this.#noteArray(at);
      this.#array = null;
      return;
    }
    if (array.wanted && !this.#element) {
      this.#element = new Capture(at, MAX_RECORD_BYTES);
      this.#elementLine = this.#line;
    }
    if (byte === QUOTE) this.#inString = true;
    else if (byte === OPEN_ARRAY || byte === OPEN_OBJECT) array.depth++;
    else if ((byte === CLOSE_ARRAY || byte === CLOSE_OBJECT) && array.depth > 0) array.depth--;
  }

  #noteArray(at: number): void {
    const { path = '', start = 0 } = this.#array ?? {};
    if (path && (this.arrays.size < MAX_ARRAYS_NOTED || this.arrays.has(path))) {
      this.arrays.set(path, this.#offset + at - start);
    }
  }

  #addElement(bytes: Bytes | null, number: number, batch: Batch): void {
    const line = this.#elementLine;
    try {
      if (!bytes) throw new Error(`It is longer than ${formatBytes(MAX_RECORD_BYTES)}`);
      batch.add(jsonRecord(this.decode(bytes, line)), line);
    } catch (error) {
      batch.bad.push({ line, message: `Element ${number}: ${messageOf(error)}` });
    }
  }
}

/** How to read one of these arrays, the largest first. */
export function suggestArrays(arrays: Map<string, number>): string {
  const paths = [...arrays].sort((a, b) => b[1] - a[1]).slice(0, SUGGESTED_ARRAYS);
  const [first, ...others] = paths.map(([path]) => `"${path.slice(0, 200)}"`);
  const more = others.length ? ` It also has ${others.join(', ')}.` : '';
  return first ? `To read the array inside it, set Array (--array) to ${first}.${more}` : 'It holds no array.';
}

/** The arrays of objects inside a record, by path, each with its length. */
export function arraysIn(row: Row, prefix = ''): [string, number][] {
  return Object.entries(row).flatMap(([key, value]): [string, number][] => {
    if (Array.isArray(value)) return isRow(value[0]) ? [[prefix + key, value.length]] : [];
    return isRow(value) ? arraysIn(value, `${prefix}${key}.`) : [];
  });
}

/** The elements of a JSON array of any size. `path` may be written as jq or JSONPath would have it. */
export async function* jsonArrayRecords(chunks: Chunks, path: string, decode: Decode): Flow<Batch> {
  const keys = path.trim().replace(/^\$?\.|^\$$|\[\*?\]$/g, '');
  const scanner = new ArrayScanner(keys, decode);
  let length = 0;
  let batch = new Batch();
  for await (const chunk of chunks) {
    scanner.push(chunk, batch);
    length += chunk.length;
    // There is no need to read all of a large object before saying that it is no array.
    if (!scanner.found && !keys && length > MAX_RECORD_BYTES && scanner.arrays.size) break;
    if (!scanner.found) continue;
    yield batch;
    batch = new Batch();
  }
  if (!scanner.found) {
    const problem = keys
      ? `There is no array "${keys}" in this document.`
      : 'This is one JSON document, and not an array.';
    throw new Error(`${problem} ${suggestArrays(scanner.arrays)}`);
  }
  scanner.end(batch);
  yield batch;
}
