import { expect, test } from 'vitest';
import { compareReports } from '../../../src/core/weight/compare';
import { overCap } from '../../../src/core/weight/history-entry';
import { report, row, SCRIPT } from '../../support/reports';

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
  expect([unchanged, warnings]).toEqual([1, []]);
});

test('staging is compared with production by path', () => {
  const staging = report([row('http://localhost:3000/a.png', 500)], { url: 'http://localhost:3000/' });
  expect(compareReports(staging, report([row('/a.png', 500)]))).toMatchObject({ unchanged: 1, requests: [] });
});

test.each([
  [{ mode: 'live' }, 'different ways'],
  [{ mode: 'imported', imported: { file: 'a.har', recorder: 'Firefox' } }, 'HAR from Firefox'],
  [{ visit: 'warm' }, 'cache'],
  [{ partial: true }, 'lower bound'],
])('a comparison with %j warns', (fields, warning) => {
  expect(compareReports(report([]), report([], fields)).warnings).toEqual([expect.stringContaining(warning)]);
});

test('a change from an unknown size is uncertain', () => {
  const { total, requests } = compareReports(report([row('/a', null)]), report([row('/a', 500)]));
  expect([total.uncertain, requests[0].uncertain]).toEqual([true, true]);
});

test('the history drops the oldest reports, but never a pinned one or the one just saved', () => {
  const entries = (...rows) => rows.map((count, i) => ({ id: i, savedAt: i, pinned: i === 0, rows: count }));
  const dropped = (...rows) => overCap(entries(...rows), { reports: 2, rows: 100 }).map(({ id }) => id);
  expect(dropped(900, 1, 1)).toEqual([]);
  expect(dropped(1, 1, 1, 1)).toEqual([1]);
  expect(dropped(1, 1, 500)).toEqual([1]);
});
