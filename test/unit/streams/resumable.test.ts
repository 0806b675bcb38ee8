import { expect, test } from 'vitest';
import { noise } from '../../support/lab';
import { memoryDisk, run } from './run';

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
  expect(delivered.get('data').equals(content)).toBe(true);
  expect(notes).toEqual([]);
  expect(ranges).toEqual([undefined, 'bytes=0-65535', 'bytes=65536-196607', 'bytes=196608-']);
});

const MODIFIED = 'Mon, 01 Jan 2024 00:00:00 GMT';
const SECOND_LATER = 'Mon, 01 Jan 2024 00:00:01 GMT';

/** The headers with which a download of "abcd" goes on, when it has "ab" and this description on disk. */
async function resumesWith(description, writtenAt) {
  const disk = memoryDisk();
  (await disk.open('source')).append(Buffer.from('ab'));
  const stored = JSON.stringify({ name: 'data', size: 4, etag: null, lastModified: MODIFIED, ...description });
  const open = async (name) => ({
    ...(await disk.open(name)),
    ...(name === 'source.json' && { blob: async () => new File([stored], name, { lastModified: writtenAt }) }),
  });
  const sent = [];
  async function fetch(_url, { headers }) {
    sent.push(headers);
    const init = {
      status: headers.range ? 206 : 200,
      headers: { 'last-modified': MODIFIED, 'content-range': 'bytes 2-3/4' },
    };
    return new Response(headers.range ? 'cd' : 'abcd', init);
  }
  await run('save', '', { host: { fetch, disk: { ...disk, open } } });
  expect(String(disk.delivered.get('data'))).toBe('abcd');
  return sent[0];
}

test('Last-Modified is a validator only a second or more before the Date', async () => {
  expect(await resumesWith({ date: SECOND_LATER })).toEqual({ range: 'bytes=2-', 'if-range': MODIFIED });
  expect(await resumesWith({ date: SECOND_LATER, etag: 'W/"1"' })).toEqual({ range: 'bytes=2-' });
  expect(await resumesWith({ date: MODIFIED })).toEqual({});
  expect(await resumesWith({ date: null })).toEqual({});
});

test('a download of the first release, which kept no Date, resumes if the file was old when it began', async () => {
  expect(await resumesWith({}, Date.parse(MODIFIED) + 3_600_000)).toMatchObject({ range: 'bytes=2-' });
  expect(await resumesWith({}, Date.parse(SECOND_LATER))).toEqual({});
});
