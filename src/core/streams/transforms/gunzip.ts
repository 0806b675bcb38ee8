import { type Bytes, concat, lastBytes, NO_BYTES, searcher, startsWith } from '../../bytes';
import { type Chunks, peek } from '../chunks';
import { defineTransform } from '../define';

const MAGIC = Uint8Array.of(0x1f, 0x8b, 0x08);
/** The browser inflates a whole piece at once, to up to a thousand times its size. */
const PIECE_BYTES = 16 * 1024;

const findMagic = searcher(MAGIC);

/** One DecompressionStream, driven piece by piece so that output is never queued behind a slow reader. */
class Inflater {
  produced = 0;
  readonly #writer: WritableStreamDefaultWriter<BufferSource>;
  readonly #reader: ReadableStreamDefaultReader<Bytes>;
  #pending: Promise<ReadableStreamReadResult<Bytes>> | null = null;

  constructor(format: CompressionFormat) {
    const { writable, readable } = new DecompressionStream(format);
    this.#writer = writable.getWriter();
    this.#reader = readable.getReader();
  }

  /** With `null`, ends the input. */
  async *push(piece: Bytes | null): Chunks {
    const written = piece ? this.#writer.write(piece) : this.#writer.close();
    // The reader below fails with the same error.
    written.catch(() => {});
    for (;;) {
      this.#pending ??= this.#reader.read();
      const step = await (piece ? Promise.race([this.#pending, written]) : this.#pending);
      if (!step || step.done) return;
      this.#pending = null;
      this.produced += step.value.length;
      yield step.value;
    }
  }
}

/** Small pieces, cut so that anything that looks like the start of a gzip member is at the start of one. */
async function* pieces(chunks: Chunks): Chunks {
  let held = NO_BYTES;
  for await (const chunk of chunks) {
    const bytes = concat([held, chunk]);
    const end = bytes.length - (bytes.at(-1) === MAGIC[0] ? 1 : bytes.at(-2) === MAGIC[0] ? 2 : 0);
    held = bytes.slice(end);
    for (let at = 0; at < end; ) {
      const magicAt = findMagic(bytes.subarray(0, at + PIECE_BYTES + MAGIC.length), at + 1);
      const cut = Math.min(end, magicAt < 0 ? at + PIECE_BYTES : magicAt);
      yield bytes.subarray(at, cut);
      at = cut;
    }
  }
  if (held.length) yield held;
}

function formatOf(start: Bytes): CompressionFormat {
  const [first = 0, second = 0] = start;
  if (first === MAGIC[0] && second === MAGIC[1]) return 'gzip';
  return (first & 0x8f) === 8 && (first * 256 + second) % 31 === 0 ? 'deflate' : 'deflate-raw';
}

/** Unpacks gzip, zlib or raw deflate. `subject` starts the message of an error. */
export async function* inflate(input: Chunks, subject: string): Chunks {
  const [start, chunks] = await peek(input, 2);
  const format = formatOf(start);
  const failure = (reason: string): Error =>
    new Error(
      format === 'deflate-raw'
        ? 'This is not whole gzip or deflate data. If the server sent it with Content-Encoding, it is already unpacked.'
        : reason,
    );
  let inflater = new Inflater(format);
  let trailer = NO_BYTES;
  async function* push(piece: Bytes): Chunks {
    try {
      yield* inflater.push(piece);
    } catch (error) {
      // The browser refuses a second member. The first has ended if its last four bytes give its length.
      const ended = trailer.length === 4 && new DataView(trailer.buffer).getUint32(0, true) === inflater.produced >>> 0;
      if (format !== 'gzip' || !ended || !startsWith(piece, MAGIC)) throw error;
      inflater = new Inflater(format);
      yield* inflater.push(piece);
    }
    trailer = lastBytes(trailer, piece, 4);
  }
  async function* explained(output: Chunks, reason: string): Chunks {
    try {
      yield* output;
    } catch {
      throw failure(reason);
    }
  }
  if (start.length === 0) throw new Error('The input is empty.');
  for await (const piece of pieces(chunks)) {
    yield* explained(push(piece), `${subject} corrupt, or something else follows its end.`);
  }
  yield* explained(inflater.push(null), `${subject} cut short or corrupt.`);
}

export const gunzip = defineTransform({
  title: 'Gunzip',
  summary: 'Unpack gzip, zlib or raw deflate',
  fields: {},
  extension: /\.(gz|gzip|zz|deflate)$/i,
  suits: ({ name, mimeType }) => /\.(gz|gzip)$/i.test(name) || /\/(x-)?gzip$/.test(mimeType ?? ''),
  // Many servers send a .gz file as it is, with Content-Encoding, and the browser then unpacks it.
  isDone: ({ compressed, name }, start) =>
    Boolean(compressed) && /\.(gz|gzip)$/i.test(name) && formatOf(start) !== 'gzip',
  apply: (input) => inflate(input, 'The data is'),
});
