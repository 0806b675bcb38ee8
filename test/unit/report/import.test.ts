import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { fileText } from '../../../src/core/formats/file-text';
import { importReports } from '../../../src/core/formats/import-reports';
import { MAX_STRING_LENGTH, readJsonValues } from '../../../src/core/formats/json-values';
import { chunksOf, entry, har, importFile, PAGE, report, row } from '../../support/reports';

const sized = (path, bytes, fields) => entry(path, { _transferSize: bytes }, fields);
const TITLE = 'Café 日本語 😀';
const FILE = har([sized('/', 1000, { pageref: 'a' }), sized('/x', 234, { pageref: 'a' })], {
  pages: [{ id: 'a', title: TITLE }],
});
const utf16 = (text) => Buffer.from(text, 'utf16le');
const zipOf = (files, options) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, Buffer.from(text)])), options);
const withByteChanged = (bytes, at) => bytes.with(at, bytes.at(at) ^ 1);

test.each([
  ['UTF-8', FILE],
  ['UTF-8 with a byte-order mark', `\ufeff${FILE}`],
  ['UTF-16LE', utf16(`\ufeff${FILE}`)],
  ['UTF-16BE', utf16(`\ufeff${FILE}`).swap16()],
  ['UTF-16 with no mark', utf16(FILE)],
  ['gzip', gzipSync(FILE)],
  ['gzipped UTF-16', gzipSync(utf16(`\ufeff${FILE}`))],
  ['a zip archive among its bodies', zipOf({ '1f.json': '[]', '__MACOSX/._a.har': 'x', 'run/A.HAR': FILE })],
  ['a zip archive with no compression', zipOf({ 'a.json': utf16(FILE) }, { level: 0 })],
  ['indented CRLF', `\r\n${JSON.stringify(JSON.parse(FILE), null, '\t').replaceAll('\n', '\r\n')}\r\n`],
])('a file in %s gives the same report, however it is split', async (_name, content) => {
  for (const chunkSize of [1, 7, 65_536]) {
    expect(await importFile(content, chunkSize)).toMatchObject([
      { url: PAGE, title: TITLE, mode: 'imported', totals: { transferBytes: 1234, requests: 2 } },
    ]);
  }
});

test('each page is a report, and entries without one form another', async () => {
  const entries = [sized('/b', 2, { pageref: 'b' }), sized('/a', 1, { pageref: 'a' }), sized('/c', 4), sized('/d', 8)];
  const reports = await importFile(har(entries, { pages: [{ id: 'a' }, { id: 'empty' }, { id: 'b' }] }));
  expect(reports.map(({ url, totals }) => [url, totals.transferBytes])).toEqual([
    [`${PAGE}a`, 1],
    [`${PAGE}b`, 2],
    [`${PAGE}c`, 12],
  ]);
});

test('the page is where its redirects end, and parties go by that', async () => {
  const hop = entry('https://old.example/', { status: 301, headers: { Location: PAGE } });
  const [{ url, requests }] = await importFile(har([hop, sized('/', 1)]));
  expect(url).toBe(PAGE);
  expect(requests).toMatchObject([{ thirdParty: true }, { thirdParty: false }]);
});

test('a redirect loop keeps the address that was asked for', async () => {
  const hop = (from, to) => entry(from, { status: 302, redirectURL: to });
  expect((await importFile(har([hop('/a', '/b'), hop('/b', '/a')])))[0].url).toBe(`${PAGE}a`);
});

test('cookies, credentials and bodies are not kept', async () => {
  const response = { headers: { 'Set-Cookie': 'id=SECRET', 'X-Token': 'SECRET' }, content: { text: 'SECRET' } };
  const request = { url: 'https://me:SECRET@shop.example/', headers: [{ name: 'Authorization', value: 'SECRET' }] };
  expect(JSON.stringify(await importFile(har([entry('/', response, { request })])))).not.toContain('SECRET');
});

test('the lines of weigh --json import, without those of pages that failed', async () => {
  const lines = [
    report([row('/a', 5)]),
    { url: PAGE, mode: 'exact', error: { message: 'No' } },
    report([row('/b', 7)]),
  ];
  const reports = await importFile(lines.map((line) => JSON.stringify(line)).join('\n'));
  expect(reports.map(({ totals }) => totals.transferBytes)).toEqual([5, 7]);
});

test.each([
  ['an empty file', ' \n', 'is empty'],
  ['a truncated file', FILE.slice(0, -40), 'cut short'],
  ['truncated gzip', gzipSync(FILE).subarray(0, 100), 'gzip data is cut short'],
  ['damaged JSON', FILE.replace('"time":', '"time"?'), `damaged just after offset ${FILE.indexOf('"time"')}\\.`],
  ['a web page', '<!doctype html>', 'not JSON'],
  ['a picture', Buffer.from([0x89, 0x50, 0x4e, 0x47, 0, 1]), 'not JSON'],
  ['a truncated zip archive', zipOf({ 'a.har': FILE }).subarray(0, 150), 'zip archive is cut short'],
  ['a zip archive of something else', zipOf({ 'a.txt': FILE }), 'no .har or .json file'],
  [
    'a zip archive with a wrong checksum',
    withByteChanged(zipOf({ 'a.har': FILE }), -57),
    'zip archive is cut short or damaged',
  ],
  ['a zip archive with a password', withByteChanged(zipOf({ 'a.har': FILE }), -65), 'has a password'],
  ['other JSON', '{"name":"x"}', 'neither a HAR file nor'],
  ['a budget file', '[{"resourceSizes":[]}]', 'open it as a budget'],
  ['a log of something else', '{"log":"text"}', 'no list of entries'],
  ['a HAR with no entries', har([]), 'no requests'],
  ['an entry with no request', har([sized('/', 1), {}]), 'Entry 2 has no request URL'],
  ['endless nesting', `{"a":${'['.repeat(100_000)}`, 'nested more than'],
  ['a report from a later release', JSON.stringify(report([], { formatVersion: 2 })), 'newer Weighbridge'],
  ['a report with a negative size', JSON.stringify(report([row('/', -5)])), 'requests.0.transferBytes'],
])('%s is refused with its name and the cause', async (_name, content, cause) => {
  await expect(importFile(content, 32)).rejects.toThrow(new RegExp(`^Cannot import site.har\\. .*${cause}`));
});

test('the size limit holds after decompression', async () => {
  const text = fileText(chunksOf(gzipSync(Buffer.alloc(3e6, ' '))), 1e6);
  const drain = async () => {
    for await (const _piece of text);
  };
  await expect(drain()).rejects.toThrow('limit of 1 MB');
});

test('each HAR file in a zip archive is read', async () => {
  const reports = await importFile(zipOf({ 'a.har': FILE, 'b.har': har([sized('/b', 5)]) }));
  expect(reports.map(({ totals }) => totals.transferBytes)).toEqual([1234, 5]);
});

const ocsp = entry('http://ocsp.ca.test/', { content: { mimeType: 'application/ocsp-response' } });
const beacon = entry('https://ads.test/', { status: 302, redirectURL: 'http://ocsp.ca.test/' });
const inPage = (entries) => entries.map((each) => ({ ...each, pageref: 'p' }));

test.each([
  ['its first document', {}, [ocsp, beacon, entry('/cart'), entry('/frame')]],
  ['the address that WebPageTest gives', { _URL: `${PAGE}cart` }, [entry('/blank'), entry('/cart')]],
  ['the address in its title', { title: `${PAGE}cart#top` }, [entry('/previous'), entry('/cart')]],
])('a page that starts with other requests goes by %s', async (_name, page, entries) => {
  const [{ url }] = await importFile(har(inPage(entries), { pages: [{ id: 'p', ...page }] }));
  expect(url).toBe(`${PAGE}cart`);
});

test.each([
  ["ISO-8859-1''bad%2", 'plain.pdf'],
  ["UTF-8''%FF.pdf", 'plain.pdf'],
  ["UTF-8''%C3%A9.pdf", 'é.pdf'],
])('filename*=%s gives the name %s', async (extended, name) => {
  const headers = { 'Content-Disposition': `attachment; filename="plain.pdf"; filename*=${extended}` };
  const [{ requests }] = await importFile(har([entry('/', { headers })]));
  expect(requests[0].fileName).toBe(name);
});

test('the pages that failed are handed to whoever asks', async () => {
  const failures = [];
  const line = JSON.stringify({ url: PAGE, mode: 'exact', error: { message: 'No' } });
  expect(await importReports('a', chunksOf(line), (page) => failures.push(page))).toEqual([]);
  expect(failures).toEqual([{ url: PAGE, message: 'No' }]);
});

async function* endless(start, piece) {
  yield Buffer.from(start);
  for (;;) yield Buffer.from(piece);
}

test('a JSON list is refused at its first bracket', async () => {
  await expect(importReports('a', endless(' [1, ', '{"a":1},'))).rejects.toThrow('It is a JSON list');
});

test('other large JSON is refused before it fills the memory, though the streamed items have no such limit', async () => {
  const read = (chunks) => readJsonValues(fileText(chunks), { streamed: ['$.rows'], onItem() {}, onRoot() {} }, 1000);
  await expect(read(endless('{"data":[', '{"a":1},'))).rejects.toThrow('far more data');
  await expect(read(endless('{"rows":[[', '{"a":1},'))).rejects.toThrow('far more data');
  await expect(read(chunksOf(JSON.stringify({ rows: Array(200).fill({ a: 1, b: [2, 3] }) })))).resolves.toBeUndefined();
});

test('a long string is cut short and all else is read whole, wherever the chunks and the escapes fall', () => {
  const unit = fc.string({ unit: fc.constantFrom('a', '"', '\\', 'u', '\n', '\u0001', 'é', '😀'), minLength: 1 });
  return fc.assert(
    fc.asyncProperty(unit, fc.integer({ min: 500, max: 70_000 }), async (text, chunkSize) => {
      const short = Array(900).fill(text);
      const body = text.repeat((3 * MAX_STRING_LENGTH) / text.length);
      let root;
      const listener = { streamed: [], onRoot: (value) => (root = value) };
      await readJsonValues(fileText(chunksOf(JSON.stringify({ body, short }), chunkSize)), listener);
      expect(root.short.join()).toBe(short.join());
      expect(root.body).toBe(body.slice(0, root.body.length));
      expect(root.body.length).toBeLessThan(1.5 * MAX_STRING_LENGTH);
    }),
    { seed: 3, numRuns: 25 },
  );
});

test('the offset of damage counts the bodies that were skipped', async () => {
  const file = har([entry('/', { content: { text: 'x'.repeat(100_000) } })]).replace('"timings":', '"timings"?');
  await expect(importFile(file)).rejects.toThrow(`offset ${file.indexOf('"timings"').toLocaleString('en')}.`);
});
