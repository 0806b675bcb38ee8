import { textLength } from './lines';
import { MAX_RECORD_BYTES } from './row';

export interface FieldSink {
  record(fields: string[], line: number): void;
  bad(message: string, line: number): void;
}

/** A quote that stays open longer than this is taken for a stray one. */
const MAX_RECORD_LINES = 10_000;
const MAX_FIELDS = 100_000;

interface Unfinished {
  line: number;
  /** The lines after the first, which are read again if the record turns out to be bad. */
  more: string[];
  length: number;
  fields: string[];
  /** The quoted field that is still open, or `null` between fields. */
  quoted: string | null;
}

/** Splits lines into RFC 4180 fields. A bad record costs only its first line: reading goes on from the next. */
export class FieldSplitter {
  #open: Unfinished | null = null;

  constructor(
    private readonly separator: string,
    private readonly sink: FieldSink,
  ) {}

  /** Whether a quoted field is waiting for its next line. */
  get isInRecord(): boolean {
    return this.#open !== null;
  }

  push(text: string, line: number): void {
    const failed = this.#read(text, line);
    if (failed) this.#readAgain(failed);
  }

  end(): void {
    while (this.#open) this.#readAgain(this.#fail(this.#open, 'A quote is never closed'));
  }

  /** Only the last of these lines may open a quote that spans lines, so no line is read more than twice. */
  #readAgain({ line, more }: Unfinished): void {
    for (const [i, text] of more.entries()) {
      if (this.#open) this.#fail(this.#open, 'A quote is never closed');
      this.#read(text, line + 1 + i);
    }
  }

  #fail(record: Unfinished, message: string): Unfinished {
    this.#open = null;
    this.sink.bad(message, record.line);
    return record;
  }

  #read(raw: string, line: number): Unfinished | null {
    const { separator } = this;
    const text = raw.slice(0, textLength(raw));
    if (!this.#open && !text.includes('"')) {
      this.sink.record(text.split(separator, MAX_FIELDS), line);
      return null;
    }
    this.#open?.more.push(raw);
    const record = this.#open ?? { line, more: [], length: 0, fields: [], quoted: null };
    record.length += raw.length;
    for (let at = 0; record.fields.length < MAX_FIELDS; at += separator.length) {
      if (record.quoted === null) {
        const start = skipSpaces(text, at, separator);
        if (text[start] === '"') [record.quoted, at] = ['', start + 1];
      }
      if (record.quoted === null) {
        const end = text.indexOf(separator, at);
        record.fields.push(text.slice(at, end < 0 ? undefined : end));
        if (end < 0) break;
        at = end;
        continue;
      }
      let close = text.indexOf('"', at);
      while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
      record.quoted += (close < 0 ? raw.slice(at) : text.slice(at, close)).replaceAll('""', '"');
      if (close < 0) {
        this.#open = record;
        const runaway = record.more.length >= MAX_RECORD_LINES || record.length > MAX_RECORD_BYTES;
        return runaway ? this.#fail(record, 'A quote is never closed') : null;
      }
      record.fields.push(record.quoted);
      record.quoted = null;
      at = skipSpaces(text, close + 1, separator);
      if (at === text.length) break;
      if (!text.startsWith(separator, at)) {
        return this.#fail(record, record.more.length ? 'A quote is never closed' : 'Text follows a closing quote');
      }
    }
    this.#open = null;
    this.sink.record(record.fields, record.line);
    return null;
  }
}

function skipSpaces(text: string, from: number, separator: string): number {
  let at = from;
  while (text[at] === ' ' && separator !== ' ') at++;
  return at;
}
