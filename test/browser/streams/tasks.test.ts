import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { FileStore } from '@tus/file-store';
import { Server } from '@tus/server';
import { afterAll, afterEach, beforeAll, expect, onTestFinished, test } from 'vitest';
import { serveDemo } from '../../../src/cli/demo/demo';
import { report, wasmModule } from '../../../src/cli/demo/payload-data';
import { parseRequest } from '../../../src/cli/stream/request';
import { isActive } from '../../../src/core/streams/job';
import { TASKS, TRANSFORMS } from '../../../src/core/streams/registry';
import { seriousViolations } from '../../support/accessibility';
import { noise } from '../../support/lab';
import { listenOnNewPort } from '../../support/ports';
import { sha256 } from '../../support/streams';
import { headline, jobs, site, startLab, wb } from './lab';
import { lockedPdf } from './locked-pdf';

startLab();

const open = (content, options) => jobs.run('pdf', site.file('wind.pdf', content).url, options);

/** The size of a PNG file, and whether it has the chart's blue and the title's black. */
const look = (path) =>
  wb.control.evaluate(
    async (base64) => {
      const image = await createImageBitmap(new Blob([Uint8Array.fromBase64(base64)]));
      const context = new OffscreenCanvas(image.width, image.height).getContext('2d');
      context.drawImage(image, 0, 0);
      const pixels = new Uint32Array(context.getImageData(0, 0, image.width, image.height).data.buffer);
      const bars = pixels.some((pixel) => ((pixel >> 16) & 255) > 200 && (pixel & 255) < 80);
      return { size: [image.width, image.height], bars, text: pixels.includes(0xff000000) };
    },
    readFileSync(path, 'base64'),
  );

test('pages are counted, drawn with their text, and saved as PNG', async () => {
  const [{ pageCount, pages }] = (await open(await report(), { from: '5', width: '840', png: true })).results;
  expect(pageCount).toBe(6);
  expect(pages.map(({ path }) => basename(path))).toEqual(['wind page 5.png', 'wind page 6.png']);
  expect(await look(pages[0].path)).toEqual({ size: [840, 1190], bars: true, text: true });
});

test('each page is shown as soon as it is drawn', async () => {
  const { PDFDocument } = await import('pdf-lib');
  const long = await PDFDocument.create();
  for (let i = 0; i < 500; i++) long.addPage();
  const id = await jobs.start('pdf', site.file('a.pdf', await long.save()).url, { pages: '500', width: '2000' });
  const job = await jobs.when(id, ({ views }) => views[0]?.images.length);
  expect(job.state).toBe('running');
  expect(job.views[0].headline).toBe('500 pages');
});

test('a locked file asks for its password, and opens with it', async () => {
  const locked = lockedPdf('sesame');
  expect((await open(locked)).error).toContain('Give its Password');
  expect((await open(locked, { password: 'barley' })).error).toContain('password is wrong');
  const job = await open(locked, { password: 'sesame' });
  expect(job.results[0].pageCount).toBe(1);
  expect(job.spec.options).toEqual({});
});

test('a file that is broken, cut short or empty is named as such', async () => {
  const contents = [noise(5000), (await report()).subarray(0, 1500), Buffer.alloc(0)];
  for (const { error } of await Promise.all(contents.map((content) => open(content)))) {
    expect(error).toContain('not a PDF, or it is broken or cut short');
  }
});

const served = (content, type, holdAt) =>
  site.file('a.wasm', content, () => ({ headers: { 'content-type': type }, holdAt }));

test('a module shows its progress, then its times, sections, imports and exports', async () => {
  const { tabId } = await wb.openTab(site.page().url);
  const file = served(wasmModule(), 'application/wasm', 40);
  const id = await jobs.start('wasm', file.url, { tabId });
  const { progress } = await jobs.when(id, (job) => job.progress.bytesRead === 40);
  expect(progress.totalBytes).toBe(wasmModule().length);
  file.finish();
  const { host, results } = await jobs.ended(id);
  expect(host).toBe('page');
  expect(results[0].sections).toHaveLength(7);
  expect(results[0]).toMatchObject({
    imports: [{ module: 'env', name: 'log', kind: 'function' }],
    exports: [{ name: 'add' }, { name: 'memory' }],
    findings: [],
  });
  expect(results[0].downloadMs).toBeGreaterThan(0);
});

test('a wrong type is a finding, and the module is never run', async () => {
  // Its start function is an endless loop.
  const spinning = Buffer.from('0061736d01000000010401600000030201000801000a0901070003400c000b0b', 'hex');
  expect((await jobs.run('wasm', served(spinning, 'text/plain').url)).results).toMatchObject([
    {
      sections: expect.arrayContaining([{ name: 'start', bytes: 1 }]),
      findings: [expect.stringContaining('text/plain')],
    },
  ]);
});

test('a module that is cut short fails', async () => {
  const { error } = await jobs.run('wasm', served(wasmModule().subarray(0, 50), 'application/wasm').url);
  expect(error).toContain('does not compile');
});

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
  to = `http://localhost:${await listenOnNewPort(server)}/files`;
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
  expect(received(job)).toBe(sha256(body));
  expect(job.results[0].resumedAt).toBe(resumedAt);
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

test('the demo site has a command that works for every task and transform', async () => {
  const demo = await serveDemo();
  onTestFinished(demo.close);
  const { page, tabId } = await wb.openTab(`${demo.url}payloads`);
  expect(await seriousViolations(page)).toEqual([]);
  const tried = new Set();
  const tryOut = async (command) => {
    const words = command.match(/'[^']*'|\S+/g).map((word) => word.replaceAll("'", ''));
    const { spec } = await parseRequest(words.slice(2));
    const [id] = await jobs.ask('jobs.start', { spec, tabId });
    // One download is slow on purpose, and is only seen to begin.
    const job = await jobs.when(id, (now) => !isActive(now) || (command.includes('slow') && now.progress.bytesRead));
    expect(job.error, command).toBeNull();
    expect(job.views[0]?.answer === 'no', command).toBe(spec.tasks[0] === 'compare');
    for (const step of [...spec.via, ...spec.tasks]) tried.add(step);
    await jobs.halt(id, 'remove');
  };
  await Promise.all((await page.locator('pre').allTextContents()).map(tryOut));
  expect(tried).toEqual(new Set(Object.keys({ ...TASKS, ...TRANSFORMS })));
});
