// Real libraries, as they ship and as Vite bundles them. A bundle's source map is the judge of the sizes found without it.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { contentsOf } from '../../../src/core/inspect/contents';
import { mapsFor } from '../../../src/core/inspect/hidden-maps';
import { recognise } from '../../../src/core/inspect/libraries';
import { spansOf } from '../../../src/core/inspect/source-map';
import { findingOf } from '../../support/inspecting';
import { DASHBOARD, realBundle } from '../../support/real-bundle';
import { importFile, report, row, SCRIPT } from '../../support/reports';

const shipped = (path) => readFileSync(`node_modules/${path}`, 'utf8');
const sizesBy = (code, spans) =>
  Object.fromEntries(contentsOf(code, Buffer.byteLength(code), spans).map(({ name, bytes }) => [name, bytes]));
const script = (fields) => row('/app.js', 500_000, { ...SCRIPT, measured: { bytes: 1_000_000, hash: 'a' }, ...fields });
const heavy = (fields, more?) => findingOf(report([script(fields)], more), 'heavy-packages');

test('the sizes found with no map are within 2% of the map’s', async () => {
  const { code, map } = await realBundle(DASHBOARD);
  const { libraries, spans } = recognise(code, '/app.js');
  expect(libraries.map(({ name }) => name).sort()).toEqual(['chart.js', 'lodash', 'moment']);
  const [found, mapped] = [sizesBy(code, spans), sizesBy(code, spansOf(code, map))];
  for (const { name } of libraries) expect(Math.abs(found[name] / mapped[name] - 1), name).toBeLessThan(0.02);
});

test('a bundle that has been made lean gets no size and no advice, whatever it is called', async () => {
  const { code } = await realBundle(`import { BarController, BarElement, Chart } from 'chart.js';
    import debounce from 'lodash/debounce'; Chart.register(BarController, BarElement); globalThis.kept = [Chart, debounce];`);
  const { libraries, spans } = recognise(code, '/chart.js');
  expect([libraries.map(({ name }) => name), spans]).toEqual([['chart.js'], []]);
  expect(heavy({ libraries })).toBeUndefined();
});

test.each([
  ['jquery/dist/jquery.min.js', 'jquery'],
  ['lodash/lodash.js', 'lodash'],
  ['chart.js/dist/chart.umd.js', 'chart.js'],
  ['bootstrap/dist/js/bootstrap.bundle.min.js', 'bootstrap'],
  ['@fortawesome/fontawesome-free/js/all.min.js', 'font-awesome'],
])('%s is all %s', (path, name) => {
  const code = shipped(path);
  const { version } = JSON.parse(shipped(`${/^(@[^/]+\/)?[^/]+/.exec(path)[0]}/package.json`));
  const { libraries, spans } = recognise(code, `https://cdn.test/${path}?v=1`);
  expect(libraries).toMatchObject([{ name, version }]);
  expect(sizesBy(code, spans)).toEqual({ [name]: Buffer.byteLength(code) });
});

test('moment among its locales has no size, and the advice says that its figure is a usual one', () => {
  const { libraries, spans } = recognise(shipped('moment/min/moment-with-locales.min.js'), '/vendor.js');
  expect(spans).toEqual([]);
  const { fix, savings, measured } = heavy({ libraries });
  expect([fix, savings[0].note, measured]).toEqual([
    expect.stringContaining('only the locales'),
    expect.stringMatching(/^moment \(usually about .*\), with 1\d\d locales$/),
    false,
  ]);
});

test('an icon set is heavy unless the page shows much of it', () => {
  const libraries = [{ name: 'font-awesome', items: 2000, bytes: 1_000_000, wireBytes: 465_000 }];
  const shown = (count) => ({ icons: Array.from({ length: count }, (_, i) => `fas ${i}`) });
  expect(heavy({ libraries }, shown(5)).savings[0].note).toBe(
    'font-awesome (465 kB), with 2,000 icons, of which the page shows 5',
  );
  expect(heavy({ libraries }, shown(900))).toBeUndefined();
});

test.each([
  ['lodash.js', true],
  ['debounce.js', false],
])('by its map, lodash with %s is imported whole: %s', (name, isWhole) => {
  const contents = [
    { name: 'lodash', kind: 'package', bytes: 70_000, children: [{ name, kind: 'file', bytes: 70_000 }] },
  ];
  expect(Boolean(heavy({ contents }))).toBe(isWhole);
});

test('libraries survive an export', async () => {
  const libraries = [{ name: 'moment', version: '2.30.1', items: 0, bytes: 9, unusedBytesAtLoad: 5 }, { name: 'vue' }];
  const [imported] = await importFile(JSON.stringify(report([script({ libraries })], { icons: ['fas house'] })));
  expect(imported).toMatchObject({ icons: ['fas house'], requests: [{ libraries }] });
});

test('hostile text is searched quickly', () => {
  const text = `Font Awesome Moment Timezone has no data for [512,512,[],"f1",${'"A|aaaaa [512,512,['.repeat(100_000)}`;
  expect(recognise(text, '/a.js').spans).toEqual([]);
});

const ID = '85314830-023f-4cf1-a267-535f4e37bb17';
const MAPS = [
  { path: 'admin/js/app.js.map' },
  { path: 'shop/js/app.js.map' },
  { path: 'x1.map', debugId: ID },
  { path: 'maps/my file.map' },
];

test.each([
  ['its debug id', '/js/app.js', null, `a()\n//# debugId=${ID.toUpperCase()}`, ['x1.map']],
  ['its name and path', '/shop/js/app.js?v=2', null, '', ['shop/js/app.js.map', 'admin/js/app.js.map']],
  ['the name that it gives', '/b.js', 'https://maps.test/my%20file.map', '', ['maps/my file.map']],
  ['nothing', '/other.js', null, '', []],
])('a file’s hidden map is found by %s', (_name, path, mapUrl, ends, paths) => {
  expect(mapsFor({ url: `https://shop.test${path}`, mapUrl, ends }, MAPS).map((map) => map.path)).toEqual(paths);
});
