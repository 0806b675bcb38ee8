import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { fileText } from '../../../src/core/formats/file-text';
import { chunksOf, entry, har, importFile, PAGE, report, row } from '../../support/reports';

const sized = (path, bytes, fields) => entry(path, { _transferSize: bytes }, fields);
const TITLE = 'Café 日本語 😀';
const FILE = har([sized('/', 1000, { pageref: 'a' }), sized('/x', 234, { pageref: 'a' })], {
  pages: [{ id: 'a', title: TITLE }],
});
const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each([
  ['UTF-8', FILE],
  ['UTF-8 with a byte-order mark', `\ufeff${FILE}`],
  ['UTF-16LE', utf16(`\ufeff${FILE}`)],
  ['UTF-16BE', utf16(`\ufeff${FILE}`).swap16()],
  ['UTF-16 with no mark', utf16(FILE)],
  ['gzip', gzipSync(FILE)],
  ['gzipped UTF-16', gzipSync(utf16(`\ufeff${FILE}`))],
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
  expect([url, requests.map(({ thirdParty }) => thirdParty)]).toEqual([PAGE, [true, false]]);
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
  ['a zip archive', 'PK\x03\x04', 'zip archive'],
  ['other JSON', '{"name":"x"}', 'neither a HAR file nor'],
  ['a budget file', '[{"resourceSizes":[]}]', 'open it as a budget'],
  ['a log of something else', '{"log":"text"}', 'no list of entries'],
  ['a HAR with no entries', har([]), 'no requests'],
  ['an entry with no request', har([sized('/', 1), {}]), 'Entry 2 has no request URL'],
  ['endless nesting', '['.repeat(100_000), 'nested more than'],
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
