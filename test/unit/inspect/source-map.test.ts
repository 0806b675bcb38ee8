import { readFileSync } from 'node:fs';
import { eachMapping, TraceMap } from '@jridgewell/trace-mapping';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { contentsOf } from '../../../src/core/inspect/contents';
import { spansOf } from '../../../src/core/inspect/source-map';
import { placeOf } from '../../../src/core/inspect/source-path';
import { namedMap } from '../../../src/core/named-map';
import { MAX_CONTENT_DEPTH } from '../../../src/core/report/inspection-schema';
import { bundleOf, codeOf } from '../../support/source-maps';

const spans = ({ code, map }) => spansOf(code, JSON.stringify(map));
const contents = (bundle, profile?) => contentsOf(bundle.code, Buffer.byteLength(bundle.code), spans(bundle), profile);
const sizes = (parts) => Object.fromEntries(parts.map(({ name, bytes }) => [name, bytes]));
const everyPart = (parts) => parts.flatMap((part) => [part, ...everyPart(part.children ?? [])]);
const failure = (code, json) => {
  try {
    return spansOf(code, typeof json === 'string' ? json : JSON.stringify(json));
  } catch (error) {
    return error.code;
  }
};

describe('the address of a map', () => {
  test.each([
    ['a script’s comment', 'a()\n//# sourceMappingURL=a.js.map\n', 'a.js.map'],
    ['a style sheet’s comment', 'a{}/*# sourceMappingURL=a.css.map*/', 'a.css.map'],
    ['the old form, with CRLF', 'a()\r\n//@ sourceMappingURL=a.map\r\n', 'a.map'],
    ['the last of two', '//# sourceMappingURL=1.map\na()\n//# sourceMappingURL=2.map\n//# debugId=1', '2.map'],
    [
      'Sass’s embedded map',
      "a{}\n/*# sourceMappingURL=data:application/json,%7B'%20sourceMappingURL=%7D */",
      "data:application/json,%7B'%20sourceMappingURL=%7D",
    ],
    ['a string in a program', 'write("//# sourceMappingURL="+url)', null],
    ['the comment of a file that was joined to others', 'a()\n//# sourceMappingURL=a.map\nb()', null],
  ])('%s', (_, text, address) => expect(namedMap(text, [])).toBe(address));

  test('a header wins over a comment', () => {
    expect(namedMap('//# sourceMappingURL=a.map', [['x-sourcemap', 'b.map']])).toBe('b.map');
  });
});

test.each([
  ['../../node_modules/react-dom/cjs/a.js', 'react-dom', null, 'cjs/a.js'],
  ['webpack://app/./node_modules/@babel/runtime/a.js?1f2e', '@babel/runtime', null, 'a.js'],
  ['webpack://@shop/web/./src/a.js', null, null, 'src/a.js'],
  ['webpack:///./node_modules/css-loader/cjs.js!./src/a.css', null, null, 'src/a.css'],
  ['node_modules/a/node_modules/b/c.js', 'b', null, 'c.js'],
  ['..\\node_modules\\lodash\\map.js', 'lodash', null, 'map.js'],
  ['../node_modules/.pnpm/@vue+shared@3.4.21/node_modules/@vue/shared/a.js', '@vue/shared', '3.4.21', 'a.js'],
  ['node_modules/.pnpm/react-dom@18.2.0_react@18.2.0/node_modules/react-dom/a.js', 'react-dom', '18.2.0', 'a.js'],
  ['../.yarn/cache/react-npm-18.2.0-1eae08fee2-88e38092da.zip/node_modules/react/a.js', 'react', '18.2.0', 'a.js'],
  ['turbopack:///[project]/node_modules/next/src/client/a.ts', 'next', null, 'src/client/a.ts'],
  ['turbopack:///[project]/app/(shop)/page.tsx', null, null, 'app/(shop)/page.tsx'],
  ['webpack://_N_E/../../src/client/link.tsx', 'next', null, 'src/client/link.tsx'],
  ['webpack://_N_E/../../src/useQuery.ts', '(unnamed packages)', null, 'src/useQuery.ts'],
  ['webpack://_N_E/../../packages/ui/src/a.ts', null, null, 'packages/ui/src/a.ts'],
  ['data:;charset=utf-8,a%7Bb:c/d%7D', null, null, '(no name)'],
  ['webpack://_N_E/./src/lib/cart.ts', null, null, 'src/lib/cart.ts'],
  ['\0../node_modules/react/index.js?commonjs-module', 'react', null, 'index.js'],
])('%s belongs to %s', (source, packageName, version, path) => {
  expect(placeOf(source)).toEqual({ packageName, version, path: path.split('/') });
});

test.each([
  ['https://shop.test/node_modules/bootstrap/dist/js/', 'bootstrap'],
  ['https://cdn.jsdelivr.net/npm/bootstrap@5.3.3/dist/js/', 'bootstrap'],
  ['https://shop.test/dist/js/', '(own code)'],
])('Bootstrap’s own map, served from %s, shows %s', (folder, name) => {
  const [code, map] = ['', '.map'].map((end) =>
    readFileSync(`node_modules/bootstrap/dist/js/bootstrap.min.js${end}`, 'utf8'),
  );
  const [largest] = contentsOf(code, code.length, spansOf(code, map, false, `${folder}bootstrap.min.js.map`));
  expect(largest).toMatchObject({ name, children: [{ name: 'js' }] });
});

test.each(['\n', '\u2028'])('a script with U+2028 is read by a map that takes it as %j', (asMapped) => {
  const { code, map } = bundleOf([
    ['node_modules/a/i.js', `${codeOf(900)}"${asMapped}";`],
    ['node_modules/b/i.js', codeOf(500)],
  ]);
  expect(sizes(contents({ code: code.replace('\n', '\u2028'), map })).b).toBe(500);
});

describe('contents', () => {
  const shop = bundleOf([
    [null, '(()=>{'],
    ['../node_modules/chart/lib/core/a.js', codeOf(6000)],
    ['../node_modules/chart/lib/core/b.js', `${codeOf(2000)}\n`],
    ['../src/greeting.js', 'say("Grüße 😀");'],
    [null, '})()'],
  ]);

  test('are in bytes, by package, folder and file', () => {
    const [chart, own] = contents(shop);
    expect(sizes(contents(shop))).toEqual({ chart: 8000, '(own code)': 20, '(unmapped)': 11 });
    expect(chart.children).toMatchObject([{ name: 'lib/core', kind: 'folder' }]);
    expect(sizes(chart.children[0].children)).toEqual({ 'a.js': 6000, 'b.js': 2000 });
    expect(own.children).toEqual([{ name: 'src/greeting.js', kind: 'file', bytes: 20 }]);
  });

  test('have unused bytes where the coverage is fine enough to tell', () => {
    const [chart, own] = contents(shop, '9990');
    expect(chart.children[0].children[0].unusedBytes).toBe(6000);
    expect(chart.unusedBytes).toBeCloseTo(6014, -1);
    expect(own.unusedBytes).toBeUndefined();
  });

  test('are the same from an indexed map', () => {
    const [a, b] = ['a', 'b'].map((name, i) =>
      bundleOf([[`node_modules/${name}/i.js`, `${codeOf(100)}\n${codeOf(200 + i)}`]]),
    );
    const sections = [
      { offset: { line: 0, column: 0 }, map: a.map },
      { offset: { line: 1, column: 200 }, map: b.map },
    ];
    expect(sizes(contents({ code: a.code + b.code, map: { version: 3, sections } }))).toEqual({
      a: 300,
      b: 301,
      '(unmapped)': 2,
    });
  });

  test('stay small and shallow however many files there are', () => {
    const files = Array.from({ length: 1500 }, (_, i) => [
      `src/${i % 2 ? 'a/b/'.repeat(i % 9) : ''}${i}.js`,
      ';'.repeat(i + 1),
    ]);
    const parts = contents(bundleOf(files));
    const depthOf = (level) => 1 + Math.max(0, ...level.map(({ children }) => (children ? depthOf(children) : 0)));
    expect(everyPart(parts).length).toBeLessThan(530);
    expect(depthOf(parts)).toBeLessThanOrEqual(MAX_CONTENT_DEPTH);
    expect(parts[0].bytes).toBe((1500 * 1501) / 2);
  });

  test('start where trace-mapping says, and add up at every level', () => {
    const source = fc.constantFrom(null, 'a.js', 'src/b.js', 'node_modules/c/d/e.js', 'node_modules/c/f.js');
    const code = fc.string({ unit: fc.constantFrom(';', '\n', 'é', '😀', '.'.repeat(700)), minLength: 1 });
    const property = fc.property(fc.array(fc.tuple(source, code)), (pieces) => {
      const bundle = bundleOf([['a.js', ';'], ...pieces]);
      const found = spans(bundle);
      const lines = bundle.code.split('\n');
      eachMapping(new TraceMap(bundle.map), ({ generatedLine, generatedColumn, source }) => {
        const at = lines.slice(0, generatedLine - 1).reduce((sum, line) => sum + line.length + 1, generatedColumn);
        expect(found.find(({ start, end }) => start <= at && at < end)?.source ?? null).toBe(source);
      });
      const file = { bytes: Buffer.byteLength(bundle.code), children: contents(bundle) };
      for (const { bytes, children } of everyPart([file])) {
        if (children) expect(children.reduce((sum, child) => sum + child.bytes, 0)).toBe(bytes);
      }
    });
    fc.assert(property, { seed: 12, numRuns: 60 });
  });
});

describe('a map that cannot be used', () => {
  const { code, map } = bundleOf(Array.from({ length: 60 }, (_, i) => [`${i}.js`, `function name${i}(){};`]));

  test.each([
    ['a shorter file', code.slice(0, 500), map, 'stale'],
    ['a file whose code has moved', `var a;${code}`, map, 'stale'],
    ['another debug id', `${code}\n//# debugId=1`, { ...map, debugId: '2' }, 'stale'],
    ['the page that a server gives for any address', code, '<!doctype html>', 'missing'],
    ['JSON that is cut short', code, JSON.stringify(map).slice(0, 90), 'broken'],
    ['other JSON', code, { error: 'not found' }, 'broken'],
    ['a source that is not listed', code, { ...map, sources: [] }, 'broken'],
    ['no mappings', code, { ...map, mappings: '' }, 'broken'],
  ])('%s', (_, text, json, state) => expect(failure(text, json)).toBe(state));

  test('a style sheet’s map may point into words, unless it also stops short', () => {
    const json = JSON.stringify(map);
    expect(spansOf(`a{b:c}${code}`, json, true)).toHaveLength(60);
    expect(() => spansOf(`${'a{b:c}'.repeat(51)}${code}`, json, true)).toThrow('another build');
  });

  test('any mappings give spans or a state', () => {
    const mappings = fc.string({ unit: fc.constantFrom(...'AACDEgw/+,;;é') });
    const property = fc.property(mappings, (each) => {
      const result = failure(code, { ...map, mappings: each });
      if (Array.isArray(result)) expect(result.every(({ start, end }) => start < end && end <= code.length)).toBe(true);
      else expect(['broken', 'stale']).toContain(result);
    });
    fc.assert(property, { seed: 12, numRuns: 300 });
  });
});
