/**
 * What other bytes would take on the wire, from a server that has been seen to compress one body. Its level matters:
 * nginx's default for gzip is a fifth larger than the best. The encoders load on first use, so call this in a worker.
 */
import type { Bytes } from './bytes';

/** A server's way of compressing, as plain data. */
export interface Compression {
  encoder: 'none' | 'deflate' | 'brotli';
  level: number;
  /** The server's size over ours. It covers framing, and an encoder that is not quite ours. */
  scale: number;
}

export const NO_COMPRESSION: Compression = { encoder: 'none', level: 0, scale: 1 };

/** From the quickest. `usual` is taken where a body is too small to tell the levels apart. */
const ENCODERS = {
  deflate: { levels: [1, 2, 4, 6, 9], usual: 6 },
  brotli: { levels: [1, 2, 3, 4, 5, 6, 9, 10, 11], usual: 5 },
};
export const MIN_TELLING_BYTES = 2000;
/** A level whose size is this close to the server's is the server's, and no slower one is tried. */
const CLOSE_ENOUGH = 0.005;

export async function compressedSize(bytes: Bytes, { encoder, level, scale }: Compression): Promise<number> {
  if (encoder === 'none') return bytes.length;
  const { length } =
    encoder === 'brotli'
      ? (await (await import('brotli-wasm')).default).compress(bytes, { quality: level })
      : (await import('fflate')).gzipSync(bytes, { level: level as 1 });
  return Math.round(length * scale);
}

/**
 * Finds the level at which `body` comes nearest to `wireBytes`, which leaves out the headers. `encoding` is the
 * response's Content-Encoding. No encoder for zstd is at hand, so Brotli stands in for it.
 */
export async function learnCompression(body: Bytes, encoding: string | null, wireBytes: number): Promise<Compression> {
  if (!encoding || encoding === 'identity') return NO_COMPRESSION;
  const encoder = /gzip|deflate/.test(encoding) ? 'deflate' : 'brotli';
  const { levels, usual } = ENCODERS[encoder];
  let best: Compression = { encoder, level: usual, scale: 1 };
  if (wireBytes < MIN_TELLING_BYTES || body.length === 0) return best;
  let leastError = Infinity;
  let untried = levels;
  for (let level: number | undefined = usual; level !== undefined; level = untried[untried.length >> 1]) {
    const scale = wireBytes / (await compressedSize(body, { encoder, level, scale: 1 }));
    const error = Math.abs(scale - 1);
    if (error < leastError) [best, leastError] = [{ encoder, level, scale }, error];
    const tried = level;
    untried = error < CLOSE_ENOUGH ? [] : untried.filter((each) => (scale < 1 ? each > tried : each < tried));
  }
  return best;
}
