/** Above any file that a browser writes, and the point at which a gzip bomb is given up on. */
const MAX_FILE_BYTES = 1_000_000_000;

import type { Bytes } from '../bytes';

const DAMAGED_GZIP = 'Its gzip data is cut short or damaged. Download or compress it again.';

/** Enough to tell gzip, zip and each Unicode encoding apart. */
const HEAD_BYTES = 4;

/** Looks at the first bytes of a stream without losing them. */
export async function peekAtStart(source: AsyncIterable<Bytes>): Promise<[number[], AsyncIterable<Bytes>]> {
  const iterator = source[Symbol.asyncIterator]();
  const seen: Bytes[] = [];
  const head: number[] = [];
  while (head.length < HEAD_BYTES) {
    const { done, value } = await iterator.next();
    if (done) break;
    seen.push(value);
    head.push(...value.subarray(0, HEAD_BYTES));
  }
  async function* whole(): AsyncGenerator<Bytes> {
    try {
      yield* seen;
      yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  return [head, whole()];
}

export const isZip = (head: number[]): boolean => head[0] === 0x50 && head[1] === 0x4b && (head[2] ?? 0) < 8;

export async function* gunzipFile(source: AsyncIterable<Bytes>, whenDamaged: string): AsyncGenerator<Bytes> {
  const iterator = source[Symbol.asyncIterator]();
  const packed = new ReadableStream<Bytes>({
    async pull(controller) {
      const { done, value } = await iterator.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
    cancel: async () => void (await iterator.return?.()),
  });
  try {
    yield* packed.pipeThrough(new DecompressionStream('gzip'));
  } catch {
    throw new Error(whenDamaged);
  }
}

/** JSON starts with an ASCII character, so UTF-16 shows in its zero bytes even without a byte-order mark. */
function encodingOf([first, second]: number[]): string {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return 'utf-8';
}

/** The text of a JSON file, piece by piece: plain or gzipped, UTF-8 or UTF-16, with or without a byte-order mark. */
export async function* fileText(file: AsyncIterable<Bytes>, maxBytes = MAX_FILE_BYTES): AsyncGenerator<string> {
  let [head, bytes] = await peekAtStart(file);
  if (head[0] === 0x1f && head[1] === 0x8b) [head, bytes] = await peekAtStart(gunzipFile(bytes, DAMAGED_GZIP));
  const decoder = new TextDecoder(encodingOf(head));
  let size = 0;
  for await (const chunk of bytes) {
    if (isZip(head)) throw new Error('It is a zip archive. Unpack it, and open the file inside.');
    size += chunk.length;
    if (size > maxBytes) throw new Error(`It holds more than the limit of ${maxBytes / 1e6} MB.`);
    yield decoder.decode(chunk, { stream: true });
  }
  yield decoder.decode();
}
