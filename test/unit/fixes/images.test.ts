// Which copies are ordered, and how pages come to name them. The browser tests cover the encoding.
import { createHash } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { landscape } from '../../../src/cli/demo/picture';
import { applyFixes } from '../../../src/core/fixes/apply';
import { widthsFor } from '../../../src/core/fixes/images/widths';
import { makeFix } from '../../../src/core/fixes/registry';
import { fixed, ORIGIN } from '../../support/fixes';
import { report, row } from '../../support/reports';

const PHOTO = landscape(1600, 800, 1);
const SCREENS = [
  { device: 'desktop', width: 1350, height: 940, pixelRatio: 1 },
  { device: 'mobile', width: 412, height: 823, pixelRatio: 1.75 },
];
const boxesOf = (width) => [{ width: width * 2, height: 0, fit: 'cover' }];
const asImg = (sizing, more) => (width) => ({
  drawnAs: { img: { boxes: boxesOf(width), sizings: [sizing], room: 'none' } },
  ...more,
});
const asStyle = (width) => ({ drawnAs: { style: { boxes: boxesOf(width), veil: 0 } } });

/** Fixes a site whose /a.png is 300 pixels wide on a desktop and 412 on a phone. Names lose their hashes. */
async function site(contents, use = asImg('width'), options = {}) {
  const orders = [];
  const reports = SCREENS.map((conditions, i) =>
    report([row('/', 1), row('/a.css', 1), row('/a.png', 1, { type: 'image', ...use([300, 412][i]) })], { conditions }),
  );
  async function make(job) {
    if (job.id !== 'images') return makeFix(job);
    orders.push(job.order);
    const { format, widths } = job.order;
    return widths.map((width) => ({ width, format, bytes: new Uint8Array(width), headers: [] }));
  }
  const result = await fixed({ '/a.png': PHOTO, ...contents }, { reports, make, ...options });
  const plain = (path) => result.text(path).replace(/(\d+w)\.[\da-f]{8}/g, '$1');
  return { ...result, orders, plain, paths: [...result.changed.keys()].map((url) => url.slice(ORIGIN.length)) };
}
const pageOf = async (html, ...more) => (await site({ '/index.html': html }, ...more)).plain('/index.html');

describe('an <img>', () => {
  test('gets the widths that its screens need, and keeps its original on offer', async () => {
    const html = await pageOf('<IMG alt=é src="./a.png?v=1"/>');
    const [, srcset, sizes] = /^<IMG alt=é src="\.\/a\.png\?v=1" srcset="(.*)" sizes="(.*)"\/>$/.exec(html);
    expect(srcset).toBe('./a.300w.avif 300w, ./a.600w.avif 600w, ./a.824w.avif 824w, ./a.png?v=1 1600w');
    expect(sizes).toMatch(/\(min-width: 1188px\) 22\.2vw, .*, 100vw$/);
  });

  test('keeps the width that its file gave it', async () => {
    expect(await pageOf('<img src=a.png>', asImg('file'))).toMatch(/ width="1600">$/);
  });

  test('stays at full size where the layout depends on its file, or was not seen', async () => {
    expect(await pageOf('<img src=a.png>', asImg('layout'))).toBe('<img src=a.png srcset="a.1600w.avif">');
    const { plain } = await site({ '/index.html': '', '/b/unseen.html': '<img src=../a.png>' });
    expect(plain('/b/unseen.html')).toBe('<img src=../a.png srcset="../a.1600w.avif">');
  });

  test.each([
    '<img id=main src=a.png><script>document.getElementById("main").src = next</script>',
    '<p class=stage><img src=a.png></p><script>$(".stage img").attr("src", next)</script>',
    '<img src=a.png onclick="show(this)">',
    '<template><img src=a.png#left></template>',
    '<img src=a.png><script>for (const each of document.images) each.src = next</script>',
  ])('gets no srcset where a script may change the picture: %s', async (html) => {
    expect(await pageOf(html)).toBe(html.replace('a.png', 'a.1600w.avif'));
  });

  test.each([
    ['main img', false],
    ['.photo', false],
    ['nav img', true],
  ])('where a click on "%s" is handled, is made smaller: %s', async (selector, isSmaller) => {
    const script = `<script>document.querySelector("${selector}").onclick = enlarge</script>`;
    expect((await pageOf(`<main><img class=photo src=a.png></main>${script}`)).includes('sizes=')).toBe(isSmaller);
  });

  test('that is no image is listed', async () => {
    const { skipped, paths } = await site({ '/index.html': '<img src=b.jpg>', '/b.jpg': 'Not found' });
    expect({ skipped, paths }).toMatchObject({
      skipped: [{ url: `${ORIGIN}/b.jpg`, code: 'unreadable' }],
      paths: ['/a.png'],
    });
  });

  test('names the same file as its preload', async () => {
    expect(await pageOf('<link rel=preload as=image href=a.png type=image/png><img src=a.png><a href=a.png>')).toBe(
      '<link rel=preload as=image href=a.1600w.avif type="image/avif"><img src=a.1600w.avif><a href=a.png>',
    );
  });

  test('has its own candidates replaced at their size', async () => {
    expect(await pageOf('<img src=b.png srcset="b.png 1x,a.png 2x">')).toBe(
      '<img src=b.png srcset="b.png 1x,a.1600w.avif 2x">',
    );
  });
});

describe('a background', () => {
  test('keeps its declaration as a fallback, and gets a rule for each screen', async () => {
    const { plain } = await site({ '/a.css': '.hero{background:url("a.png");background-size:cover;top:0}' }, asStyle);
    expect(plain('/a.css').split('@media ')).toEqual([
      '.hero{background:url("a.png");background:image-set(url(a.824w.avif) 1x,url(a.1600w.avif) 2x);background-size:cover;top:0}',
      '(min-width:1188px) and (max-width:1445px){.hero{background:image-set(url(a.300w.avif) 1x,url(a.600w.avif) 3x,url(a.1600w.avif) 4x);background-size:cover}}',
      '(min-width:280px) and (max-width:441px){.hero{background:image-set(url(a.824w.avif) 3x,url(a.1600w.avif) 4x);background-size:cover}}',
    ]);
  });

  test('in an attribute, has one copy for all screens up to density 3', async () => {
    expect(await pageOf('<p style="background:url(a.png)">', asStyle)).toBe(
      '<p style="background:url(a.png);background:image-set(url(a.824w.avif) 3x,url(a.png) 4x)">',
    );
  });

  test('is found behind character references', async () => {
    expect(await pageOf('<p style="top:0;background:url(&quot;a.png&quot;)">', () => ({}))).toBe(
      '<p style="top:0;background:url(&quot;a.png&quot;);background:image-set(url(a.1600w.avif) 1x)">',
    );
  });
});

describe('a script that names an image', () => {
  test('names its copy at full size', async () => {
    const { plain } = await site({ '/index.html': '<img src=a.png>', '/app.js': 'show("/a.png")' });
    expect([plain('/index.html'), plain('/app.js')]).toEqual(['<img src=a.1600w.avif>', 'show("/a.1600w.avif")']);
  });
});

const style = 'p{background:url(a.png)}';
const hash = createHash('sha256').update(style).digest('base64');

test.each([
  [
    'a script makes other names from it',
    { '/app.js': 'show("/a.png"); big.src = small.src.replace(".png", "-l.png")' },
  ],
  ['a script has only a part of its address', { '/app.js': 'show(folder + "a.png")' }],
  ['a script has it as a key', { '/app.js': 'sizes = {"/a.png": 1}' }],
  ['nothing names it', { '/index.html': '' }],
  ['a service worker keeps it', { '/index.html': '<img src=a.png>', '/sw.js': 'precacheAndRoute([{url:"a.png"}])' }],
  [
    'it is the fallback among formats',
    { '/index.html': '<picture><source type=image/webp srcset=a.webp><img src=a.png></picture>' },
  ],
  [
    'a policy has the hash of its style',
    {
      '/index.html': `<style>${style}</style>`,
      '/_headers': `/*\n  Content-Security-Policy: style-src 'sha256-${hash}'`,
    },
  ],
])('an image keeps its name, format and size when %s', async (_, contents) => {
  const { paths, orders } = await site(contents);
  expect({ paths, orders }).toMatchObject({ paths: ['/a.png'], orders: [{ format: 'png', widths: [1600] }] });
});

test('copies of one photo on many pages are encoded once', async () => {
  const { orders, made } = await site({
    '/index.html': '<img src=a.png>',
    '/b.png': PHOTO,
    '/b.html': '<img src=a.png><img src=b.png>',
  });
  expect({ encoded: orders.length, fixes: made.length }).toEqual({ encoded: 1, fixes: 2 });
});

test('a fixed site has nothing left to fix', async () => {
  const contents = { '/index.html': '<img src=a.png>', '/a.css': 'p{background:url(a.png)}' };
  const { changed } = await site(contents, (width) => ({
    drawnAs: { ...asImg('width')(width).drawnAs, ...asStyle(width).drawnAs },
  }));
  const again = Object.fromEntries(Array.from(changed, ([url, { bytes }]) => [url, bytes]));
  expect(await fixed({ '/a.png': PHOTO, ...again })).toMatchObject({ made: [], skipped: [] });
});

test('a narrower copy has the proportions of the original', () => {
  expect(widthsFor({ width: 650, height: 350 }, [445, 890])).toEqual([455, 650]);
});

describe('lazy loading', () => {
  const below = asImg('file', { pixelsBelowFold: 2000 });

  test('holds the place of the image, with or without its other fix', async () => {
    const { files, made, plain } = await site({ '/index.html': '<img src=a.png style="top:0">' }, below);
    expect(plain('/index.html').match(/ width="1600"/g)).toHaveLength(1);
    const lazy = made.filter(({ id }) => id === 'lazy');
    expect(lazy).toMatchObject([{ beforeBytes: PHOTO.length, afterBytes: PHOTO.length, deferredBytes: PHOTO.length }]);
    expect(String(Buffer.from((await applyFixes(files, lazy)).get(`${ORIGIN}/index.html`).bytes))).toBe(
      '<img src=a.png style="aspect-ratio:auto 1600/800;top:0" width="1600" loading="lazy">',
    );
  });

  test.each([
    ['on the first screen of a phone', '<img src=a.png>', (width) => (width === 412 ? asImg('file') : below)(width)],
    ['asked for at once', '<img src=a.png loading=eager>', below],
    [
      'under a policy that forbids styles',
      `<meta http-equiv=content-security-policy content="default-src 'self'"><img src=a.png>`,
      below,
    ],
  ])('leaves an image that is %s', async (_, html, use) => {
    expect(await site({ '/index.html': html }, use, { only: ['lazy'] })).toMatchObject({ made: [], skipped: [] });
  });
});
