import { expect, test } from 'vitest';
import { findingsOf } from '../../../src/core/findings/findings';
import { imageStem } from '../../../src/core/streams/readable-name';
import { filesIn, findingOf } from '../../support/inspecting';
import { report, row, SCRIPT } from '../../support/reports';

test.each([
  ['/img/Caf%C3%A9%20terrace.jpg?v=2', 'Café terrace'],
  ['/_next/image?url=%2Fphotos%2Fhero.jpg&w=640&q=75', 'hero'],
  ['/cdn/https%3A%2F%2Fa.test%2Fteam.png', 'team'],
  ['/avatar?size=80', 'avatar'],
  ['/100%.png', '100%'],
  ['/%E2%80%AEa%00b.png', '_a_b'],
])('the smaller file of %s is called %s', (path, stem) => {
  expect(imageStem({ url: `https://shop.test${path}` })).toBe(stem);
});

test('a font that is not known to be preloaded is not told to stop that', () => {
  const fonts = report([row('/a.woff2', 9000, { type: 'font', unusedFont: true })]);
  expect(findingOf(fonts, 'unused-fonts').fix).not.toMatch(/preload/);
});

const SHORT = { ...SCRIPT, encoding: 'gzip', headers: { 'cache-control': 'max-age=0' } };

test('caching says nothing of what a service worker keeps, or of its own script', () => {
  const byWorker = { ...SHORT, context: 'service-worker' };
  const rows = [row('/app.js', 9000, SHORT), row('/app.js?rev=1', 9000, byWorker), row('/sw.js', 9000, byWorker)];
  expect(filesIn(report([...rows, row('/other.js', 9000, SHORT)]), 'caching')).toEqual(['other.js']);
});

test('caching ranks below what a first visit saves', () => {
  const { ranked } = findingsOf(report([row('/app.js', 900_000, SHORT), row('/gone.png', 2000, { status: 404 })]));
  expect(ranked.map(({ id }) => id)).toEqual(['errors', 'caching']);
});

test('a version that may not change with the file is not taken on trust', () => {
  expect(findingOf(report([row('/theme.js?ver=6.4', 9000, SHORT)]), 'caching').fix).toMatch(/^If the version/);
});
