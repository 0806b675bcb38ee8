import { type Bytes, concat, NO_BYTES } from '../../bytes';
import type { Chunks, Flow } from '../chunks';
import { type Decode, textIfUtf8 } from '../text';
import { MAX_RECORD_BYTES } from './row';

const [LF, CR] = [0x0a, 0x0d];

/** Whole lines, each with its own line break. One that is over the limit is `null`. */
export type Lines = (string | null)[];

const isBreak = (byte: number): boolean => byte === LF || byte === CR;

/** The length of a line without its line break. */
export function textLength(line: string): number {
  const end = line.charCodeAt(line.length - 1) === LF ? line.length - 1 : line.length;
  return line.charCodeAt(end - 1) === CR ? end - 1 : end;
}

function split(text: string): string[] {
  const lines: string[] = [];
  const next = (character: string, from: number): number => text.indexOf(character, from) + 1 || text.length;
  let [afterLf, afterCr] = [0, 0];
  for (let start = 0; start < text.length; ) {
    if (afterLf <= start) afterLf = next('\n', start);
    if (afterCr <= start) afterCr = next('\r', start);
    const end = afterCr < afterLf && text.charCodeAt(afterCr) !== LF ? afterCr : afterLf;
    lines.push(text.slice(start, end));
    start = end;
  }
  return lines;
}

/** Decodes line by line where it must, so that the result does not depend on where the chunks were cut. */
function decodeLines(block: Bytes, linesBefore: number, decode: Decode): string[] {
  const text = textIfUtf8(block);
  if (text !== null) return split(text);
  const lines: string[] = [];
  for (let start = 0, end = 0; start < block.length; start = end) {
    while (end < block.length && !isBreak(block[end] as number)) end++;
    end += block[end] === CR && block[end + 1] === LF ? 2 : 1;
    lines.push(decode(block.subarray(start, end), linesBefore + lines.length + 1));
  }
  return lines;
}

/** Holds back a CR that ends a chunk. Inside a quoted cell it matters whether an LF follows. */
export async function* keepCrlfTogether(chunks: Chunks): Chunks {
  let held = NO_BYTES;
  for await (const chunk of chunks) {
    const bytes = concat([held, chunk]);
    const end = bytes.at(-1) === CR ? bytes.length - 1 : bytes.length;
    held = bytes.subarray(end);
    yield bytes.subarray(0, end);
  }
  yield held;
}

/** Splits UTF-8 at LF, CRLF or CR. A line is given as soon as its CR has come, so it may lack the LF after that. */
export async function* linesOf(chunks: Chunks, decode: Decode): Flow<Lines> {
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
      const lines: Lines = decodeLines(
        tooLong ? chunk.subarray(firstBreak, end) : concat([...held, chunk.subarray(0, end)]),
        count,
        decode,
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
  if (heldBytes) yield heldBytes > MAX_RECORD_BYTES ? [null] : decodeLines(concat(held), count, decode);
}
