import { gzipSync } from 'node:zlib';
import { beforeAll, expect, test } from 'vitest';
import { comment, noise } from '../../support/lab';
import { sha256 } from '../../support/streams';
import { until } from '../../support/until';
import { ENDLESS_FILTER, jobs, site, startLab, wb } from './lab';

const CONTENT = noise(200_000);
const CORS = { 'access-control-allow-origin': '*' };

startLab();

let page;
let tabId;
beforeAll(async () => {
  ({ page, tabId } = await wb.openTab(site.page().url));
});

test.each(['page', 'extension'])('first only and stop both close the connection in the %s', async (host) => {
  const stream = site.endless('a', Buffer.from('hay needle '.repeat(5000)));
  const where = host === 'page' ? { tabId } : {};
  expect(await jobs.run('find', stream.url, { ...where, text: 'needle', first: true })).toMatchObject({
    host,
    results: [{ offsets: [4] }],
  });
  await expect.poll(() => stream.open).toBe(0);

  const id = await jobs.start('find', stream.url, { ...where, text: 'needle' });
  await jobs.when(id, ({ progress }) => progress.bytesRead > 5_000_000);
  // A frozen page would never run this timer.
  await page.evaluate(() => new Promise((resolve) => setTimeout(resolve)));
  await jobs.halt(id, 'stop');
  expect((await jobs.get(id)).state).toBe('stopped');
  await expect.poll(() => stream.open).toBe(0);
});

test('a slow task holds back the read that it shares', async () => {
  let sent = 0;
  const chunk = Buffer.from('{"a":1}\n'.repeat(8000));
  const stream = site.route('a.ndjson', (_req, res) => {
    const pump = () => {
      do sent += chunk.length;
      while (res.write(chunk));
    };
    res.on('drain', pump);
    pump();
  });
  const id = await jobs.start(['hash', 'records'], stream.url, { where: ENDLESS_FILTER, workers: '1' });
  const { progress } = await jobs.when(id, (job) => job.progress.elapsedMs > 2000);
  expect(progress.bytesRead).toBeLessThan(2_000_000);
  // Chrome itself reads up to 64 MiB of a response ahead.
  expect(sent).toBeLessThan(100_000_000);
});

test('sources queue three at a time, each with its own progress and result', async () => {
  const files = [1, 2, 3, 4, 5].map((n) => site.file('a', noise(1000 * n), () => ({ holdAt: 100 * n })));
  const ids = await jobs.startAll(
    'hash',
    files.map(({ url }) => url),
    { tabId },
  );
  for (const n of [1, 2, 3]) {
    await jobs.when(ids[n - 1], ({ progress }) => progress.bytesRead === 100 * n && progress.totalBytes === 1000 * n);
  }
  expect(files.map(({ requests }) => requests.length)).toEqual([1, 1, 1, 0, 0]);
  await jobs.halt(ids[4], 'stop');
  for (const [i, file] of files.slice(0, 4).entries()) {
    await until(() => file.open);
    file.finish();
    expect((await jobs.ended(ids[i])).results[0].sha256).toBe(sha256(noise(1000 * (i + 1))));
  }
  expect(files[4].requests).toEqual([]);
});

test('different known sizes answer at once, but a compressed length is not a size', async () => {
  const held = (size) => site.file('a', noise(size), () => ({ holdAt: 1 })).url;
  expect((await jobs.run('compare', [held(500), held(600)], { tabId })).results).toMatchObject([
    { equal: false, firstDifference: null },
  ]);
  const text = comment(100_000, 'same');
  const packed = site.file('a', gzipSync(text), () => ({ headers: { 'content-encoding': 'gzip', ...CORS } }));
  for (const url of [packed.url, packed.elsewhere]) {
    expect(await jobs.run('compare', [site.file('a', text).url, url], { tabId })).toMatchObject({
      host: 'page',
      results: [{ equal: true }],
    });
  }
});

test('a connection that breaks gives an error, never a result', async () => {
  const file = site.file('a', CONTENT, () => ({ holdAt: 1000 }));
  const id = await jobs.start('hash', file.url, { tabId });
  await jobs.when(id, ({ progress }) => progress.bytesRead);
  file.drop();
  expect(await jobs.ended(id)).toMatchObject({
    state: 'failed',
    results: null,
    error: expect.stringContaining('broke'),
  });
});

test('a character or CRLF that is split between chunks reads as if it were not', async () => {
  const text = Buffer.from('{"a":"é"}\r\n{"a":"😀"}\r\n');
  for (const holdAt of [7, 11, 20]) {
    const file = site.file('a.ndjson', text, () => ({ holdAt }));
    const id = await jobs.start('records', file.url, { tabId });
    await jobs.when(id, ({ progress }) => progress.bytesRead === holdAt);
    file.finish();
    expect((await jobs.ended(id)).results).toMatchObject([{ head: [{ a: 'é' }, { a: '😀' }], bad: [] }]);
  }
});

test('the browser’s gunzip reads several members, and fails on a cut or damaged one', async () => {
  const members = [gzipSync(CONTENT), gzipSync(''), gzipSync(Buffer.alloc(5_000_000)), gzipSync('end')];
  const whole = Buffer.concat(members);
  const unpack = async (content) => {
    const { error, results } = await jobs.run('hash', site.file('a.gz', content).url, { tabId, via: ['gunzip'] });
    return error ?? results[0].sha256;
  };
  expect(await unpack(whole)).toBe(sha256(Buffer.concat([CONTENT, Buffer.alloc(5_000_000), Buffer.from('end')])));
  expect(await unpack(whole.subarray(0, -3))).toMatch(/^gunzip: .*cut short/);
  const checksumAt = members[0].length - 8;
  expect(await unpack(whole.with(checksumAt, whole[checksumAt] ^ 1))).toMatch(/^gunzip: .*corrupt/);
  expect(await unpack(Buffer.from('plain text, not packed at all'))).toMatch(/^gunzip: /);
});

test('a .gz file that the browser has unpacked is said to be so', async () => {
  const { url } = site.file('a.tar.gz', gzipSync(CONTENT), () => ({ headers: { 'content-encoding': 'gzip' } }));
  expect(await jobs.run('hash', url, { tabId })).toMatchObject({
    results: [{ sha256: sha256(CONTENT) }],
    notes: [expect.stringContaining('has unpacked')],
  });
});
