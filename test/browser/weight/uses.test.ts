// Advice on an image or a font allows for every use that the page makes of it.
import { expect, test } from 'vitest';
import { actionPages } from '../../support/action-pages';
import { filesIn, findingOf } from '../../support/inspecting';
import { picture } from '../../support/picture';
import { useWeighing } from '../../support/weighing';

const lab = useWeighing();
const assets = actionPages({});

async function weigh(body, path = '') {
  const site = await lab.site((origins) => ({
    '/': typeof body === 'function' ? body(origins) : body,
    '/i': picture(200),
    '/logo': assets['/logo'],
    '/raster.svg': picture(200),
    '/f': assets['/font.ttf'],
  }));
  const { tabId } = await lab.wb.openTab();
  const report = await lab.exact(tabId, { url: site.url + path });
  expect(report.totals.transferBytes, 'reading the page downloads nothing').toBe(site.bytesSent());
  return report;
}

const box = 'width:60px;height:60px';
/** A second use of a file of 200 pixels, and the width that the file then needs. `null` is all of it. */
const USES = {
  alone: [() => '', 40],
  poster: [(url) => `<video poster=${url} style=${box}></video>`, 120],
  svg: [(url) => `<svg><image href=${url} width=60 height=60 /></svg>`, 120],
  input: [(url) => `<input type=image src=${url} style=${box}>`, 120],
  mask: [(url) => `<div style="${box};mask:url(${url}) 0 0/cover"></div>`, 120],
  content: [(url) => `<div style="${box};content:url(${url})"></div>`, 120],
  slide: [(url) => `<img src=${url} width=60 height=60 hidden>`, 120],
  dialog: [(url) => `<dialog><div style="${box};background:url(${url}) 0 0/cover"></div></dialog>`, 120],
  scaled: [(url) => `<div style="${box};scale:.1;background:url(${url}) 0 0/cover"></div>`, 120],
  loader: [(url) => `<div data-src=${url}><img src=${url} data-src=${url} width=60></div>`, 120],
  fluid: [(url) => `<dialog><img src=${url} loading=lazy style=width:100%></dialog>`, null],
  before: [(url) => `<style>#b::before{content:url(${url})}</style><p id=b></p>`, null],
  border: [(url) => `<div style="border:9px solid;border-image:url(${url}) 30"></div>`, null],
  marker: [(url) => `<li style="list-style-image:url(${url})">`, null],
  pattern: [(url) => `<svg><pattern><image href=${url} width=1 height=1 /></pattern></svg>`, null],
  lightbox: [(url) => `<a href=${url}><img src=${url} width=20></a>`, null],
  shared: [(url) => `<meta property=og:image content=${url}>`, null],
  template: [(url) => `<template><img src=${url}></template>`, null],
  candidate: [(url) => `<img srcset="/logo 1x, ${url} 3x" width=20>`, null],
};

test('an image needs the pixels of its largest use of any kind, at density 2', async () => {
  const report = await weigh(
    ({ third }) => `${Object.entries(USES)
      .map(([name, [use]]) => `<img src=/i?${name} width=20>${use(`/i?${name}`)}`)
      .join('')}
      <img src=${third}/logo width=20><img src=/raster.svg width=20><div hidden style="background:url(/i?never)"></div>`,
  );
  const needed = report.requests.flatMap(({ url, oversized }) =>
    oversized ? [[url.split(/[/?]/).at(-1), oversized.needed[0]]] : [],
  );
  const expected = Object.entries(USES).flatMap(([name, [, width]]) => (width ? [[name, width]] : []));
  expect(Object.fromEntries(needed)).toEqual({ ...Object.fromEntries(expected), 'raster.svg': 40 });
  expect(findingOf(report, 'oversized-images').fix).toContain('density 2');
});

const GAP = '<div style=height:4000px></div>';

test('a file is told to be lazy only if that would put it off', async () => {
  const names = ['alone', 'hero', 'poster', 'hidden', 'preload', 'sticky', 'linked'];
  const report = await weigh(`<link rel=preload as=image href=/i?preload><a href=/i?linked>Open</a>
    <header style=position:sticky;top:0><img src=/i?sticky></header><div style="${box};background:url(/i?hero)"></div>
    <video poster=/i?poster></video><img src=/i?hidden hidden>${GAP}${names.map((name) => `<img src=/i?${name}>`).join('')}
    <script>scrollTo(0, 4000)</script>`);
  expect(filesIn(report, 'eager-images')).toEqual(['i?alone', 'i?linked']);

  const atTarget = await weigh(`${GAP}<img id=here src=/i?target>${GAP}<img src=/i?further>`, '#here');
  expect(filesIn(atTarget, 'eager-images')).toEqual(['i?further']);
});

test('a font is unused only if nothing could have drawn with it', async () => {
  const names = ['idle', 'marker', 'placeholder', 'letter', 'tab', 'option', 'canvas', 'splash', 'shadow'];
  const preload = (name) => `<link rel=preload as=font crossorigin href=/f?${name}>`;
  const report = await weigh(`${[...names, 'greek'].map(preload).join('')}<style>
    ${names.map((name) => `@font-face{font-family:${name};src:url(/f?${name})}`).join('')}
    @font-face{font-family:tab;src:url(/f?greek);unicode-range:U+370-3FF}
    li::marker{font-family:marker} ::placeholder{font-family:placeholder} h1::first-letter{font-family:letter}</style>
    <div hidden><ol><li>A</ol><input placeholder=A><h1>A</h1><p style=font-family:tab>A</p>
    <div style=font-family:shadow><template shadowrootmode=closed>A</template></div></div>
    <select><option>B<option style=font-family:option>A</select><p id=splash style=font-family:splash>A</p>
    <script>splash.offsetWidth; splash.remove();
    Object.assign(new OffscreenCanvas(9, 9).getContext('2d'), { font: '9px canvas' }).fillText('A', 0, 9)</script>`);
  expect(filesIn(report, 'unused-fonts')).toEqual(['f?greek', 'f?idle']);
  expect(findingOf(report, 'unused-fonts').fix).toContain('Stop preloading');
});
