import { expect, test } from 'vitest';
import { pastesByFix } from '../../../src/core/fixes/pastes';
import { fileFinder } from '../../../src/core/fixes/site/file';
import { pathsByHost } from '../../../src/core/formats/fix-paths';
import { fixesMarkdown, sourceName } from '../../../src/core/formats/fixes-markdown';
import { filesOf, ORIGIN } from '../../support/fixes';
import { report, row } from '../../support/reports';

const fix = (path, beforeBytes, afterBytes, fields = {}) => ({
  id: 'images',
  url: new URL(path, ORIGIN).href,
  files: [],
  beforeBytes,
  afterBytes,
  state: 'kept',
  ...fields,
});
const notes = (fixes, fields = {}) =>
  fixesMarkdown({ pages: [{ report: report([row('/a.png', 900_000)]), afterBytes: 240_000 }], fixes, ...fields });
const under = (text, title) => text.split(`## ${title}\n`)[1]?.split('\n## ')[0];

test.each([
  ['/assets/hero-Bx7_kQ2d.jpg', 'hero.jpg'],
  ['/static/media/logo.6ce24c58023cc2f8fd88.svg?v=2', 'logo.svg'],
  ['/_astro/photo.CqT3xV9b_Z1kT4x.webp', 'photo.webp'],
  ['/js/jquery-3.7.1.min.js', 'jquery-3.7.1.min.js'],
  ['/img/bg-masthead.jpg', 'bg-masthead.jpg'],
  ['/assets/9f86d081884c7d65.png', '9f86d081884c7d65.png'],
])('the source of %s is %s', (path, name) => expect(sourceName(ORIGIN + path)).toBe(name));

test('the largest saving comes first, and each other kind of fix has its own section', () => {
  const text = notes([
    fix('/unused.js', 2_000_000, 1000, { reason: 'No replayed page asked for it.' }),
    fix('/small.png', 900_000, 890_000),
    fix('/assets/hero-Bx7_kQ2d.jpg', 500_000, 80_000, { files: [`${ORIGIN}/assets/hero.800w.0a1b2c3d.avif`] }),
    fix('/low.jpg', 70_000, 70_000, { id: 'lazy' }),
    fix('/harm.png', 9000, 100, { state: 'dropped', reason: 'The page looked different.' }),
    fix('/cut.jpg', 9000, 9000, { state: 'skipped', code: 'unreadable', reason: 'It could not be read.' }),
    fix('https://ads.test/x.png', 9000, 9000, { state: 'skipped', code: 'third-party' }),
  ]);
  expect(text).toContain('| 900 kB | 240 kB |');
  expect(under(text, 'Lighter files')).toMatch(
    /`hero\.jpg`, built as `\/assets\/hero-Bx7_kQ2d\.jpg`.*\n.*small\.png.*\n$/,
  );
  expect(under(text, 'Lighter files')).not.toContain('unused');
  expect(under(text, 'Lighter, but untried')).toContain('`/unused.js`: 2.00 MB → 1.00 kB');
  expect(under(text, 'Loaded later')).toContain('/low.jpg');
  expect(under(text, 'Dropped')).toContain('`/harm.png`: The page looked different.');
  expect(under(text, 'Left as they are').trim()).toBe('- `/cut.jpg`: It could not be read.');
  expect(under(text, 'Third parties')).toContain('https://ads.test/x.png');
  expect(under(text, 'Browsers').trim()).toMatch(/^- AVIF needs [^\n]*$/);
});

test('a page’s text stays text, and a query is left out', () => {
  const pastes = [{ url: `${ORIGIN}/?token=secret`, before: '```\n# Title\u001b', after: 'x' }];
  const text = notes([fix('/a`|b.png?key=secret', 9000, 100, { note: '<b>[x](y)', pastes })]);
  expect(text).toContain('````diff\n- ```\n- # Title \n+ x\n````');
  expect(text).toContain('\\<b\\>\\[x\\](y)');
  expect(text).not.toContain('secret');
});

test('a paste is the whole tag or rule, as it was and as it becomes', () => {
  const [html, css] = [
    '<p>Hi</p><img alt="" src="a.jpg"><p>',
    'p{color:red}.hero{top:0;background:url(/i/a.jpg)}b{top:0}',
  ];
  const at = (url, start, text, end = start) => ({ url: ORIGIN + url, start, end, text });
  const edits = [
    at('/index.html', html.indexOf('><p>'), ' srcset="b.avif"'),
    at('/index.html', html.indexOf(' src'), ' loading="lazy"'),
    at('/s.css', css.indexOf('a.jpg'), 'b.avif', css.indexOf(')')),
  ];
  const fileAt = fileFinder(filesOf({ '/index.html': html, '/s.css': css }));
  const fixes = ['images', 'lazy', 'other'].map((id, i) => ({ id, url: `${ORIGIN}/a.jpg`, edits: [edits[i]] }));
  expect(
    Object.values(pastesByFix(fixes, fileAt))
      .flat()
      .map(({ before, after }) => [before, after]),
  ).toEqual([
    ['<img alt="" src="a.jpg">', '<img alt="" loading="lazy" src="a.jpg" srcset="b.avif">'],
    ['.hero{top:0;background:url(/i/a.jpg)}', '.hero{top:0;background:url(/i/b.avif)}'],
  ]);
});

test('each address gets a path of its own, inside its host’s folder', () => {
  const paths = {
    'http://a.test:8080/': 'a.test_8080/index.html',
    'https://a.test/blog': 'a.test/blog/index.html',
    'https://a.test/blog/caf%C3%A9 1.png?token=secret': 'a.test/blog/café 1.png',
    'https://a.test/blog/CAF%C3%89 1.png': 'a.test/blog/CAFÉ 1-2.png',
    'https://a.test/..%2F..%2Fx%5C.css': 'a.test/.._.._x_.css',
    'https://a.test/con.js': 'a.test/_con.js',
    [`https://a.test/${'é'.repeat(300)}.png`]: `a.test/${'é'.repeat(98)}.png`,
  };
  expect(Object.fromEntries(pathsByHost(Object.keys(paths)))).toEqual(paths);
});
