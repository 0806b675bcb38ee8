import { expect, test } from 'vitest';
import { serverLines } from '../../../src/core/findings/server-lines';
import { report, row } from '../../support/reports';

const ORIGIN = 'https://shop.example';
const script = (path, fields) =>
  row(ORIGIN + path, 50_000, {
    type: 'script',
    mimeType: 'text/javascript',
    encoding: null,
    headers: { 'cache-control': 'no-cache' },
    ...fields,
  });
const COMPRESSED = { encoding: 'br' };
const CACHED = { headers: { 'cache-control': 'max-age=31536000' } };
const linesOf = (rows, made, more) => serverLines([report(rows, more)], made);
const textFor = ([{ snippets }], name) => snippets.find(({ server }) => server === name)?.text;

test.each([
  [{}, [['compression', 'caching']]],
  [COMPRESSED, [['caching']]],
  [CACHED, [['compression']]],
  [{ ...COMPRESSED, ...CACHED }, []],
  [{ thirdParty: true }, []],
  [{ ...COMPRESSED, headers: { 'cache-control': 'private' } }, []],
])('a file with %j gets lines for %j', (fields, lacking) => {
  const lines = linesOf([script('/assets/app.3f2a1b9c.js', fields)]);
  expect(lines.map(({ lacks }) => lacks)).toEqual(lacking);
  for (const { text } of lines[0]?.snippets.slice(0, 3) ?? []) {
    expect(/gzip|DEFLATE/.test(text), text).toBe(lacking[0].includes('compression'));
    expect(/1y|max-age/.test(text), text).toBe(lacking[0].includes('caching'));
  }
});

test('a folder gets none, since its host is not known', () => {
  expect(linesOf([script('/a.js')], [], { notices: [{ code: 'served-folder', message: '' }] })).toEqual([]);
});

test('only hashed names are cached for good: this build’s, the next one’s and those of new files', () => {
  const paths = ['/assets/index-Bx7_kQ2d.js', '/js/app.3f2a1b9c.js', '/_astro/page.Cq8xW2Lm.js', '/assets/config.js'];
  const lines = linesOf(
    paths.map((path) => script(path)),
    [`${ORIGIN}/f.subset.0a1b2c3d.woff2`],
  );
  const patterns = Array.from(textFor(lines, 'nginx').matchAll(/"~(.*)"/g), ([, pattern]) => new RegExp(pattern));
  const isCached = (path) => patterns.some((pattern) => pattern.test(path));
  const next = ['/assets/index-Zz9aB3cD.js', '/js/app.00ff11ee.js', '/_astro/any.css', '/f.subset.0a1b2c3d.woff2'];
  expect(next.filter(isCached)).toEqual(next);
  expect(['/assets/config.js', '/assets/index.js', '/js/app.js', '/js/appx3f2a1b9c.js', '/'].filter(isCached)).toEqual(
    [],
  );
  expect(textFor(lines, '_headers').match(/^\/.*/gm)).toEqual([...paths.slice(0, 2), '/_astro/*', next[3]]);
});

test('a page’s addresses and types cannot add a line', () => {
  const odd = ['";}include', '$(x)', '%0aevil', '#', '`', '{evil}', '*'].map((text) =>
    script(`/assets/evil${text}/app.3f2a1b9c.js`, { mimeType: `text/evil${text}` }),
  );
  const [{ snippets }] = linesOf([...odd, script('/assets/app.3f2a1b9c.js')]);
  expect(snippets).toHaveLength(4);
  for (const { text } of snippets) expect(text).not.toContain('evil');
});
