import { expect, test } from 'vitest';
import { noise } from '../../support/lab';
import { run } from './run';

test('when long answers break before their first byte, the file comes in shorter ranges', async () => {
  const content = noise(200_000);
  const ranges = [];
  async function fetch(_url, { headers: { range } }) {
    ranges.push(range);
    const [from = 0, last = content.length - 1] = range?.match(/\d+/g).map(Number) ?? [];
    const part = content.subarray(from, last + 1);
    const body =
      part.length > 150_000
        ? new ReadableStream({ type: 'bytes', pull: (stream) => stream.error(new Error()) })
        : new Uint8Array(part);
    const headers = { etag: '"v1"', 'content-length': part.length, 'content-range': `bytes ${from}-${last}/200000` };
    return new Response(body, { status: range ? 206 : 200, headers });
  }
  const { delivered, notes } = await run('save', '', { host: { fetch } });
  expect([delivered.get('data').equals(content), notes]).toEqual([true, []]);
  expect(ranges).toEqual([undefined, 'bytes=0-65535', 'bytes=65536-196607', 'bytes=196608-']);
});
