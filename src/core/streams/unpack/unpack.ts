// Tells from a payload's first bytes whether it is compressed, and unpacks it if so.
import { type Bytes, concat, startsWith } from '../../bytes';
import { type Chunks, lookAhead, paced, peek } from '../chunks';
import type { Payload, TaskContext } from '../define';
import { PageRefused } from '../host';
import { utf16Of } from '../text';
import { inflate } from '../transforms/gunzip';

type Compression = 'gzip' | 'brotli' | 'zstd';

export const COMPRESSED_NAME = /\.(gz|gzip|br|zst|zstd)$/i;

/** The first is enough to tell text, and the second holds the tables that come before Brotli's first output. */
const [TEXT_SAMPLE_BYTES, BROTLI_SAMPLE_BYTES] = [256, 8192];
/** A quiet feed is judged by what has come so far. */
const SAMPLE_PATIENCE_MS = 300;

function byMagicNumber(start: Bytes): Compression | null {
  if (startsWith(start, [0x1f, 0x8b])) return 'gzip';
  const skippableFrame = (start[0] ?? 0) >> 4 === 5 && startsWith(start, [0x2a, 0x4d, 0x18], 1);
  return skippableFrame || startsWith(start, [0x28, 0xb5, 0x2f, 0xfd]) ? 'zstd' : null;
}

const isControl = (byte: number): boolean => byte < 0x09 || (byte > 0x0d && byte < 0x20);

function unpack(compression: Compression, chunks: Chunks, { host }: TaskContext): Chunks {
  if (compression === 'gzip') return inflate(chunks, 'This is gzip data that is');
  if (!host.unpack) throw new PageRefused();
  return host.unpack(compression, chunks);
}

async function sampleOf(input: Chunks, bytes: number, patienceMs?: number): Promise<[Bytes, Chunks]> {
  const enough = (read: Bytes[]): boolean => read.reduce((sum, { length }) => sum + length, 0) >= bytes;
  const [read, chunks] = await lookAhead(input, enough, patienceMs);
  return [concat(read).subarray(0, bytes), chunks];
}

const isText = (start: Bytes): boolean => utf16Of(start) !== null || !start.some(isControl);

/** Random bytes seldom unpack at all, let alone to text. */
async function unpacksToText(sample: Bytes, context: TaskContext): Promise<boolean> {
  async function* once(): Chunks {
    yield sample;
  }
  const output = unpack('brotli', once(), context);
  // Brotli has no signature, so failing to unpack is how other data shows.
  const [start] = await peek(output, 4).catch(() => []);
  await output.return();
  return start !== undefined && start.length > 0 && isText(start);
}

/** Brotli has no magic number. A name can mislead too, since the browser may have unpacked the file already. */
async function findBrotli(input: Chunks, name: string, context: TaskContext): Promise<['brotli' | null, Chunks]> {
  const named = /\.br$/i.test(name);
  const [start, rest] = await sampleOf(input, TEXT_SAMPLE_BYTES, named ? undefined : SAMPLE_PATIENCE_MS);
  if (named !== isText(start)) return [named ? 'brotli' : null, rest];
  const [sample, chunks] = await sampleOf(rest, BROTLI_SAMPLE_BYTES, SAMPLE_PATIENCE_MS);
  return [(await unpacksToText(sample, context)) ? 'brotli' : null, chunks];
}

/** The payload without its gzip, Brotli or zstd. Where it is `knownAsText` by name or type, only a magic number counts. */
export async function unpacked(payload: Payload, knownAsText: boolean, context: TaskContext): Promise<Payload> {
  const [start, whole] = await peek(payload.chunks, 4);
  const known = byMagicNumber(start);
  const [compression, chunks] = known || knownAsText ? [known, whole] : await findBrotli(whole, payload.name, context);
  if (!compression) return { ...payload, chunks };
  return {
    ...payload,
    name: payload.name.replace(COMPRESSED_NAME, ''),
    size: null,
    chunks: paced(unpack(compression, chunks, context), context.signal),
  };
}
