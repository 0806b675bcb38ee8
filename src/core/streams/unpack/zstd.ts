import { Decompress } from 'fzstd';
import { createXXHash64 } from 'hash-wasm';
import { type Bytes, concat, NO_BYTES } from '../../bytes';
import { formatBytes } from '../../units';
import type { Chunks } from '../chunks';

const FRAME_MAGIC = 0xfd2fb528;
/** The `zstd` command's own limit. The window is held in memory. */
const MAX_WINDOW_BYTES = 128 * 1024 * 1024;
const MAX_BLOCK_BYTES = 128 * 1024;
const REPEATED_BYTE_BLOCK = 1;

const corrupt = (): Error => new Error('This is zstd data that is corrupt. Get the file again.');

const littleEndian = (bytes: Bytes): number => bytes.reduceRight((value, byte) => value * 256 + byte, 0);

/** Reads a stream by exact counts of bytes. */
class ByteReader {
  #held = NO_BYTES;

  constructor(private readonly chunks: Chunks) {}

  async atEnd(): Promise<boolean> {
    while (this.#held.length === 0) {
      const step = await this.chunks.next();
      if (step.done) return true;
      this.#held = step.value;
    }
    return false;
  }

  async take(count: number): Promise<Bytes> {
    const parts: Bytes[] = [];
    for (let left = count; left > 0; ) {
      if (await this.atEnd()) throw new Error('This is zstd data that is cut short. Get the file again.');
      const part = this.#held.subarray(0, left);
      this.#held = this.#held.subarray(part.length);
      left -= part.length;
      parts.push(part);
    }
    return concat(parts);
  }
}

/** A frame's header after its magic number, as RFC 8878 lays it out. */
async function readHeader(reader: ByteReader): Promise<{ bytes: Bytes; hasChecksum: boolean }> {
  const [flags = 0] = await reader.take(1);
  const singleSegment = Boolean(flags & 0x20);
  const window = await reader.take(singleSegment ? 0 : 1);
  const dictionary = await reader.take([0, 1, 2, 4][flags & 3] as number);
  const size = await reader.take([Number(singleSegment), 2, 4, 8][flags >> 6] as number);
  if (littleEndian(dictionary)) throw new Error('This is zstd data that needs a dictionary. Unpack it with zstd -D.');
  const [descriptor = 0] = window;
  const windowBytes = singleSegment ? littleEndian(size) : 2 ** (10 + (descriptor >> 3)) * (1 + (descriptor & 7) / 8);
  if (windowBytes > MAX_WINDOW_BYTES) {
    throw new Error(`This is zstd data that needs ${formatBytes(windowBytes)} of memory. Unpack it with zstd --long.`);
  }
  return { bytes: concat([Uint8Array.of(flags), window, dictionary, size]), hasChecksum: Boolean(flags & 4) };
}

/** The library unpacks at once all that it is given, and checks no checksum. So it gets one block at a time. */
async function* unpackFrame(
  reader: ByteReader,
  magic: Bytes,
  hasher: Awaited<ReturnType<typeof createXXHash64>>,
): Chunks {
  const header = await readHeader(reader);
  const output: Bytes[] = [];
  const decoder = new Decompress((bytes) => output.push(bytes.slice()));
  let unsent = [magic, header.bytes];
  hasher.init();
  for (let last = false; !last; unsent = []) {
    const blockHeader = await reader.take(3);
    const bits = littleEndian(blockHeader);
    last = Boolean(bits & 1);
    if (bits >> 3 > MAX_BLOCK_BYTES) throw corrupt();
    const block = await reader.take(((bits >> 1) & 3) === REPEATED_BYTE_BLOCK ? 1 : bits >> 3);
    const checksum = await reader.take(last && header.hasChecksum ? 4 : 0);
    try {
      decoder.push(concat([...unsent, blockHeader, block, checksum]), last);
    } catch {
      throw corrupt();
    }
    const bytes = concat(output.splice(0));
    if (header.hasChecksum) hasher.update(bytes);
    if (checksum.length && Number.parseInt(hasher.digest('hex').slice(-8), 16) !== littleEndian(checksum))
      throw corrupt();
    yield bytes;
  }
}

/** Unpacks one or more zstd frames, and skips those that hold only metadata. */
export async function* unpackZstd(chunks: Chunks): Chunks {
  const reader = new ByteReader(chunks);
  const hasher = await createXXHash64();
  while (!(await reader.atEnd())) {
    const magic = await reader.take(4);
    if (littleEndian(magic) === FRAME_MAGIC) yield* unpackFrame(reader, magic, hasher);
    else if (littleEndian(magic) >>> 4 !== 0x184d2a5) throw corrupt();
    else {
      for (let left = littleEndian(await reader.take(4)); left > 0; left -= MAX_BLOCK_BYTES) {
        await reader.take(Math.min(left, MAX_BLOCK_BYTES));
      }
    }
  }
}
