import { readFileSync } from 'node:fs';
import { brotliCompressSync, constants, gzipSync } from 'node:zlib';
import { expect, test, vi } from 'vitest';
import { compressedSize, learnCompression } from '../../../src/core/wire-size';

// The package's module build fetches its WebAssembly, which Node cannot do from a file.
vi.mock('brotli-wasm', async () => ({
  default: (await import('node:module')).createRequire(import.meta.url)('brotli-wasm'),
}));

const kept =
  readFileSync('node_modules/preact/dist/preact.mjs', 'utf8') +
  readFileSync('node_modules/fflate/umd/index.js', 'utf8');
const removed = readFileSync('node_modules/fzstd/esm/index.mjs', 'utf8');
const [before, after] = [kept + removed, kept].map((text) => new TextEncoder().encode(text));
const brotli = (quality) => (bytes) =>
  brotliCompressSync(bytes, { params: { [constants.BROTLI_PARAM_QUALITY]: quality } });

test.each([
  ['gzip', 1, (bytes) => gzipSync(bytes, { level: 1 })],
  ['gzip', 6, (bytes) => gzipSync(bytes)],
  ['gzip', 9, (bytes) => gzipSync(bytes, { level: 9 })],
  ['br', 4, brotli(4)],
  ['br', 11, brotli(11)],
  [null, 0, (bytes) => bytes],
])(
  'the size of other bytes is within a fiftieth of what a server sends with %s at level %i',
  async (encoding, _level, serve) => {
    const compression = await learnCompression(before, encoding, serve(before).length);
    expect(Math.abs((await compressedSize(after, compression)) / serve(after).length - 1)).toBeLessThan(0.02);
  },
);

test('a tiny body, whose size is mostly framing, does not scale a large one', async () => {
  const compression = await learnCompression(new TextEncoder().encode('let a'), 'gzip', 36);
  expect(Math.abs((await compressedSize(after, compression)) / gzipSync(after).length - 1)).toBeLessThan(0.04);
});
