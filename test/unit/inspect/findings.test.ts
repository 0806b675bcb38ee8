import { expect, test } from 'vitest';
import { findingsOf } from '../../../src/core/findings/findings';
import { markdownOf } from '../../../src/core/formats/markdown-write';
import { summaryOf } from '../../../src/core/formats/summary';
import { judgeImage, usesOf } from '../../../src/core/gatherers/image-layout';
import { withoutCredentials } from '../../../src/core/report/safe-url';
import { importFile, report, row, SCRIPT } from '../../support/reports';

const inspection = { state: 'done', bodies: 'recorded', done: 1, total: 1, skipped: 0 };
const find = (...rows) => findingsOf(report(rows, { inspection }));
const only = (id, ...rows) => find(...rows).ranked.find((finding) => finding.id === id);
const measured = (path, bytes, figures = {}, fields = {}) =>
  row(path, bytes, { measured: { bytes, hash: path, ...figures }, ...fields });
const COMPRESSED = { compressed: { gzipBytes: 25_000, brotliBytes: 20_000 } };

test('a measured body replaces the estimate, whatever its type, and each kind of saving gives its method', () => {
  const [wasm, noise] = [
    measured('/a.wasm', 100_000, COMPRESSED, { type: 'fetch' }),
    measured('/a.js', 50_000, {}, SCRIPT),
  ];
  expect(only('uncompressed', wasm, noise)).toMatchObject({
    bytes: 80_000,
    measured: true,
    method: expect.stringContaining('quality 5'),
  });
  expect(only('uncompressed', wasm, row('/b.js', 10_000, SCRIPT))).toMatchObject({
    bytes: 87_000,
    measured: false,
    method: expect.stringMatching(/quality 5.*70%/),
  });
});

test('compressing and minifying add up to the minified, compressed file, and a second copy counts once', () => {
  const script = measured('/a.js', 100_000, { ...COMPRESSED, minified: { bytes: 60_000, savedBytes: 5000 } }, SCRIPT);
  expect(find(script).combined.measuredBytes).toBe(85_000);
  expect(find(script, { ...script, url: `${script.url}?2` }).combined.measuredBytes).toBe(185_000);
});

test('an image is in one finding, and in none if it would not shrink', () => {
  const image = (figures) => ({ image: { format: 'bmp', width: 400, height: 200, ...figures }, ...COMPRESSED });
  const oversized = { oversized: { natural: [400, 200], needed: [200, 100] } };
  const resized = (webpBytes) => ({ resized: { width: 200, height: 100, webpBytes } });
  const { ranked } = find(
    measured('/resized', 100_000, image(resized(4000)), oversized),
    measured('/format', 100_000, image({ webpBytes: 9000 })),
    measured('/tight', 3000, { image: image(resized(4000)).image }, oversized),
    measured('/moving', 9000, {}, { ...oversized, skipped: { code: 'animated' } }),
  );
  expect(ranked.map(({ id, bytes }) => `${id} ${bytes}`)).toEqual(['oversized-images 96000', 'image-formats 91000']);
});

test('an image is judged by its largest use in any frame, and not at all where it is drawn at its own size', () => {
  const shown = (url, width) => ({ url, natural: [800, 400], box: { width, height: 0, fit: 'cover' } });
  const cover = { width: 100, height: 200, fit: 'cover' };
  const judged = Object.fromEntries(
    [
      ...usesOf([
        [shown('a', 100), shown('b', 100), shown('sprite', 100), { url: 'sprite#icon', box: null }],
        [shown('a', 800), { url: 'b', box: cover }, { url: 'c', box: cover }],
      ]),
    ].map(([url, use]) => [url, judgeImage(use)]),
  );
  expect(judged).toEqual({
    a: {},
    b: { oversized: { natural: [800, 400], needed: [400, 200] } },
    c: { background: [cover] },
    sprite: {},
  });
});

test('hashes find copies under any name, and clear files that only look alike', () => {
  const copies = only('duplicates', measured('/a.png', 5000, { hash: 'x' }), measured('/b.png', 5000, { hash: 'x' }));
  expect(copies).toMatchObject({ bytes: 5000, measured: true, fix: expect.stringContaining('one URL') });
  expect(
    only('duplicates', measured('/a.png', 5000, { hash: 'x' }), measured('/a.png', 5000, { hash: 'y' })),
  ).toBeUndefined();
});

test.each([
  ['page', 'Ask for each of these files once'],
  ['service-worker', 'precache'],
])('one URL that the %s loads again is not told to use one URL', (context, advice) => {
  const { fix } = only('duplicates', row('/a.png', 5000), row('/a.png', 5000, { context }));
  expect(fix).toContain(advice);
  expect(fix).not.toContain('one URL');
});

test('a package counts as repeated only for the files that two bundles share', () => {
  const bundle = (path, ...names) => {
    const children = names.map((name) => ({ name, kind: 'file', bytes: 10_000 }));
    const contents = [
      { name: 'lodash', kind: 'package', bytes: 10_000 * names.length, wireBytes: 3000 * names.length, children },
    ];
    return measured(path, 50_000, {}, { ...SCRIPT, contents });
  };
  const first = bundle('/a.js', 'map.js', 'sort.js');
  expect(only('duplicate-packages', first, bundle('/b.js', 'zip.js'))).toBeUndefined();
  expect(only('duplicate-packages', first, bundle('/b.js', 'map.js', 'sort.js'))).toMatchObject({
    bytes: 6000,
    measured: true,
  });
  expect(only('duplicate-packages', first, bundle('/b.js', 'map.js', 'zip.js'))).toMatchObject({
    bytes: 3000,
    measured: false,
  });
});

test('a development server gets one line in place of what a build would mend', () => {
  const loose = row('/src/main.js', 90_000, { ...SCRIPT, headers: { 'cache-control': 'no-cache' } });
  const { ranked } = find(loose, row('/@vite/client', 90_000, SCRIPT), row('/gone.png', 900, { status: 404 }));
  expect(ranked.map(({ id }) => id)).toEqual(['dev-server', 'errors']);
  expect(only('dev-server', row('/@vite/client', 900, { status: 404 }))).toBeUndefined();
});

test('inline data is listed only if the file is large enough to have held it', () => {
  const inlineData = { count: 1, bytes: 40_000 };
  expect(only('inline-data', row('/', 35_000, { inlineData, encoding: 'br', decodedBytes: 60_000 }))).toMatchObject({
    bytes: 30_000,
    measured: false,
  });
  expect(only('inline-data', row('/', 2000, { inlineData }))).toBeUndefined();
});

test('a summary names the files to fix', () => {
  const rows = [1, 2, 3, 4].map((i) => measured(`/${i}.js`, i * 100_000, COMPRESSED, SCRIPT));
  expect(markdownOf(summaryOf(report(rows), null))).toContain(
    '   - `4.js` 380 kB\n   - `3.js` 280 kB\n   - `2.js` 180 kB\n   - and 1 more file',
  );
});

test('results survive an export, less the secret in a map’s address', async () => {
  const contents = [{ name: 'a', kind: 'package', bytes: 9, children: [{ name: 'a.js', kind: 'file', bytes: 9 }] }];
  const sourceMap = { state: 'used', url: 'https://shop.example/a.map?token=hidden', message: 'Used.' };
  const exported = JSON.stringify(
    withoutCredentials(report([measured('/a.js', 9, COMPRESSED, { contents, sourceMap })], { inspection })),
  );
  const [imported] = await importFile(exported);
  expect(imported).toMatchObject({ inspection, requests: [{ contents, measured: COMPRESSED }] });
  expect(exported).not.toContain('hidden');
});

test.each([
  ['/_next/image?url=%2Fa.png&w=640&q=75', 'minimumCacheTTL'],
  ['/assets/index-B7PI925R.js', 'change with their content'],
  ['https://tags.example/tag.js', 'third party'],
  ['/thumbnail?id=7', 'makes on request'],
])('the caching advice for %s asks for no hash', (path, advice) => {
  const { fix } = only('caching', row(path, 5000, { headers: { 'cache-control': 'max-age=60' } }));
  expect(fix).toContain(advice);
  expect(fix).not.toContain('hash');
});
