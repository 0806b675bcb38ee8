import { expect, test } from 'vitest';
import { fixed } from '../../support/fixes';

const PATH = 'M 1.123456789,2.123456789 L 10.987654321,12.987654321 L 3.5000000,20.250000 Z';
const picture = (
  inside,
  { viewBox = '0 0 24.0000 24.0000', encoding = 'UTF-8' } = {},
) => `<?xml version="1.0" encoding="${encoding}"?>
<!-- ${'Drawn in an editor. '.repeat(80)} -->
<svg xmlns="http://www.w3.org/2000/svg" xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape" viewBox="${viewBox}">
  ${inside}
  <path id="shape" inkscape:label="Layer" d="${PATH}"/>
</svg>`;
const fix = (svg, page = '<img src=a.svg>') => fixed({ '/index.html': page, '/a.svg': svg }, { only: ['svg'] });
const minified = async (...given) => (await fix(picture(...given))).text('/a.svg');

test('an SVG keeps its address, ids, viewBox, titles, hidden parts, text and licence', async () => {
  const kept = [
    '<!--Copyright a maker-->',
    '<title>A map</title><desc>Of hills</desc>',
    '<symbol id="unused" viewBox="0 0 24 24"><g class="x" display="none"><rect id="r" width="0"/></g></symbol>',
    '<text>a <tspan>b</tspan> c</text>',
  ];
  const svg = await minified(kept.join('\n'));
  for (const part of [...kept, 'viewBox="0 0 24.0000 24.0000"', 'id="shape"']) expect(svg).toContain(part);
  expect(svg).not.toMatch(/inkscape|editor|\n/);
  expect(svg).toContain('1.123 2.123');
});

test('a small viewBox and an enlarging transform keep more decimals', async () => {
  expect(await minified('', { viewBox: '0 0 1 1' })).toContain('1.12346');
  expect(await minified('<use href="#shape" transform="scale(100)"/>')).toContain('1.12346');
});

test.each([
  '<script>if (1 &lt; 2) shape.getAttribute(&apos;d&apos;)</script>',
  '<animate href="#shape" attributeName="d" to="M0 0L1 1L2 2Z"/>',
  '<g onclick="go()"/>',
])('with %s its attributes stay as they are', async (live) => {
  const svg = await minified(live);
  for (const part of [live, PATH, 'inkscape:label']) expect(svg).toContain(part);
});

test('it keeps its encoding', async () => {
  const { bytes } = await fix(Buffer.from(picture('<title>café</title>', { encoding: 'ISO-8859-1' }), 'latin1'));
  expect(bytes('/a.svg').toString('latin1')).toMatch(/^<\?xml[^>]*ISO-8859-1.*café/);
});

test('one that is damaged or holds HTML is listed, and one that is unused or fixed already is passed over', async () => {
  const codeFor = async (inside) => (await fix(picture(inside))).skipped.map(({ code }) => code);
  expect(await codeFor('<g>')).toEqual(['unreadable']);
  expect(await codeFor('<foreignObject>a <b>b</b></foreignObject>')).toEqual(['unsafe']);
  expect((await fix(picture(''), '')).made).toEqual([]);
  expect((await fix(await minified(`<path d="${PATH.repeat(99)}"/>`))).made).toEqual([]);
});
