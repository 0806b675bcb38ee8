// Names are made here with the alphabet and length that each build tool uses.
import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { matchRequests } from '../../../src/core/comparison/match-requests';
import { hasContentHash } from '../../../src/core/report/content-hash';
import { report, row, SCRIPT } from '../../support/reports';

const LOWER = '0123456789abcdefghijklmnopqrstuvwxyz';
const BASE62 = `${LOWER}ABCDEFGHIJKLMNOPQRSTUVWXYZ`;
let made = 0;
const hash = (alphabet, length) =>
  Array.from(
    createHash('sha256').update(`${made++}`).digest().subarray(0, length),
    (byte) => alphabet[byte % alphabet.length],
  ).join('');
const rollup = () => hash(`${BASE62}-_`, 8);
const turbopack = () => hash(`${LOWER}-_`, 13);

const pairsOf = (before, after) =>
  matchRequests(report(before), report(after))
    .filter((pair) => pair.before.length > 0 && pair.after.length > 0)
    .map((pair) => [pair.before, pair.after].map(([{ url }]) => new URL(url).pathname).join(' '))
    .sort();

const FRAMEWORKS = {
  'Turbopack’s chunks': () => `/_next/static/chunks/${turbopack()}.js`,
  'Turbopack’s runtime': () => `/_next/static/chunks/turbopack-${turbopack()}.js`,
  'Turbopack’s media': () => `/_next/static/media/hero.${turbopack()}.png`,
  'Next’s manifest': () => `/_next/static/${hash(`${BASE62}-_`, 21)}/_buildManifest.js`,
  'Nuxt’s chunks': () => `/_nuxt/${rollup()}.js`,
  'Nuxt’s styles': () => `/_nuxt/entry.${rollup()}.css`,
  'SvelteKit’s chunks': () => `/_app/immutable/chunks/${rollup()}.js`,
  'SvelteKit’s nodes': () => `/_app/immutable/nodes/2.${rollup()}.js`,
  'Astro’s images': () => `/_astro/hero.${rollup()}_${hash(BASE62, 5 + (made % 3))}.webp`,
};
const BUNDLERS = {
  'Vite’s chunks': () => `/assets/index-${rollup()}.js`,
  'webpack’s numbered chunks': () => `/js/${hash('123456789', 3)}.${hash('0123456789abcdef', 8)}.js`,
  'esbuild’s chunks': () => `/chunk-${hash('ABCDEFGHIJKLMNOPQRSTUVWXYZ234567', 8)}.js`,
};

test.each(Object.entries({ ...FRAMEWORKS, ...BUNDLERS }))('%s pair across builds', (_name, name) => {
  const builds = Array.from({ length: 500 }, () => [name(), name()]);
  const missed = builds.filter(([a, b]) => pairsOf([row(a, 5000, SCRIPT)], [row(b, 6000, SCRIPT)]).length === 0);
  expect(missed).toEqual([]);
});

test.each(Object.entries(FRAMEWORKS))('%s can be cached for good', (_name, name) => {
  expect(Array.from({ length: 200 }, name).filter((path) => !hasContentHash(path))).toEqual([]);
});

test.each([
  '/js/html2canvas.min.js',
  '/assets/Background.png',
  '/assets/DSC01234.jpg',
  '/assets/photo-DSC01234.jpg',
  '/assets/app.html2pdf.js',
  '/assets/Inter-SemiBold.woff2',
  '/assets/flyer-A4-EN-v2.png',
  '/assets/hero-iPhone15.png',
  '/js/app.20240101.js',
  '/js/facade.js',
  '/js/theme.js?ver=6.4.2',
  '/avatar/205e460b479e2e5b48aec07710c08d50.jpg',
  '/users/5f3a9c1b22d04e7788aa01bc/script.js',
  '/_nuxt/builds/latest.json',
])('%s is not taken for hashed', (path) => expect(hasContentHash(`https://shop.example${path}`)).toBe(false));

test.each([
  ['/hero.jpg', '/hero.webp', 1],
  ['/hero.jpg', '/hero.jpg.avif', 1],
  ['/hero.3f2a9c1b.png', '/hero.77e0d4aa.avif', 1],
  ['/hero.jpg', '/hero.800w.3f2a1b9c.avif', 1],
  ['/img/1.jpg', '/img/1.455w.ffaf4421.avif', 1],
  ['/img/1.jpg', '/img/2.455w.06ac8061.avif', 0],
  ['/brand.ttf', '/brand.woff2', 1],
  ['/photo-1.jpg', '/photo-2.webp', 0],
  ['/DSC01234.jpg', '/DSC01235.jpg', 0],
  ['/Background.png', '/Foreground.png', 0],
])('%s and %s make %i pair', (a, b, count) => expect(pairsOf([row(a, 900)], [row(b, 500)])).toHaveLength(count));

test('a new chunk does not shift the pairs of the others', () => {
  const chunks = (sizes) => Object.entries(sizes).map(([name, bytes]) => row(`/_nuxt/${name.repeat(8)}.js`, bytes));
  expect(pairsOf(chunks({ a: 50_000, b: 4000 }), chunks({ c: 200_000, d: 51_000, e: 4100 }))).toEqual([
    '/_nuxt/aaaaaaaa.js /_nuxt/dddddddd.js',
    '/_nuxt/bbbbbbbb.js /_nuxt/eeeeeeee.js',
  ]);
});

test('where names fail, files pair by content, packages or who asked', () => {
  const of = (name) => ({ ...SCRIPT, contents: [{ name, kind: 'package', bytes: 9000 }] });
  const same = { measured: { bytes: 700, hash: 'ab12' } };
  const asked = (url) => ({ ...SCRIPT, initiator: { type: 'script', url: `https://shop.example${url}`, line: 1 } });
  const before = [
    row('/old.png', 700, same),
    row('/charts.js', 9000, of('d3')),
    row('/c/x1k9z.js', 80, asked('/a.js')),
  ];
  const after = [
    row('/new.png', 700, same),
    row('/dates.js', 9000, of('moment')),
    row('/graphs.js', 20_000, of('d3')),
    row('/c/p7q2m.js', 90, asked('/a.js')),
    row('/c/w3e8r.js', 80, asked('/b.js')),
  ];
  expect(pairsOf(before, after)).toEqual(['/c/x1k9z.js /c/p7q2m.js', '/charts.js /graphs.js', '/old.png /new.png']);
});
