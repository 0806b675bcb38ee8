import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { FileStore } from '@tus/file-store';
import { Server } from '@tus/server';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { noise } from '../../support/lab';
import { sha256 } from '../../support/streams';
import { headline, jobs, site, startLab, wb } from './lab';

startLab();

const CONTENT = noise(500_000);
const directory = mkdtempSync(join(tmpdir(), 'weighbridge-tus-'));
const tus = new Server({ path: '/files', datastore: new FileStore({ directory }) });
let requests = [];
let interfere = () => false;
let to;
const server = createServer((req, res) => {
  requests.push({ method: req.method, ...req.headers });
  if (!interfere(req, res)) tus.handle(req, res);
});
beforeAll(async () => {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  to = `http://localhost:${server.address().port}/files`;
});
afterEach(() => {
  [requests, interfere] = [[], () => false];
});
afterAll(() => {
  server.closeAllConnections();
  server.close();
  rmSync(directory, { recursive: true });
});
const received = ({ error, results }) =>
  error ?? sha256(readFileSync(join(directory, results[0].url.split('/').at(-1))));
const sent = (method) => requests.filter((request) => request.method === method);

test('an upload sends in chunks, retries, and gives away nothing of the source', async () => {
  const { page, tabId } = await wb.openTab(site.page({ 'set-cookie': 'session=private; Path=/' }).url);
  const file = site.file('a.bin', CONTENT);
  interfere = (req, res) => sent('PATCH').length === 3 && req.method === 'PATCH' && res.writeHead(503).end();
  expect(received(await jobs.run('upload', `${file.url}?token=private`, { tabId, to, chunkSize: '100000' }))).toBe(
    sha256(CONTENT),
  );
  expect(sent('PATCH').map((request) => request['upload-offset'] / 100_000)).toEqual([0, 1, 2, 2, 3, 4]);
  expect(file.requests[0].cookie).toBe('session=private');
  expect(JSON.stringify(requests)).not.toMatch(/private|cookie|referer/);
  await page.close();
});

test.each([100_000, 300_000])('an upload finishes a stream of unknown length in chunks of %i', async (chunkSize) => {
  const job = await jobs.run('upload', site.file('a.gz', gzipSync(CONTENT)).url, {
    via: ['gunzip'],
    to,
    chunkSize: String(chunkSize),
  });
  expect(received(job)).toBe(sha256(CONTENT));
  const { headers } = await fetch(job.results[0].url, { method: 'HEAD', headers: { 'tus-resumable': '1.0.0' } });
  expect(headers.get('upload-length')).toBe(String(CONTENT.length));
});

test.each([
  ['the same source goes on', {}, CONTENT, 200_000],
  ['a changed source starts anew', { headers: { etag: '"v2"' } }, CONTENT.toReversed(), 0],
])('after a pause, %s', async (_name, later, body, resumedAt) => {
  const file = site.file('a.bin', CONTENT, (turn) => (turn ? { ...later, body } : { holdAt: 250_000 }));
  const id = await jobs.start('upload', file.url, { to, chunkSize: '100000' });
  await jobs.when(id, (job) => headline(job)?.startsWith('200 kB'));
  await jobs.halt(id, 'pause');
  const job = await jobs.again(id);
  expect([received(job), job.results[0].resumedAt]).toEqual([sha256(body), resumedAt]);
});

test('an upload goes nowhere but to the origin that was named', async () => {
  const other = site.file('elsewhere', CONTENT);
  for (const status of [201, 307]) {
    interfere = (_req, res) => res.writeHead(status, { location: other.url }).end();
    expect((await jobs.run('upload', site.file('a', CONTENT).url, { to })).state).toBe('failed');
  }
  expect(other.requests).toEqual([]);
});

test('an empty payload is uploaded, and an endpoint that does not speak tus is named as such', async () => {
  const { url } = site.file('a', Buffer.alloc(0));
  expect(received(await jobs.run('upload', url, { to }))).toBe(sha256(''));
  expect((await jobs.run('upload', url, { to: site.page().url })).error).toContain('tus endpoint');
});
