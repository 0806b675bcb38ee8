import { expect, test } from 'vitest';
import { changeOf, checkGrowth, parseGrowthLimit } from '../../../src/core/comparison/change';
import { compareReports, formatChange } from '../../../src/core/comparison/compare';
import { withStepTotals } from '../../../src/core/report/steps';
import { PAGE, report, row, SCRIPT } from '../../support/reports';

const kinds = (before, after) =>
  compareReports(report([row(before, 1000)]), report([row(after, 1000)])).requests.map(({ kind }) => kind);

test.each([
  ['/main.3f2a9c1b.js', '/main.77e0d4aa.js'],
  ['/main.3f2a9c1b.chunk.js', '/main.12345678.chunk.js'],
  ['/assets/index-BxK3_a9Z.js', '/assets/index-D-wq0TdA.js'],
  ['/assets/index-DiwrgTda.css', '/assets/index-n_ryQ3BS.css'],
  ['/chunk-5XJQ2KZM.js', '/chunk-ABHYUWPL.js'],
  ['/app-a1b2c3.js', '/app-d4e5f6.js'],
  ['/logo-9b2cf535f27731c974343645a3985328.png', '/logo-0cc175b9c0f1b6a831c399e269772661.png'],
  ['/_next/static/k3Jd8sLq0ZxP1vBn7TgYw/manifest.js', '/_next/static/Qm9xR2tH5uWc8eNa4LsDf/manifest.js'],
  ['/npm/jquery@3.6.0/jquery.min.js', '/npm/jquery@3.7.1/jquery.min.js'],
  ['https://cdn-staging.test/app.11aa22bb.js', 'https://cdn.test/app.33cc44dd.js'],
  ['/style.css?v=12', '/style.css?v=13'],
  ['/noise.png?1413623488', '/noise.png?1413629999'],
])('%s and %s are one file', (before, after) => expect(kinds(before, after)).toEqual(['changed']));

test.each([
  ['/main.3f2a9c1b.js', '/vendor.3f2a9c1b.js'],
  ['/page-checkout.js', '/page-settings.js'],
  ['/photo-1001.jpg', '/photo-1002.jpg'],
  ['/IMG_20240101.jpg', '/IMG_20240102.jpg'],
  ['/Inter-SemiBold.woff2', '/Inter-BoldItal.woff2'],
  ['/hero-1024x768.png', '/hero-1280x720.png'],
  ['/ProductList.js', '/ShoppingCart.js'],
  ['/api?id=1', '/api?id=2'],
])('%s and %s are two', (before, after) => expect(kinds(before, after)).toEqual(['removed', 'added']));

test('changes are given by type, owner and request, and add up', () => {
  const before = report([row('/app.11aa22bb.js', 9000, SCRIPT), row('/same.png', 500), row('/old.png', 2000)]);
  const after = report([
    row('/app.33cc44dd.js', 4000, SCRIPT),
    row('/same.png', 503, { decodedBytes: 500 }),
    row('https://ads.test/', 700),
  ]);
  const { total, byType, byOwner, requests, unchanged, warnings } = compareReports(before, after);
  expect(total).toMatchObject({ bytes: -6297, uncertain: false });
  expect(byType.map(({ label, bytes }) => [label, bytes])).toEqual([
    ['JavaScript', -5000],
    ['Images', -1297],
  ]);
  expect(byOwner.map(({ label, bytes }) => [label, bytes])).toEqual([
    ['shop.example', -6997],
    ['ads.test', 700],
  ]);
  expect(requests.map(({ kind, bytes }) => [kind, bytes])).toEqual([
    ['changed', -5000],
    ['removed', -2000],
    ['added', 700],
  ]);
  expect(unchanged).toBe(1);
  expect(warnings).toEqual([]);
});

test('staging is compared with production by path', () => {
  const staging = report([row('http://localhost:3000/a.png', 500)], { url: 'http://localhost:3000/' });
  expect(compareReports(staging, report([row('/a.png', 500)]))).toMatchObject({
    unchanged: 1,
    requests: [],
    warnings: [],
  });
});

test.each([
  [{ mode: 'live' }, 'different ways'],
  [{ mode: 'imported', imported: { file: 'a.har', recorder: 'Firefox' } }, 'HAR from Firefox'],
  [{ visit: 'warm' }, 'cache'],
  [{ partial: true }, 'lower bound'],
  [{ conditions: { device: 'mobile', width: 412, height: 823, pixelRatio: 1.75 } }, 'After: Phone, 412 × 823'],
])('a comparison with %j warns', (fields, warning) => {
  expect(compareReports(report([]), report([], fields)).warnings).toEqual([expect.stringContaining(warning)]);
});

const PHONE = { device: 'mobile', width: 412, height: 823, pixelRatio: 1.75 };

test.each([
  ['the same conditions', {}, 'page'],
  ['a blocked host', { conditions: { ...PHONE, block: ['ads.test'] } }, 'page'],
  ['a repeat visit', { visit: 'warm' }, 'cache'],
  ['a repeat visit on another screen', { visit: 'warm', conditions: { ...PHONE, width: 800 } }, 'method'],
  ['a repeat visit to another page', { visit: 'warm', url: 'https://other.test/' }, 'method'],
  ['another screen', { conditions: { ...PHONE, width: 800 } }, 'method'],
  ['another recorder', { mode: 'live' }, 'method'],
])('the cause of a change under %s', (_name, fields, cause) => {
  const first = { visit: 'cold', conditions: PHONE };
  expect(compareReports(report([], first), report([], { ...first, ...fields })).cause).toBe(cause);
});

test('a change from an unknown size is uncertain', () => {
  const { total, requests } = compareReports(report([row('/a', null)]), report([row('/a', 500)]));
  expect(total.uncertain).toBe(true);
  expect(requests[0].uncertain).toBe(true);
});

test.each([
  ['another port', 'http://127.0.0.1:4001/tag.js', 'http://127.0.0.1:4002/tag.js', 900, ['changed']],
  ['another subdomain', 'https://cdn-test.shop.example/a.png', '/a.png', 900, ['changed']],
  ['another site, at the same size', 'https://one.test/a.png', 'https://two.test/a.png', 500, []],
  ['another site, at another size', 'https://one.test/tag.js', 'https://two.test/tag.js', 900, ['added', 'removed']],
])('a file on %s', (_name, from, to, bytes, expected) => {
  const { requests } = compareReports(report([row(from, 500)]), report([row(to, bytes)]));
  expect(requests.map(({ kind }) => kind)).toEqual(expected);
});

test('chunks that are named by their hash alone pair up in order of size', () => {
  const before = report([row('/11aa22bb.js', 1000), row('/33cc44dd.js', 90_000)]);
  const after = report([row('/55ee66ff.js', 91_000), row('/77aa88bb.js', 1200)]);
  expect(compareReports(before, after).requests.map(({ bytes }) => bytes)).toEqual([1000, 200]);
});

const files = (count, bytes, fields) =>
  report(Array.from({ length: count }, (_, i) => row(`/${i}.png`, bytes, fields)));

test.each([
  ['32 bytes', files(1, 5000), files(1, 5032), 'no change'],
  ['longer headers on many files', files(50, 5000), files(50, 5010, { decodedBytes: 5000 }), 'no change'],
  ['longer bodies in many files', files(50, 5000), files(50, 5010), '+500 B'],
  ['compression that was turned off', files(1, 5000, { decodedBytes: 9000 }), files(1, 9000), '+4.00 kB'],
  ['a lower bound', files(1, 5000), files(1, null, { minimumBytes: 5032 }), '+32 B ?'],
])('a change of %s', (_name, before, after, words) => {
  expect(formatChange(compareReports(before, after).total)).toBe(words);
});

const bundle = (name, packages) =>
  row(name, 5000, {
    ...SCRIPT,
    contents: packages && [
      { name: '(own code)', kind: 'own', bytes: 1000 * Object.keys(packages).length },
      ...Object.entries(packages).map(([name, bytes]) => ({ name, bytes, kind: 'package' })),
    ],
  });

test('packages that grew, came or went are named, and one that moved to another file is not', () => {
  const before = report([bundle('/app.11aa22bb.js', { preact: 10_000, dayjs: 7000, d3: 20_000, zod: 50_000 })]);
  const after = report([
    bundle('/app.33cc44dd.js', { preact: 10_020, moment: 60_000, d3: 29_000 }),
    bundle('/vendor.55ee66ff.js', { zod: 50_000 }),
  ]);
  expect(compareReports(before, after).byPackage).toEqual([
    { name: 'moment', kind: 'added', beforeBytes: 0, afterBytes: 60_000, bytes: 60_000 },
    { name: 'd3', kind: 'changed', beforeBytes: 20_000, afterBytes: 29_000, bytes: 9000 },
    { name: 'dayjs', kind: 'removed', beforeBytes: 7000, afterBytes: 0, bytes: -7000 },
  ]);
});

test.each([
  ['only one of the two was inspected', {}],
  ['a source map in one report only', { inspection: { state: 'done' } }],
])('no package is said to have come where %s', (warning, fields) => {
  const before = report([bundle('/app.js')], fields);
  const { byPackage, warnings } = compareReports(before, report([bundle('/app.js', { preact: 10_000 })]));
  expect(byPackage).toEqual([]);
  expect(warnings).toEqual([expect.stringContaining(warning)]);
});

function stepped(sizes) {
  const rows = Object.entries(sizes).map(([step, bytes]) => row(`/${step}`, bytes, { step }));
  return report(rows, {
    steps: withStepTotals(
      Object.keys(sizes).map((name) => ({ name, startMs: 0 })),
      rows,
    ),
  });
}

test('steps are matched by name, and one that a report lacks is a difference', () => {
  const before = stepped({ load: 1000, search: 2000, cart: 3000 });
  const { byStep, differences } = changeOf(compareReports(before, stepped({ load: 1000, cart: 3500 })));
  expect(byStep).toMatchObject([
    { name: 'load', bytes: 0 },
    { name: 'cart', beforeBytes: 3000, afterBytes: 3500 },
    { name: 'search', bytes: -2000 },
  ]);
  expect(differences).toEqual(['Only the earlier one has the step “search”.']);
});

test('the change as data names each request, with its earlier address', () => {
  const change = changeOf(
    compareReports(report([row('/a.11aa22bb.js', 500, SCRIPT)]), report([row('/a.33cc44dd.js', 900, SCRIPT)])),
  );
  expect(change).toMatchObject({
    beforeBytes: 500,
    afterBytes: 900,
    bytes: 400,
    byType: [{ type: 'script', bytes: 400 }],
    byRequest: [{ url: `${PAGE}a.33cc44dd.js`, beforeUrl: `${PAGE}a.11aa22bb.js`, kind: 'changed', bytes: 400 }],
  });
});

const exactly = (bytes, fields) => report([row('/a', bytes)], fields);
const atLeast = (bytes) => report([row('/a', null, { minimumBytes: bytes })]);
const whatever = (cache) => report([row('/a', cache === 'hit' ? 0 : 50_000, { cache })], { visit: 'unknown' });

test.each([
  ['growth up to the limit', exactly(50_000), exactly(60_000), '10kB', 'under'],
  ['growth beyond it', exactly(50_000), exactly(60_001), '10kB', 'over'],
  ['growth within a share', exactly(50_000), exactly(52_500), '5%', 'under'],
  ['growth beyond a share', exactly(50_000), exactly(52_501), '5%', 'over'],
  ['noise against no allowance', exactly(50_000), exactly(50_032), '0', 'under'],
  ['a later lower bound within the limit', exactly(50_000), atLeast(50_000), '10kB', 'unknown'],
  ['a later lower bound beyond it', exactly(50_000), atLeast(70_000), '10kB', 'over'],
  ['an earlier lower bound within the limit', atLeast(50_000), exactly(55_000), '10kB', 'under'],
  ['an earlier lower bound beyond it', atLeast(50_000), exactly(70_000), '10kB', 'unknown'],
  ['two lower bounds', atLeast(50_000), atLeast(70_000), '10kB', 'unknown'],
  ['another kind of visit', exactly(50_000), exactly(500, { visit: 'warm' }), '10kB', 'unknown'],
  [
    'other conditions',
    exactly(50_000),
    exactly(90_000, { conditions: { device: 'desktop', wait: 5 } }),
    '10kB',
    'unknown',
  ],
  ['a file that the cache served once', whatever('network'), whatever('hit'), '10kB', 'unknown'],
  ['an error page', exactly(50_000), report([row('/', 200, { status: 502 })]), '10kB', 'unknown'],
])('the verdict on %s', (_name, before, after, limit, verdict) => {
  expect(checkGrowth(before, after, parseGrowthLimit(limit)).verdict).toBe(verdict);
});

test.each([
  ['10kB', 10_000],
  [' 10 KB', 10_000],
  ['1.5MB', 1_500_000],
  ['2KiB', 2048],
  ['500b', 500],
])('the limit %s is %i bytes', (text, amount) => expect(parseGrowthLimit(text)).toEqual({ amount, unit: 'bytes' }));

test.each(['', '10', '-5%', '%', 'kB', '1,5kB', '10 furlongs'])('the limit "%s" is refused', (text) => {
  expect(() => parseGrowthLimit(text)).toThrow('such as 10kB or 5%');
});
