import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import { parse } from 'acorn';
import { generate, parse as parseCss } from 'css-tree';
import fc from 'fast-check';
import { minify } from 'terser';
import { describe, expect, test } from 'vitest';
import { scriptEdits } from '../../../src/core/fixes/scripts';
import { edited } from '../../../src/core/fixes/site/edits';
import { styleEdits } from '../../../src/core/fixes/styles';
import { fixed, ORIGIN } from '../../support/fixes';

const smallCss = async (css) => edited(css, await styleEdits(css));
const smallScript = async (code) => edited(code, await scriptEdits(code));
const treeOf = (code, sourceType = 'script') =>
  JSON.stringify(parse(code, { ecmaVersion: 'latest', sourceType }), (key, value) =>
    key === 'start' || key === 'end' || typeof value === 'bigint' ? undefined : value,
  );

describe('style sheets', () => {
  test.each([
    [
      '/* a */ /*! b */\na :hover > b , c {\n  width: calc(1px + 2px) ;\n  content: " ; /* " ; --x: ;\n  top: url( //x/*y )\n}\n@media print and (color) { }',
      '/*! b */ a :hover>b,c{width:calc(1px + 2px);content:" ; /* ";--x: ;top:url( //x/*y )}@media print and (color){}',
    ],
    ['a { margin:1px/* x */2px; }', 'a{margin:1px/**/2px}'],
    ['a/* x */.b { }', 'a/**/.b{}'],
    ['.a\\: b , .c\\31  d , .e\\{ f { }', '.a\\: b,.c\\31  d,.e\\{ f{}'],
    ['a: hover { top: 0 }', 'a: hover{top:0}'],
    ['a { --json: { "a" : 1 } ; --list: 1 , 2; }', 'a{--json:{ "a" : 1 } ;--list:1 , 2}'],
    ['a { color: red; b :hover { top: 0 } }', 'a{color:red;b :hover{top:0}}'],
    ['@media (width > 1px) and ( min-height: 2px ) { }', '@media (width > 1px) and (min-height:2px){}'],
    ['a { content: "open\n; top: 0 }', 'a{content:"open\n;top:0}'],
    [
      '/* Copyright Shop */ a { }\n/*# sourceMappingURL=a.map */',
      '/* Copyright Shop */ a{}/*# sourceMappingURL=a.map */',
    ],
  ])('%j becomes %j', async (css, small) => expect(await smallCss(css)).toBe(small));

  test('Bootstrap parses to the same rules', async () => {
    const css = readFileSync('node_modules/startbootstrap-creative/dist/css/styles.css', 'utf8');
    const rulesOf = (text) => generate(parseCss(text, { parseCustomProperty: true })).replace(/\s/g, '');
    const small = await smallCss(css);
    expect(small.length).toBeLessThan(css.length * 0.86);
    expect(rulesOf(small)).toBe(rulesOf(css));
  });
});

describe('scripts', () => {
  test('every name that code can read stays', async () => {
    const code = `(() => {
      class Basket {}
      const pay = function ($scope, $http) {};
      return [Basket.name, pay.name, String(pay).match(/\\((.*?)\\)/)[1].split(/, ?/)];
    })()`;
    expect(new Function(`return ${await smallScript(code)}`)()).toEqual(['Basket', 'pay', ['$scope', '$http']]);
  });

  test('any spacing between tokens gives the same program, or none', async () => {
    const tokens = [...'+-/*<>!.,;=?:(){}[]', '++', '--', 'a', 'é', '1', '1.', '/r/', '`t`', '"s"'];
    const words = ['in', 'return', 'async', 'function f()', 'yield', 'let', 'class A', 'get', 'do', 'while(a)'];
    const piece = fc.tuple(fc.constantFrom(...tokens, ...words, 'a', 'a'), fc.constantFrom(' ', '\n', '/**/', '//\n'));
    let programs = 0;
    for (const pieces of fc.sample(fc.array(piece, { minLength: 2, maxLength: 5 }), { seed: 1, numRuns: 6000 })) {
      const code = `function* g() { ${pieces.flat().join('')} }`;
      const edits = await scriptEdits(code);
      if (edits) expect(treeOf(edited(code, edits)), code).toBe(treeOf(code));
      if (edits) programs++;
    }
    expect(programs).toBeGreaterThan(200);
  });

  test.each([
    'a + +b - -c',
    'a < ! --b',
    'a -- > b',
    '1 .x; 1. in a',
    '/r/ in a / /r/',
    'a\n++\nb',
    'class A { a\nb() {} }',
  ])('%j keeps its meaning', async (code) => expect(treeOf(await smallScript(code))).toBe(treeOf(code)));

  test('a real module keeps its meaning', async () => {
    const code = readFileSync('node_modules/parse5/dist/tokenizer/index.js', 'utf8');
    const small = await smallScript(code);
    expect(small.length).toBeLessThan(code.length * 0.55);
    expect(treeOf(small, 'module')).toBe(treeOf(code, 'module'));
  });
});

describe('in a site', () => {
  const code = `/*! Shop, MIT */\n${Array.from({ length: 90 }, (_, i) => `function add${i}(a, b) {\n  // Adds.\n  return a + b;\n}\n`).join('')}`;
  const sha = (bits, content) => `sha${bits}-${createHash(`sha${bits}`).update(content).digest('base64')}`;

  test('integrity is renewed, and nothing else in a Shift_JIS page changes', async () => {
    const page = (hash) =>
      Buffer.concat([
        Buffer.from('<meta charset=shift_jis>\r\n<P>'),
        Buffer.from('93fa967b955c', 'hex'),
        Buffer.from(
          `<SCRIPT INTEGRITY='${hash}' src=a.js?v=2></script><script src=a.js integrity="${sha(256, '')}"></script>`,
        ),
      ]);
    const { text, bytes } = await fixed({ '/index.html': page(sha(384, code)), '/a.js': code });
    expect(text('/a.js')).toMatch(/^\/\*! Shop, MIT \*\/\nfunction add0\(a,b\)\{return a\+b;\}function/);
    expect(bytes('/index.html')).toEqual(page(sha(384, bytes('/a.js'))));
  });

  test('a source map stays true', async () => {
    const built = await minify(
      { 'app.js': code },
      { compress: false, mangle: false, format: { beautify: true }, sourceMap: { url: 'a.js.map' } },
    );
    const { text } = await fixed({ '/a.js': built.code, '/a.js.map': built.map });
    const lines = text('/a.js').split('\n');
    const line = lines.findIndex((each) => each.includes('add70'));
    expect(lines.at(-1)).toBe('//# sourceMappingURL=a.js.map');
    expect(
      originalPositionFor(new TraceMap(text('/a.js.map')), { line: line + 1, column: lines[line].indexOf('add70') }),
    ).toEqual({
      source: 'app.js',
      line: 2 + 70 * 4,
      column: 9,
      name: 'add70',
    });
  });

  test.each([
    ['source-map', { '/a.js': `${code}//# sourceMappingURL=a.js.map` }, false],
    ['source-map', { '/a.js': `${code}//# sourceMappingURL=data:application/json;base64,e30=` }, true],
    ['hash-checked', { '/a.js': code, '/loader.js': `s.integrity="${sha(384, code)}"` }, true],
    [
      'hash-checked',
      { '/a.js': code, '/ngsw.json': `{"/a.js":"${createHash('sha1').update(code).digest('hex')}"}` },
      true,
    ],
    ['unreadable', { '/a.js': `${code} }` }, true],
    ['third-party', { 'https://cdn.example/a.js': code }, true],
  ])('a script is left alone, as %s', async (reason, contents, whole) => {
    const { skipped, changed } = await fixed(contents, { whole });
    expect({ codes: skipped.map((each) => each.code), changed: changed.size }).toEqual({ codes: [reason], changed: 0 });
  });

  test('identical files are minified once, and only the chosen kinds', async () => {
    const jobs = [];
    const make = async (job) => jobs.push(job) && { bytes: new Uint8Array(1), headers: [], edits: [] };
    const { made } = await fixed({ '/a.js': code, '/b.js': code }, { make });
    expect({ urls: made.map(({ url }) => url), jobs: jobs.length }).toEqual({
      urls: [`${ORIGIN}/a.js`, `${ORIGIN}/b.js`],
      jobs: 1,
    });
    expect((await fixed({ '/a.js': code }, { only: ['images'] })).made).toEqual([]);
  });
});
