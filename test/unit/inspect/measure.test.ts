import { randomBytes } from 'node:crypto';
import { brotliCompressSync, constants, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { receivedBytes, sniff } from '../../../src/core/body';
import { measure } from '../../../src/core/inspect/measure';
import { shownHeaders, workFor } from '../../../src/core/inspect/responses';
import { searchIn } from '../../../src/core/inspect/search';
import { report, row } from '../../support/reports';
import { bundleOf, codeOf } from '../../support/source-maps';

const gzipLength = (bytes) => gzipSync(bytes).length;
const brotli = (bytes) => brotliCompressSync(bytes, { params: { [constants.BROTLI_PARAM_QUALITY]: 5 } });
const brotliLength = (bytes) => brotli(bytes).length;

/** Measures a script, and notes which maps were asked for. */
async function inspect(content, { row = {}, maps = {}, ...subject } = {}) {
  const fetched = [];
  const tools = {
    gzip: async (bytes) => gzipSync(bytes),
    brotli: async (bytes) => brotli(bytes),
    fetchMap: async (url) => JSON.stringify(maps[fetched[fetched.push(url) - 1]]),
  };
  const script = { url: 'https://shop.example/js/app.js', type: 'script', encoding: null, ...row };
  const given = { row: script, headers: [], bytes: new Uint8Array(Buffer.from(content)), sentBytes: null, ...subject };
  return { ...(await measure(given, tools)).results, fetched };
}

describe('compression', () => {
  test('goes by content, whatever the type', async () => {
    const module = Buffer.concat([Buffer.from('\0asm'), Buffer.alloc(3000), Buffer.from(codeOf(3000))]);
    const { measured } = await inspect(module, { row: { type: 'fetch' } });
    expect(measured.compressed).toEqual({ gzipBytes: gzipLength(module), brotliBytes: brotliLength(module) });
  });

  test.each([5000, 400_000])('leaves %d bytes of noise alone', async (length) => {
    expect((await inspect(randomBytes(length))).measured.compressed).toBeUndefined();
  });
});

describe('source maps', () => {
  const [chart, own] = [codeOf(30_000, 1), codeOf(9000, 2)];
  const { code, map } = bundleOf([
    ['../node_modules/chart/index.js', chart],
    ['../src/app.js', own],
  ]);
  const naming = (address) => `${code}\n//# sourceMappingURL=${address}`;

  test('dropping a package saves what the file compresses to without it', async () => {
    const [file, maps] = [naming('app.js.map'), { 'https://shop.example/js/app.js.map': map }];
    const { contents } = await inspect(file, { maps, row: { encoding: 'gzip' }, sentBytes: gzipLength(file) });
    expect(contents[0]).toMatchObject({
      name: 'chart',
      bytes: 30_000,
      wireBytes: gzipLength(file) - gzipLength(file.replace(chart, '')),
    });
  });

  test.each(['https://maps.example/a.map', '//shop.example:8443/a.map', 'http://shop.example/a.map'])(
    'one at %s is fetched only when the user allows it',
    async (address) => {
      const url = new URL(address, 'https://shop.example').href;
      expect(await inspect(naming(address))).toMatchObject({ sourceMap: { state: 'elsewhere', url }, fetched: [] });
      expect(await inspect(naming(address), { map: 'allowed', maps: { [url]: map } })).toMatchObject({
        sourceMap: { state: 'used' },
      });
    },
  );

  test('one that is not on the web is never fetched', async () => {
    expect(await inspect(naming('file:///app.map'), { map: 'allowed' })).toMatchObject({
      sourceMap: { state: 'missing' },
      fetched: [],
    });
  });

  test('a picked file serves a script that names none', async () => {
    expect((await inspect(code)).sourceMap.state).toBe('none');
    expect((await inspect(code, { map: { text: JSON.stringify(map) } })).contents[0].name).toBe('chart');
  });
});

describe('minifying', () => {
  const loose = codeOf(9000).replaceAll('(a){return a', '(a) {\n  // Adds the two.\n  return a');

  test('is credited with what is left after compression', async () => {
    const { measured } = await inspect(loose);
    expect(measured.minified.bytes).toBeLessThanOrEqual(9000);
    expect(measured.minified.savedBytes).toBeGreaterThan(0);
    expect(measured.minified.savedBytes).toBeLessThan((loose.length - 9000) / 10);
  });

  test.each([
    ['minified code', codeOf(9000)],
    ['a syntax error', `${loose} }`],
  ])('passes over %s', async (_, code) => expect((await inspect(code)).measured.minified).toBeUndefined());
});

test('large data: URLs are measured, and small ones and inline maps are not', async () => {
  const url = (length) => `data:image/png;base64,${randomBytes(length).toString('base64')}`;
  const large = url(30_000);
  const css = `a{top:url(${large})}b{top:url(${url(900)})}/*# sourceMappingURL=${url(9000)} */`;
  const { measured } = await inspect(css, {
    row: { type: 'stylesheet', encoding: 'br' },
    maps: {},
    map: { text: '{}' },
  });
  expect(measured.inlineData).toMatchObject({ count: 1, bytes: large.length });
  expect(measured.inlineData.wireBytes / 30_000).toBeCloseTo(1, 1);
});

test('an image beyond the limit is refused by its header', async () => {
  const png = Buffer.alloc(2000);
  Buffer.from('89504e470d0a1a0a0000000d494844520000753000007530', 'hex').copy(png);
  const { skipped } = await inspect(png, { row: { type: 'image' } });
  expect(skipped).toMatchObject({ code: 'too-large', message: expect.stringContaining('30,000 × 30,000') });
});

test.each([
  ['{"a":1}', 'json', null],
  ['[section]', 'text', null],
  ['<?xml version="1.0"?>\n<svg width="1">', 'text', 'image/svg+xml'],
  ['<!-- a --><html><svg >', 'text', null],
  ['GIF89a', 'image', 'image/gif'],
  ['wOF2', 'font', 'font/woff2'],
  ['\0asm\0\0\0\0', 'binary', null],
])('%j is %s', (start, kind, mimeType) => expect(sniff(Buffer.from(start))).toEqual({ kind, mimeType }));

test.each([
  ['utf-8', Buffer.from('\ufeffGrüße')],
  ['utf-16le', Buffer.from('\ufeffGrüße', 'utf16le')],
  ['iso-8859-2', Buffer.from('4cf364bc', 'hex')],
  ['shift_jis', Buffer.from('93fa967b8cea21', 'hex')],
])('text in %s gets its bytes back', (charset, bytes) => {
  expect(Buffer.from(receivedBytes(new TextDecoder(charset).decode(bytes), bytes.length, [charset]))).toEqual(bytes);
});

test('a search gives byte offsets and lines, and takes its text literally', async () => {
  const bodies = [
    ['1', Buffer.from('é\nx = A.b(1)\naxb( a.b(')],
    ['2', Buffer.from('GIF89a a.b(')],
    ['3', Buffer.from('no')],
  ];
  const { files, searched } = await searchIn(bodies, 'a.b(', false);
  expect(searched).toBe(2);
  expect(files).toMatchObject([{ requestId: '1', count: 2 }]);
  expect(files[0].matches[0]).toEqual({ offset: 7, line: 2, before: 'x = ', match: 'A.b(', after: '1)' });
});

test('cookies and credentials are left out of the headers', () => {
  const names = [
    'Set-Cookie',
    'Authorization',
    'X-CSRF-Token',
    'X-Api-Key',
    'Server',
    'Access-Control-Allow-Credentials',
  ];
  expect(shownHeaders(names.map((name) => [name, 'x'])).map(([name]) => name)).toEqual([
    'server',
    'access-control-allow-credentials',
  ]);
});

test('a live report fetches only whole GETs again, the largest first, with cookies only for its own site', () => {
  const live = report([
    row('/', 100),
    row('https://other.example/a.png', 900),
    row('/order', 800, { method: 'POST' }),
    row('/film', 700, { status: 206, headers: { 'content-range': 'bytes 0-699/5000' } }),
    row('/huge', 40e6),
    row('/old', 600, { status: 301, redirectUrl: 'https://shop.example/' }),
  ]);
  const work = workFor(live, null, false).map(
    ({ row, body, cookies, skipped }) => `${row.id} ${skipped?.code ?? body} ${cookies}`,
  );
  expect(work).toEqual([
    '5 too-large true',
    '2 fetched false',
    '3 not-get true',
    '4 incomplete true',
    '1 fetched true',
  ]);
  expect(workFor(live, null, true).some(({ cookies }) => cookies)).toBe(false);
});

test.each([
  ['only its headers', { state: 'open', decodedBytes: 0 }, 900, 'incomplete'],
  ['only the headers of a huge file', { state: 'open', decodedBytes: 0 }, 40e6, 'too-large'],
  ['the start of a huge file', { state: 'open', decodedBytes: 500 }, 40e6, 'too-large'],
  ['a huge file that failed at once', { state: 'failed', decodedBytes: 0 }, 40e6, 'too-large'],
  ['an empty file', { decodedBytes: 0 }, 0, undefined],
])('a response that brought %s is left out for the right reason, if any', (_name, fields, length, code) => {
  const recorded = report([row('/file', 200, { ...fields, headers: { 'content-length': String(length) } })]);
  const [work] = workFor(recorded, new Map([['1', { headers: [] }]]), false);
  expect({ body: work.body, code: work.skipped?.code }).toEqual({ body: 'none', code });
});
