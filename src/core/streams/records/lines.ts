import { type Bytes, concat } from '../bytes';
import type { Chunks, Flow } from '../chunks';
import { isEncoding } from '../text';
import { MAX_RECORD_BYTES } from './row';

const [LF, CR] = [0x0a, 0x0d];
const LONE_CR = /\r(?!\n)/;

/** Whole lines. One that ended in CR or CRLF keeps its CR, and one that is over the limit is `null`. */
export type Lines = (string | null)[];

export interface LineOptions {
  /** What the server declared. It is used only for lines that are not UTF-8, since servers often get it wrong. */
  charset: string | null;
  note(message: string): void;
}

function split(text: string): string[] {
  const lines = LONE_CR.test(text) ? text.split(/\n|(?<=\r)(?!\n)/) : text.split('\n');
  if (lines.at(-1) === '') lines.pop();
  return lines;
}

const isBreak = (byte: number): boolean => byte === LF || byte === CR;

/** Decodes line by line where it must, so that the result does not depend on where the chunks were cut. */
function lineDecoder({ charset, note }: LineOptions): (block: Bytes, linesBefore: number) => string[] {
  const strict = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
  const declared = charset && isEncoding(charset) && !/^utf|ascii/i.test(charset) ? charset : null;
  const legacy = new TextDecoder(declared ?? 'windows-1252');
  let warned = declared !== null;
  const asUtf8 = (bytes: Bytes): string | null => {
    try {
      return strict.decode(bytes);
    } catch {
      return null;
    }
  };
  return (block, linesBefore) => {
    const text = asUtf8(block);
    if (text !== null) return split(text);
    const lines: string[] = [];
    for (let start = 0, end = 0; start < block.length; start = ++end) {
      while (end < block.length && !isBreak(block[end] as number)) end++;
      const bytes = block.subarray(start, block[end] === CR ? end + 1 : end);
      if (block[end] === CR && block[end + 1] === LF) end++;
      const line = asUtf8(bytes);
      lines.push(line ?? legacy.decode(bytes));
      if (line !== null || warned) continue;
      warned = true;
      const where = `Line ${linesBefore + lines.length} is not UTF-8`;
      note(`${where} and was read as Windows-1252. If its letters look wrong, name the encoding (--encoding).`);
    }
    return lines;
  };
}

/** Splits UTF-8 at LF, CRLF or CR. */
export async function* linesOf(chunks: Chunks, options: LineOptions): Flow<Lines> {
  const decode = lineDecoder(options);
  let held: Bytes[] = [];
  let heldBytes = 0;
  let count = 0;
  let afterCr = false;
  for await (let chunk of chunks) {
    if (chunk.length === 0) continue;
    if (afterCr && chunk[0] === LF) chunk = chunk.subarray(1);
    afterCr = chunk.at(-1) === CR;
    let end = chunk.length;
    while (end > 0 && !isBreak(chunk[end - 1] as number)) end--;
    if (end > 0) {
      const firstBreak = chunk.findIndex(isBreak);
      const tooLong = heldBytes + firstBreak > MAX_RECORD_BYTES;
      const lines: Lines = decode(
        tooLong ? chunk.subarray(firstBreak, end) : concat([...held, chunk.subarray(0, end)]),
        count,
      );
      if (tooLong) lines[0] = null;
      [held, heldBytes] = [[], 0];
      count += lines.length;
      yield lines;
    }
    heldBytes += chunk.length - end;
    if (heldBytes > MAX_RECORD_BYTES) held = [];
    else held.push(chunk.subarray(end));
  }
  if (heldBytes) yield heldBytes > MAX_RECORD_BYTES ? [null] : decode(concat(held), count);
}
