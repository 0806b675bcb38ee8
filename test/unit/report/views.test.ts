import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { charsetOf } from '../../../src/core/body';
import { textBetween } from '../../../src/core/inspect/search';
import { canBlock, ownerPatterns, requestPattern } from '../../../src/core/report/block-patterns';
import { gapsOf, ticksOf, timelineOf } from '../../../src/report/requests/timeline';
import { follow, layOutTreemap, tileName, treeOf, unusedShareOf } from '../../../src/report/requests/treemap-layout';
import { hexText, tokensOf } from '../../../src/report/responses/body-text';
import { report, row, SCRIPT } from '../../support/reports';

const SEEDED = { seed: 1, numRuns: 100 };
const timed = (startMs, durationMs, fields) => row('/a', 1, { startMs, durationMs, ...fields });

describe('the waterfall’s time scale', () => {
  test('a late request leaves the load nearly all of the width', () => {
    const timeline = timelineOf([timed(0, 1000), timed(61_000, 10)]);
    expect(timeline.at(1000)).toBeGreaterThan(0.95);
    expect(gapsOf(timeline).map(({ ms }) => ms)).toEqual([60_000]);
    expect(ticksOf(timeline, 1000).map(({ label }) => label)).toContain('500 ms');
  });

  test('a slow download and a short pause stay to scale, and an open socket hides no pause', () => {
    expect(gapsOf(timelineOf([timed(0, 60_000), timed(61_000, 10)]))).toEqual([]);
    const socket = timed(100, 90_000, { type: 'websocket' });
    expect(gapsOf(timelineOf([timed(0, 1000), socket, timed(61_000, 10)]))).toHaveLength(2);
  });

  test('later is never further left, and everything is in view', () => {
    const times = fc.array(fc.tuple(fc.integer({ min: -50, max: 100_000 }), fc.nat(3000)), { minLength: 1 });
    const holds = (pairs) => {
      const { at } = timelineOf(pairs.map(([start, duration]) => timed(start, duration)));
      const moments = pairs.flatMap(([start, duration]) => [start, start + duration]).sort((a, b) => a - b);
      expect(moments.map(at)).toEqual(moments.map(at).sort((a, b) => a - b));
      expect(at(moments[0])).toBe(0);
      expect(at(moments.at(-1))).toBeLessThan(1.0001);
    };
    fc.assert(fc.property(times, holds), SEEDED);
  });
});

describe('the treemap', () => {
  const file = (name, bytes) => ({ name, kind: 'file', bytes });
  const folder = { name: 'cjs', kind: 'folder', bytes: 600, children: [file('a.js', 400), file('b.js', 200)] };
  const contents = [
    { name: 'react', kind: 'package', bytes: 600, unusedBytes: 150, children: [folder] },
    { name: '(unmapped)', kind: 'unmapped', bytes: 300 },
  ];
  const treeFor = (rows) => treeOf(report(rows).requests, ({ type }) => type);
  const boxesAt = (root, path) => layOutTreemap(follow(root, path).at(-1), [900, 300]);

  test('each level shows the next two: types, files, packages, modules', () => {
    const root = treeFor([row('/app.js', 3000, { ...SCRIPT, contents }), row('/a.png', 1000)]);
    const namesAt = (...path) => boxesAt(root, path).map(({ node }) => tileName(node));
    expect(namesAt()).toEqual(['script', 'app.js', 'image', 'a.png']);
    expect(namesAt('script')).toEqual(['app.js', 'react', '(unmapped)']);
    expect(namesAt('script', '1')).toEqual(['react', 'cjs/a.js', 'cjs/b.js', '(unmapped)']);
    expect(namesAt('script', '1', '0')).toEqual(['cjs/a.js', 'cjs/b.js']);
    expect(namesAt('font', '9'), 'a path that a filter took away').toEqual(namesAt());
    const [, react, unmapped] = boxesAt(root, ['script']);
    expect(react.width / unmapped.width).toBeCloseTo(2, 1);
    expect(unusedShareOf(react.node)).toBe(0.25);
    expect(boxesAt(root, ['script', '1', '0'])[0].node.unusedAround).toBe(0.25);
    expect(unusedShareOf(unmapped.node)).toBeUndefined();
  });

  test('small requests share a tile, which opens, and no byte is left out', () => {
    const root = treeFor([row('/big.png', 1e6), ...Array.from({ length: 2000 }, (_, i) => row(`/${i}.png`, 100))]);
    const tiles = boxesAt(root, []).filter(({ caption }) => !caption);
    expect(tiles.map(({ node }) => tileName(node))).toEqual(['big.png', '2,000 smaller requests']);
    const inside = boxesAt(root, tiles[1].path);
    expect(inside.length).toBeGreaterThan(100);
    expect(inside.reduce((sum, { node }) => sum + node.bytes, 0)).toBe(200_000);
  });
});

test('weighing without a request blocks it with any query, unless the query is what names it', () => {
  const page = report([
    row('/', 1, { type: 'document' }),
    row('https://www.googletagmanager.com/gtm.js?t=17', 1),
    row('/_next/image?url=a.png', 1),
    row('/_next/image?url=b.png', 1),
    row('https://a.ads.test/1', 1),
    row('https://b.ads.test/2', 1),
  ]);
  const [document, tags, image, , ad] = page.requests;
  expect(canBlock(page, document)).toBe(false);
  expect(canBlock(page, tags)).toBe(true);
  expect(requestPattern(page, tags)).toBe('https://www.googletagmanager.com/gtm.js');
  expect(requestPattern(page, image)).toBe('https://shop.example/_next/image?url=a.png');
  expect(ownerPatterns(page, ad)).toEqual(['a.ads.test', 'b.ads.test']);
});

describe('a window on a body', () => {
  const windowText = (bytes, from, to, contentType) =>
    textBetween(bytes, [from, to], charsetOf(bytes, { contentType }))[0];

  test('one window after another shows each character once', () => {
    const holds = (text, size) => {
      const bytes = Buffer.from(text);
      let shown = '';
      for (let at = 0; at < bytes.length; at += size) shown += windowText(bytes, at, at + size);
      expect(shown).toBe(text);
    };
    fc.assert(fc.property(fc.string({ unit: 'grapheme' }), fc.integer({ min: 4, max: 9 }), holds), SEEDED);
  });

  test('text that is not UTF-8 goes by its declared encoding', () => {
    expect(windowText(Buffer.from('café au lait', 'latin1'), 0, 99)).toBe('café au lait');
    expect(windowText(Buffer.from([0xc4, 0xe0]), 0, 99, 'text/css; charset=windows-1251')).toBe('Да');
  });

  test('highlighting keeps every character, and marks a match across tokens', () => {
    const tokens = tokensOf('const a = "hello";\r\n} // cut', 'javascript', [8, 14]);
    const textOf = (some) => some.map(({ text }) => text).join('');
    expect(textOf(tokens)).toBe('const a = "hello";\r\n} // cut');
    expect(textOf(tokens.filter(({ highlighted }) => highlighted))).toBe('= "hel');
    expect(tokens[0]).toEqual({ text: 'const', classes: 'tok-keyword', highlighted: false });
  });

  test('hex gives offsets, bytes and letters', () => {
    expect(hexText(Buffer.from('\0asm'), 4096)).toMatch(/^00001000 {2}00 61 73 6d +·asm$/);
  });
});
