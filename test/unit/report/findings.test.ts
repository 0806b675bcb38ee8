import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findingsOf } from '../../../src/core/findings/findings';
import { describeBasis, formatSaving } from '../../../src/core/findings/words';
import { coveredLength, evenlySpread } from '../../../src/core/gatherers/coverage';
import { report, row, SCRIPT, STARTED_AT } from '../../support/reports';

const find = (...rows) => findingsOf(report(rows));
const GZIPPED = { ...SCRIPT, encoding: 'gzip' };
const cached = (headers) => row('/a.png', 9000, { headers, headerBytes: 200 });
const inDays = (days) => new Date(STARTED_AT + days * 86_400_000).toUTCString();

test.each([
  ['uncompressed', [row('/a.js', 10_000, SCRIPT)], 7000, false],
  ['duplicates', [row('/a.png', 5000), row('/a.png', 5000), row('/a.png#x', 5000)], 10_000, true],
  ['duplicates', [row('/a.png?v=1', 5000), row('/copy/a.png?v=2', 5000)], 5000, false],
  ['caching', [cached({ 'cache-control': 'no-store', etag: '"a"' })], 9000, false],
  ['caching', [cached({ 'cache-control': 'public, max-age=600, s-maxage=9999999' })], 9000, false],
  ['caching', [cached({ expires: inDays(1) })], 9000, false],
  ['caching', [cached({ 'cache-control': 'no-cache', etag: '"a"' })], 200, false],
  [
    'oversized-images',
    [row('/a.png', 40_000, { oversized: { natural: [200, 200], needed: [100, 100] } })],
    30_000,
    false,
  ],
  [
    'redirects',
    [row('/a', 300, { status: 302, redirectUrl: '/b' }), row('/b', 200, { status: 301, redirectUrl: '/c' })],
    500,
    true,
  ],
  [
    'errors',
    [row('/a', 4000, { status: 404 }), row('/b', 500, { state: 'failed', error: 'net::ERR_CONNECTION_RESET' })],
    4500,
    true,
  ],
  ['third-parties', [row('https://a.ads.test/1', 30_000), row('https://b.ads.test/2', 31_000)], 61_000, true],
  ['unused-code', [row('/a.js', 10_000, { ...GZIPPED, coverage: { total: 40_000, unused: 30_000 } })], 7500, false],
])('%s is found, with its saving (%#)', (id, rows, bytes, measured) => {
  expect(find(...rows).ranked).toMatchObject([{ id, bytes, measured }]);
});

test.each([
  ['compressed or tiny text', [row('/a.js', 10_000, GZIPPED), row('/b.js', 900, SCRIPT)]],
  ['text that is smaller on the wire', [row('/a.js', 10_000, { ...SCRIPT, decodedBytes: 40_000 })]],
  ['an event stream', [row('/a', 10_000, { type: 'fetch', mimeType: 'text/event-stream' })]],
  ['a second use from the cache', [row('/a.png', 5000), row('/a.png', 0, { cache: 'hit', decodedBytes: 5000 })]],
  ['ranges of one file', [1, 2].map(() => row('/v.mp4', 5000, { status: 206, type: 'fetch' }))],
  ['different files of one size', [row('/image?id=1', 5000), row('/image?id=2', 5000)]],
  [
    'two files with one ETag',
    ['/0.ts', '/1.ts'].map((path) => row(path, 5000, { type: 'fetch', headers: { etag: '"6b2ce5b1-2de60"' } })),
  ],
  ['a long lifetime', [cached({ expires: inDays(30) })]],
  ['headers that were not seen', [cached({})]],
  ['the browser’s own upgrade to https', [row('/', 0, { status: 307, redirectUrl: '/' })]],
  ['a cancelled download', [row('/v.mp4', 5000, { state: 'failed', error: 'net::ERR_ABORTED' })]],
  ['light third parties', [row('https://ads.test/1', 30_000), row('https://other.test/2', 31_000)]],
  ['code that is mostly used', [row('/a.js', 90_000, { ...GZIPPED, coverage: { total: 100, unused: 10 } })]],
])('nothing is found in %s', (_name, rows) => {
  expect(find(...rows).ranked).toEqual([]);
});

const YEAR = { 'cache-control': 'max-age=31536000' };

test.each([
  [{ ...YEAR, vary: 'Accept, *' }, 'Vary: * matches no later request'],
  [{ ...YEAR, pragma: 'No-Cache' }, 'Pragma: no-cache'],
  [{ ...YEAR, age: '40000000' }, 'Already older than its lifetime when it arrived'],
  [{ ...YEAR, date: inDays(-362) }, 'Only 2 days of its lifetime was left'],
  [{ expires: '86400' }, 'Expires is not a date'],
  [{ expires: '0', 'last-modified': inDays(-900) }, 'Expires at once; a repeat visit costs a 304'],
  [{ expires: '-1', 'last-modified': inDays(-900) }, undefined],
  [{ expires: '2099-01-01T00:00:00Z' }, undefined],
  [{ 'cache-control': 'public; max-age=31536000' }, 'No lifetime is set'],
  [{ expires: inDays(30), 'cache-control': 'max-age=0' }, 'Expires at once'],
  [{ expires: inDays(30), date: inDays(27) }, 'Cached for 3 days'],
  [{ 'last-modified': inDays(-35) }, 'No lifetime is set, so Chrome keeps it for 3 days; a repeat visit costs a 304'],
  [
    { 'last-modified': inDays(-900), 'cache-control': 'must-revalidate' },
    'No lifetime is set; a repeat visit costs a 304',
  ],
  [{ 'last-modified': inDays(-900) }, undefined],
  [{ ...YEAR, expires: '0', age: '3600', vary: 'Accept-Encoding' }, undefined],
  [{ 'cache-control': 'no-cache="set-cookie", MAX-AGE=604800' }, undefined],
  [{ expires: 'Sun Nov  6 08:49:37 2044' }, undefined],
])('a file with the headers %j is cached as Chrome would', (headers, note) => {
  expect(find(cached(headers)).ranked[0]?.savings[0].note).toBe(note);
});

test.each([
  [{ 'cache-control': 'no-store' }, 'Cache-Control: no-store'],
  [{ ...YEAR, etag: 'W/"a"' }, 'A range with no strong ETag or Last-Modified'],
  [{ ...YEAR, etag: '"a"' }, undefined],
  [{ ...YEAR, 'last-modified': inDays(-1) }, undefined],
])('a range of a video with the headers %j is cached as Chrome would', (headers, note) => {
  const range = row('/v.mp4', 90_000, { type: 'media', status: 206, state: 'open', headers });
  expect(find(range).ranked[0]?.savings[0].note).toBe(note);
});

test('findings are ranked, and a byte that several would save counts once', () => {
  const wasteful = { ...SCRIPT, headers: { 'cache-control': 'no-store' } };
  const { ranked, combined } = find(row('/a.js', 10_000, wasteful), row('/a.js', 10_000, wasteful));
  expect(ranked.map(({ id, bytes }) => [id, bytes])).toEqual([
    ['uncompressed', 14_000],
    ['duplicates', 10_000],
    ['caching', 20_000],
  ]);
  expect(combined).toEqual({ measuredBytes: 10_000, estimatedBytes: 7000, repeatVisitBytes: 3000 });
});

test('the combined saving lies between the largest finding and the page’s weight', () => {
  const anyRow = fc
    .tuple(
      fc.constantFrom('/a.js', '/b.js', 'https://ads.test/a.js'),
      fc.constantFrom(0, 5000, 60_000, null),
      fc.subarray([
        SCRIPT,
        { status: 404 },
        { redirectUrl: '/' },
        { headers: { age: '1' } },
        { coverage: { total: 9, unused: 7 } },
      ]),
    )
    .map(([path, bytes, faults]) => row(path, bytes, Object.assign({}, ...faults)));
  const holds = (rows) => {
    const { ranked, combined } = find(...rows);
    const sum = combined.measuredBytes + combined.estimatedBytes + combined.repeatVisitBytes;
    expect(sum).toBeLessThanOrEqual(report(rows).totals.transferBytes);
    expect(sum).toBeGreaterThanOrEqual(ranked[0]?.bytes ?? 0);
  };
  fc.assert(fc.property(fc.array(anyRow), holds), { seed: 5 });
});

test('a saving on a request of unknown size is a lower bound', () => {
  expect(find(row('/a', null, { status: 500, minimumBytes: 250 })).ranked.map(formatSaving)).toEqual(['≥ 250 B']);
});

test('a saving of which nothing is known is not called measured', () => {
  const [finding] = find(row('/a', null, { status: 500, minimumBytes: 0 })).ranked;
  expect(describeBasis(finding)).toBe('not measured');
  expect(formatSaving(finding)).toBe('unknown');
});

test('checks that a report cannot answer are named', () => {
  const rows = [row('/a.png', 1), row('/a.js', 1, SCRIPT)];
  const gathered = { imagesChecked: true, pageUseChecked: true, inspection: { state: 'done' } };
  expect(findingsOf(report(rows)).notChecked.map(({ id, options }) => `${id} ${options}`.trim())).toEqual([
    'unminified inspect',
    'duplicate-packages inspect',
    'heavy-packages inspect',
    'oversized-images',
    'image-formats inspect',
    'eager-images',
    'unused-fonts',
    'font-subsets inspect',
    'inline-data',
    'unused-code coverage',
  ]);
  expect(findingsOf(report(rows, gathered)).notChecked).toMatchObject([{ title: 'Unused JavaScript and CSS' }]);
});

test('files that coverage did not reach are counted', () => {
  const rows = [row('/a.js', 20_000, { ...GZIPPED, coverage: { total: 9, unused: 0 } }), row('/b.js', 20_000, GZIPPED)];
  expect(find(...rows).notChecked.at(-1)).toMatchObject({
    id: 'unused-code',
    reason: expect.stringContaining('missed 1 file'),
  });
});

test('overlapping rules are covered once', () => {
  const ranges = [
    [20, 30],
    [0, 10],
    [5, 25],
    [6, 7],
    [90, 100],
  ];
  expect(coveredLength(ranges.map(([startOffset, endOffset]) => ({ startOffset, endOffset })))).toBe(40);
});

test('probes are spread over a script by its characters, whatever its line endings', () => {
  const positions = evenlySpread('aaaaaaaaa\nbb\r\ncccccc', 4).map(Object.values);
  expect(positions).toEqual([
    [0, 2],
    [0, 7],
    [1, 2],
    [2, 3],
  ]);
});

test('caching is not checked in a report without response headers', () => {
  const idsOf = (headers) => find(cached(headers)).notChecked.map(({ id }) => id);
  expect(idsOf({})).toContain('caching');
  expect(idsOf(YEAR)).not.toContain('caching');
});
