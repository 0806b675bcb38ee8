import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { DEMO_IV, DEMO_KEY, encrypt } from '../../../src/cli/demo/payload-data';
import { comment, noise } from '../../support/lab';
import { sha256 } from '../../support/streams';
import { jobs, site, startLab, wb } from './lab';

const CONTENT = noise(600_000, 'one');
const CHANGED = noise(600_000, 'two');
const HALF = 300_000;

startLab();

const halfway = (id) => jobs.when(id, ({ progress }) => progress.bytesRead >= HALF);

/** Saves a file whose first connection breaks halfway. `later` is how the server behaves from then on. */
async function saveBroken(later, first = {}, tasks = 'save') {
  const file = site.file(`${crypto.randomUUID()}.bin`, CONTENT, (turn, asked) =>
    turn ? later(asked, turn) : { holdAt: HALF, ...first },
  );
  const id = await jobs.start(tasks, file.url);
  await halfway(id);
  file.drop();
  return { job: await jobs.ended(id), ranges: file.requests.map(({ range }) => range ?? null) };
}

function expectSaved({ state, error, results }, content) {
  expect({ state, error }).toEqual({ state: 'done', error: null });
  expect(sha256(readFileSync(results[0].path))).toBe(sha256(content));
  expect(results[0].sha256).toBe(sha256(content));
}

test('a broken connection is taken up where it stopped, and nothing is left behind', async () => {
  const { job, ranges } = await saveBroken(() => ({}));
  expectSaved(job, CONTENT);
  expect(ranges).toEqual([null, `bytes=${HALF}-`]);
  expect(await jobs.filesOnDisk()).toEqual({});
});

// These mostly wait for a retry, so they overlap.
test.concurrent('a server that hangs up after 30 kB of any answer still gives the whole file', async () => {
  const content = CONTENT.subarray(0, 100_000);
  const file = site.route('short.bin', ({ headers }, res) => {
    const [from = 0, last = content.length - 1] = headers.range?.match(/\d+/g).map(Number) ?? [];
    const part = content.subarray(from, last + 1);
    const range = headers.range && { 'content-range': `bytes ${from}-${last}/${content.length}` };
    res.writeHead(range ? 206 : 200, { etag: '"v1"', 'content-length': part.length, ...range });
    if (part.length <= 30_000) res.end(part);
    else res.write(part.subarray(0, 30_000), () => res.socket.end());
  });
  expectSaved(await jobs.run('save', file.url), content);
});

test.concurrent('a server that ignores Range makes every task start over', async () => {
  const { job } = await saveBroken(() => ({ from: 0 }), {}, ['save', 'hash']);
  expectSaved(job, CONTENT);
  expect(job.results[1].sha256).toBe(sha256(CONTENT));
  expect(job.progress.bytesRead).toBe(CONTENT.length);
});

test.concurrent.each([
  ['starts earlier', (asked) => ({ from: asked && asked - 1234 }), 2],
  ['starts later', (asked) => ({ from: asked && asked + 1234 }), 3],
  ['stops early', (asked) => ({ to: asked + 100_000 }), 4],
  ['is refused with 416', (asked) => ({ status: asked && 416 }), 3],
])('a range that %s still gives the right file', async (_name, later, requests) => {
  const { job, ranges } = await saveBroken(later);
  expectSaved(job, CONTENT);
  expect(ranges).toHaveLength(requests);
});

test.concurrent.each([
  ['another ETag', { etag: '"v1"' }, { etag: '"v2"' }],
  [
    'another date',
    { etag: null, 'last-modified': 'Mon, 01 Jan 2024 00:00:00 GMT' },
    { etag: null, 'last-modified': 'Tue, 02 Jan 2024 00:00:00 GMT' },
  ],
  ['only a weak ETag', { etag: 'W/"v1"' }, { etag: 'W/"v1"' }],
  ['no validator', { etag: null }, { etag: null }],
])('a changed file with %s is never spliced, though If-Range is ignored', async (_name, before, after) => {
  const { job } = await saveBroken(() => ({ body: CHANGED, headers: after }), { headers: before });
  expectSaved(job, CHANGED);
  expect(job.notes.join()).toContain('read from the start');
});

test.concurrent('a compressed length is no total, and no offset to resume from', async () => {
  const text = comment(2_000_000, 'text');
  const packed = gzipSync(text);
  const file = site.file('a.js', packed, (turn) => ({
    headers: { 'content-encoding': 'gzip' },
    holdAt: turn ? undefined : packed.length - 1000,
  }));
  const id = await jobs.start('save', file.url);
  expect((await jobs.when(id, ({ progress }) => progress.bytesRead > packed.length)).progress.totalBytes).toBe(null);
  file.drop();
  expectSaved(await jobs.ended(id), text);
  expect(file.requests[1].range).toBeUndefined();
});

test.concurrent('Retry-After is waited out', async () => {
  const file = site.file('a.bin', CONTENT, (turn) => turn || { status: 503, headers: { 'retry-after': '1' } });
  expectSaved(await jobs.run('save', file.url), CONTENT);
  expect(file.requests[1].at - file.requests[0].at).toBeGreaterThanOrEqual(990);
});

test('an error page or a sign-in page is never saved as the file', async () => {
  const saved = () => (existsSync(wb.downloads) ? readdirSync(wb.downloads) : []);
  const before = saved();
  const page = {
    from: 0,
    body: Buffer.from('<!doctype html>Sign in'),
    headers: { 'content-type': 'text/html', etag: null },
  };
  expect((await jobs.run('save', site.file('a.zip', CONTENT, () => ({ status: 404 })).url)).error).toContain('404');
  expect((await jobs.run('save', site.file('a.zip', CONTENT, () => page).url)).error).toContain(
    'web page in place of a.zip',
  );
  const { job } = await saveBroken((_, turn) => turn === 1 && page);
  expect(job).toMatchObject({ state: 'failed', keptBytes: HALF, error: expect.stringContaining('web page') });
  expect(saved()).toEqual(before);
  expectSaved(await jobs.again(job.id), CONTENT);
});

test.each([
  ["filename*=UTF-8''na%C3%AFve%20%E2%82%AC.txt; filename=plain.txt", 'naïve €.txt', 'naïve € (1).txt'],
  ["filename*=UTF-8''..%2F..%2F%E2%80%AEa%00%3Cb%3E.txt", '_a__b_.txt', '_a__b_ (1).txt'],
  ['filename="CON.lnk"', '_CON.lnk.download', '_CON.lnk (1).download'],
])('%s is decoded, made safe and made unique', async (parameter, ...names) => {
  const { url } = site.file('x', CONTENT, () => ({ headers: { 'content-disposition': `attachment; ${parameter}` } }));
  for (const name of names) {
    const { path } = (await jobs.run('save', url)).results[0];
    expect(dirname(path)).toBe(wb.downloads);
    expect(basename(path)).toBe(name);
  }
});

test('an empty file is saved', async () => {
  expectSaved(await jobs.run('save', site.file('empty.bin', Buffer.alloc(0)).url), '');
});

test('a download outlives its tab, pauses with its connection closed, and resumes', async () => {
  const { page, tabId } = await wb.openTab(site.page().url);
  const file = site.file('a.bin', CONTENT, (turn) => turn || { holdAt: HALF });
  const id = await jobs.start(['save', 'find'], file.url, { tabId, hex: CONTENT.toString('hex', HALF - 4, HALF + 4) });
  await page.close();
  await halfway(id);
  await jobs.halt(id, 'pause');
  expect(await jobs.get(id)).toMatchObject({ state: 'paused', keptBytes: HALF });
  await expect.poll(() => file.open).toBe(0);
  const job = await jobs.again(id);
  expectSaved(job, CONTENT);
  expect(job.results[1].offsets).toEqual([HALF - 4]);
  expect(file.requests[1].range).toBe(`bytes=${HALF}-`);
});

test('a key is never stored, so a resumed job asks for it again', async () => {
  const file = site.file('a.bin.enc', encrypt('ctr', CONTENT), (turn) => turn || { holdAt: HALF });
  const id = await jobs.start('save', file.url, { via: ['aes-ctr'], key: DEMO_KEY, iv: DEMO_IV });
  await halfway(id);
  await jobs.halt(id, 'pause');
  const files = await jobs.filesOnDisk();
  expect(Object.keys(files).sort()).toEqual(['job.json', 'source', 'source.json'].map((name) => `${id}/${name}`));
  const stored = await wb.control.evaluate(() =>
    Promise.all([chrome.storage.session.get(), chrome.storage.local.get()]),
  );
  expect(JSON.stringify(stored)).toContain(DEMO_IV);
  expect(JSON.stringify([files, stored, await jobs.get(id)])).not.toContain(DEMO_KEY);
  await expect(jobs.again(id)).rejects.toThrow('Key (--key) is missing');
  expectSaved(await jobs.again(id, { secrets: { key: DEMO_KEY } }), CONTENT);
});

test('cancelling removes the partial data', async () => {
  const id = await jobs.start('save', site.file('a.bin', CONTENT, () => ({ holdAt: HALF })).url);
  await halfway(id);
  await jobs.halt(id, 'stop');
  expect((await jobs.get(id)).state).toBe('stopped');
  expect(await jobs.filesOnDisk()).toEqual({});
});

test('a download names its page as referrer, also on a resume, and only its origin to another one', async () => {
  const home = site.page().url;
  const { page, tabId } = await wb.openTab(`${home}?id=1#part`);
  const file = site.file('a.bin', CONTENT, (turn) => turn || { holdAt: HALF });
  const id = await jobs.start('save', file.url, { tabId });
  await halfway(id);
  await jobs.halt(id, 'pause');
  const redirect = site.route('a.bin', (_req, res) => res.writeHead(302, { location: file.elsewhere }).end());
  expectSaved(await jobs.run('save', redirect.url, { tabId }), CONTENT);
  await page.close();
  expectSaved(await jobs.again(id), CONTENT);
  expect(file.requests.map(({ referer }) => referer)).toEqual([
    `${home}?id=1`,
    new URL('/', home).href,
    `${home}?id=1`,
  ]);
  await expect.poll(() => wb.control.evaluate(() => chrome.declarativeNetRequest.getSessionRules())).toEqual([]);
});

test('when Chrome waits for approval of a file, its card says so and Cancel ends the wait', async () => {
  const { page, tabId } = await wb.openTab(site.page().url);
  const id = await jobs.start('save', site.file('a.deb', CONTENT).url);
  const view = await wb.openView(tabId, 'streams');
  await view.getByText('Chrome is waiting for you to keep or discard this file').waitFor();
  await view.getByRole('button', { name: 'Cancel' }).click();
  expect(await jobs.ended(id)).toMatchObject({ state: 'stopped', awaitsApproval: false });
  expect(await wb.control.evaluate(() => chrome.downloads.search({ state: 'in_progress' }))).toEqual([]);
  await Promise.all([view.close(), page.close()]);
});
