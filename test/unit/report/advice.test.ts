import { expect, test } from 'vitest';
import { imageStem } from '../../../src/core/streams/readable-name';
import { findingOf } from '../../support/inspecting';
import { report, row } from '../../support/reports';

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
