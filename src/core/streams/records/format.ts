import { type Bytes, concat } from '../../bytes';
import { type Chunks, lookAhead } from '../chunks';
import type { Hint } from '../define';
import { MAX_RECORD_BYTES } from './row';

export type TextFormat = 'csv' | 'tsv' | 'ndjson' | 'json' | 'sse';

const [LF, CR, SPACE, OPEN_ARRAY, OPEN_OBJECT] = [0x0a, 0x0d, 0x20, 0x5b, 0x7b];
const FIRST_LINE_BYTES = 1_000_000;
/** A slow feed is judged by the line that has come so far. */
const PATIENCE_MS = 1000;

export function formatByName({ name, mimeType }: Hint): TextFormat | null {
  const clues = `${mimeType} ${name.replace(/\.(gz|gzip|br|zstd?|b64|enc)\b/gi, '')}`;
  if (mimeType === 'text/event-stream') return 'sse';
  if (/ndjson|jsonl|json-?lines/i.test(clues)) return 'ndjson';
  if (/tab-separated|\.tsv$/i.test(clues)) return 'tsv';
  return /[/.]csv( |$)/i.test(clues) ? 'csv' : /[/.+]json( |$)/i.test(clues) ? 'json' : null;
}

/** Finds the first line that is not blank, and whether another follows. It looks at each byte once. */
class FirstLine {
  start = -1;
  end = -1;
  followed = false;
  firstByte = 0;
  #length = 0;
  #chunks = 0;

  /** A line that starts like an object may be one long record. Any other says what it is much sooner. */
  get #limit(): number {
    return Math.max(this.start, 0) + (this.firstByte === OPEN_OBJECT ? MAX_RECORD_BYTES : FIRST_LINE_BYTES);
  }

  get tooLong(): boolean {
    return this.end < 0 && this.#length >= this.#limit;
  }

  get settled(): boolean {
    return this.followed || this.#length >= this.#limit;
  }

  /** Takes every chunk so far. */
  read(chunks: Bytes[]): this {
    for (; this.#chunks < chunks.length; this.#chunks++) {
      const chunk = chunks[this.#chunks] as Bytes;
      for (let at = 0; at < chunk.length && !this.settled; at++, this.#length++) {
        const byte = chunk[at] as number;
        const isBreak = byte === LF || byte === CR;
        if (isBreak && this.start >= 0 && this.end < 0) this.end = this.#length;
        if (isBreak || byte === SPACE || byte === 0x09) continue;
        if (this.start < 0) [this.start, this.firstByte] = [this.#length, byte];
        this.followed = this.end >= 0;
      }
    }
    return this;
  }

  text(chunks: Bytes[]): string {
    const bytes = concat(chunks).subarray(Math.max(this.start, 0), this.end < 0 ? this.#length : this.end);
    return new TextDecoder().decode(bytes).trim();
  }
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    // That it does not parse is the answer.
    return false;
  }
}

function formatOf(text: string, line: FirstLine, named: TextFormat | null): TextFormat {
  if (/^<(!doctype|html|head|\?xml)/i.test(text)) {
    throw new Error('This is a web page, not records. If it asks you to sign in, do so and try again.');
  }
  if (text.startsWith('PK\x03\x04'))
    throw new Error('This is a zip archive or a workbook. Unpack it, or save it as CSV.');
  if (text.includes('\0')) {
    throw new Error('This is binary data. To read it as records, give a Record size (--record-size).');
  }
  if (named === 'sse') return named;
  if (/^(\[\s*\{?|\{)$/.test(text)) return 'json';
  if (named === 'ndjson') return named;
  // A comment, a code fence or a guard such as )]}' before the array would otherwise pass for a CSV header.
  if (named === 'json' && /^(\/[/*]|#|```|\)]})/.test(text)) return named;
  // An object that goes on past its line is a document.
  if (/^\{\s*["}]/.test(text)) return line.tooLong || /[[{,]$/.test(text.slice(-1)) ? 'json' : 'ndjson';
  if ((named === 'csv' || named === 'tsv') && !/^\[\s*\{/.test(text)) return 'csv';
  // Whole arrays on lines of their own are NDJSON.
  if (text.startsWith('[')) return line.followed && isJson(text) ? 'ndjson' : 'json';
  return /^(data|event|id|retry)?:/.test(text) ? 'sse' : text.startsWith('{') ? 'ndjson' : 'csv';
}

/** The format of UTF-8 text, by its type, its name and its first line, with the stream as it was. */
export async function detectFormat(input: Chunks, hint: Hint): Promise<[TextFormat, Chunks]> {
  const line = new FirstLine();
  let [start, chunks] = await lookAhead(input, (read) => line.read(read).end >= 0 || line.settled);
  if (line.firstByte === OPEN_ARRAY) {
    [start, chunks] = await lookAhead(
      chunks,
      (read) => line.read(read).settled && read.length >= start.length,
      PATIENCE_MS,
    );
  }
  return [formatOf(line.text(start), line, formatByName(hint)), chunks];
}
