import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { csv, DEMO_IV, DEMO_KEY, encrypt, reading } from '../../../src/cli/demo/payload-data';
import { weighbridge } from '../../support/cli';
import { noise } from '../../support/lab';
import { fileServer, sha256 } from '../../support/streams';

const CONTENT = noise(300_000);
const cwd = mkdtempSync(join(tmpdir(), 'weighbridge-stream-'));

let site;
beforeAll(async () => {
  site = await fileServer();
  writeFileSync(join(cwd, 'local.bin'), CONTENT);
});
afterAll(() => {
  site.close();
  rmSync(cwd, { recursive: true });
});

const stream = (...args) => weighbridge(['stream', ...args], { cwd });

test.concurrent('--timeout ends an endless feed with a table, in which control characters are harmless', async () => {
  const feed = site.route('events', (_req, res) =>
    res.writeHead(200, { 'content-type': 'text/event-stream' }).write('data: \u001b[2Jcalm\n\n'),
  );
  const { code, stdout } = await stream('records', feed.url, '--timeout', '6');
  expect(code).toBe(0);
  expect(stdout).not.toContain('\u001b');
  expect(stdout).toMatch(/1 record\n.*stopped before the end.*calm/s);
});

test.concurrent('each source gets its line, in order, and one that fails makes the status 2', async () => {
  const gone = site.file('gone', CONTENT, () => ({ status: 404 })).url;
  const { code, lines } = await stream('hash', site.file('a', CONTENT).url, 'missing.bin', gone, 'local.bin', '--json');
  const done = { ok: true, host: 'extension', bytesRead: CONTENT.length, result: { sha256: sha256(CONTENT) } };
  const failed = (cause) => ({ ok: false, error: { message: expect.stringContaining(cause) } });
  expect(lines).toMatchObject([done, failed('There is no file'), failed('404'), done]);
  expect(code).toBe(2);
});

test.concurrent('--page streams from within the page, with the cookies that it set', async () => {
  const file = site.file('log', Buffer.from('a -x b -x'));
  const page = site.page({ 'set-cookie': 'session=1; Path=/' });
  const { code, lines } = await stream('find', file.url, '--text', '-x', '--page', page.url, '--json');
  expect({ code, lines }).toMatchObject({ code: 0, lines: [{ host: 'page', result: { count: 2, offsets: [2, 7] } }] });
  expect(file.requests.map(({ cookie }) => cookie)).toEqual(['session=1']);
});

test.concurrent('a difference makes the status 1', async () => {
  const other = Buffer.from(CONTENT).fill(CONTENT[200_000] ^ 1, 200_000, 200_001);
  const { code, lines } = await stream('compare', 'local.bin', site.file('b', other).url, '--json');
  expect({ code, lines }).toMatchObject({ code: 1, lines: [{ result: { equal: false, firstDifference: 200_000 } }] });
});

test.concurrent('records are read through a chain of transforms and a filter', async () => {
  writeFileSync(join(cwd, 'packed'), encrypt('cbc', gzipSync(csv(500))).toString('base64url'));
  const chain = ['--via', 'base64,aes-cbc,gunzip', '--key', DEMO_KEY, '--iv', DEMO_IV];
  const { lines } = await stream('records', 'packed', ...chain, '--where', 'row.id > 100', '--limit', '150', '--json');
  const { count, columns, head } = lines[0].result;
  expect(count).toBe(150);
  expect(columns).toEqual(Object.keys(reading(0)));
  expect(head).toHaveLength(100);
  expect(head[0].id).toBe('101');
});

test.concurrent('save writes into --out under a free name, and shares its read', async () => {
  const file = site.file('local.bin', Buffer.from('<head></head>'));
  const insert = ['--via', 'insert', '--marker', '</head>', '--insert', '<base>'];
  const { code, lines } = await stream('save,hash', file.url, ...insert, '--out', '.', '--json');
  const { save, hash } = lines[0].result;
  expect(code).toBe(0);
  expect(file.requests).toHaveLength(1);
  expect(readFileSync(save.path, 'utf8')).toBe('<head><base></head>');
  expect(basename(save.path)).toBe('local (1).bin');
  expect(hash.sha256).toBe(save.sha256);
});

test.concurrent('save finishes for file types that Chrome holds back', async () => {
  const names = ['a.deb', 'a.sh', 'a.jar', 'a.deb'];
  const { lines } = await stream(
    'save',
    ...names.map((name) => site.file(name, CONTENT).url),
    '--out',
    'held',
    '--json',
  );
  expect(lines.map(({ result }) => basename(result.path))).toEqual(['a.deb', 'a.sh', 'a.jar', 'a (1).deb']);
  expect(readdirSync(join(cwd, 'held'))).toHaveLength(4);
  expect(sha256(readFileSync(lines[0].result.path))).toBe(sha256(CONTENT));
});

test.concurrent('records unpacks Brotli and zstd, also where it starts in a page', async () => {
  // One block that is stored as it is.
  const zstd = Buffer.concat([Buffer.from('28b52ffd2005290000', 'hex'), Buffer.from('id\n7\n')]);
  const urls = [site.file('a.csv.br', brotliCompressSync(csv(30))).url, site.file('a', zstd).url];
  const { lines } = await stream('records', ...urls, '--page', site.page().url, '--json');
  expect(lines).toMatchObject([{ host: 'extension', result: { count: 31, badCount: 0 } }]);
});

test.concurrent.each([
  [['unzip', 'local.bin'], 'There is no task "unzip"'],
  [['hash', '.'], 'is a folder'],
  [['save', 'local.bin', '--out', 'local.bin/inside'], 'Choose another folder'],
])('%j is refused with its cause', async (args, cause) => {
  expect(await stream(...args)).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining(cause) });
});
