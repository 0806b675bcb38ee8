// Pages whose answers to the built-in actions are known.
import { encodePng } from '../../src/cli/demo/png';

/** A grey PNG, stored without compression, so that it weighs a byte a pixel. */
const png = (width, height) => encodePng(width, height, 'grey', Buffer.alloc((width + 1) * height), 0);

const words = (...values) => Buffer.from(Uint16Array.from(values).buffer).swap16();
const zeros = (count) => Array(count).fill(0);

/** The least TrueType font that Chrome accepts: two empty glyphs, of which the second is "A". */
function font() {
  const tables = Object.entries({
    'OS/2': words(1, 500, 400, 5, ...zeros(28), 65, 65, 800, 0, 0, 800, 200, ...zeros(4)),
    cmap: words(0, 1, 3, 1, 0, 12, 4, 32, 0, 4, 4, 1, 0, 65, 0xffff, 0, 65, 0xffff, 0x10000 - 64, 1, 0, 0),
    glyf: words(...zeros(6)),
    head: words(1, 0, 1, 0, 0, 0, 0x5f0f, 0x3cf5, 0, 1000, ...zeros(10), 500, 800, 0, 8, 2, 0, 0),
    hhea: words(1, 0, 800, 0, 0, 500, 0, 0, 500, 1, ...zeros(7), 2),
    hmtx: words(500, 0, 500, 0),
    loca: words(0, 0, 6),
    maxp: words(1, 0, 2, 0, 0, 0, 0, 1, ...zeros(8)),
    name: words(0, 0, 6),
    post: words(3, ...zeros(15)),
  });
  const directory = [words(1, 0, tables.length, 128, 3, 32)];
  const bodies = [];
  let offset = 12 + 16 * tables.length;
  for (const [tag, data] of tables) {
    directory.push(Buffer.from(tag), words(0, 0, 0, offset, 0, data.length));
    bodies.push(Buffer.concat([data], Math.ceil(data.length / 4) * 4));
    offset += bodies.at(-1).length;
  }
  return Buffer.concat([...directory, ...bodies]);
}

const file = (type, body) => (_, res) =>
  res.writeHead(200, { 'content-type': type, 'content-length': body.length, 'cache-control': 'no-store' }).end(body);
const bare = (html) => file('text/html', Buffer.from(`<!doctype html>${html}`));
const script = (name, size) => `/asset?type=text/javascript&size=${size}&${name}`;
const sheet = (name, size) => `/asset?type=text/css&size=${size}&${name}`;
const face = (family, name, weight = 400) =>
  `@font-face { font-family: ${family}; font-weight: ${weight}; src: url(/font.ttf?${name}) }`;

/** A form's fields hide its DOM members of the same name. */
const FORM_FIELDS =
  'id children childNodes childElementCount parentNode parentElement localName matches getAttribute getAttributeNames getRootNode checkVisibility scrollTop'.split(
    ' ',
  );

export const actionPages = ({ third }) => ({
  '/800.png': file('image/png', png(800, 400)),
  '/200.png': file('image/png', png(200, 100)),
  '/chunked.png': (_, res) => res.writeHead(200, { 'content-type': 'image/png' }).write(png(800, 400), () => res.end()),
  '/logo': file('image/svg+xml', Buffer.from('<svg xmlns="http://www.w3.org/2000/svg" width="900" height="900"/>')),
  '/font.ttf': file('font/ttf', font()),

  '/images': `<img id=big src=/800.png?big width=100><img src=/200.png?fits><img src=/logo width=20>
    <img src=/200.png?half width=50><img src=/800.png?twice width=50><img src=/800.png?twice>
    <img srcset="/800.png?dense 8x"><img src=/200.png?cover style="width:20px;height:100px;object-fit:cover">
    <div style="height:2000px"></div><img src=/200.png?below><img src=/200.png?fits><img src=/200.png?lazy loading=lazy>`,
  '/enlarged': `<img src=/800.png?scaled width=100 style="scale:4"><div style="zoom:2"><img src=/800.png?zoomed width=100></div>
    <img src=/800.png?turned width=100 style="rotate:90deg">`,
  '/imported': bare('<head><link rel=stylesheet href=/importing.css></head><p>Text</p>'),
  '/importing.css': file('text/css', Buffer.from(`@import "${sheet('imported', 1000)}";`)),
  '/third-image': `<img src=${third}/chunked.png width=100><img src=${third}/logo width=20>`,
  '/blocking':
    bare(`<head><script src="${script('sync', 30_000)}"></script><script defer src="${script('defer', 100)}"></script>
    <script async src="${script('async', 100)}"></script><link rel=stylesheet href="${sheet('screen', 10_000)}">
    <link rel=stylesheet media=print href="${sheet('print', 100)}"></head><p>Text</p><script src="${script('body', 100)}"></script>`),
  '/fonts': `<style>${face('Used', 'used')} ${face('Used', 'bold', 700)} ${face('Idle', 'idle')} ${face('Never', 'never')}
    ${face('"Icons, solid"', 'icons')} i::before { content: 'A'; font-family: 'Icons, solid', serif }</style>
    <link rel=preload as=font crossorigin href=/font.ttf?preload><p style="font-family: Used">A</p><i></i>
    <script>ready = Promise.all(['1em Idle', 'bold 1em Used'].map((font) => document.fonts.load(font, 'A'))).then(() => document.fonts.ready)</script>`,
  '/inline': bare(`<script>/*${'x'.repeat(2996)}*/</script><style>/*${'y'.repeat(1996)}*/</style>
    <form><input name=children><input name=attributes style="color:red"></form><img src="data:,${'z'.repeat(494)}">`),
  '/dom': bare(
    `<ul id=list>${'<li></li>'.repeat(20)}</ul><div id=host><template shadowrootmode=closed><p><b><i>Deep</i></b></p></template></div>`,
  ),
  '/form': bare(`<form style="font-family: Used">A${FORM_FIELDS.map((name) => `<input name=${name}>`).join('')}
    <div style="height:2000px"></div><img src=/800.png width=100></form><style>${face('Used', 'used')}</style>
    <script>ready = document.fonts.load('1em Used', 'A')</script>`),
  '/storage': `<script>localStorage.setItem('key', 'v'.repeat(997)); ready = Promise.all([
    caches.open('one').then((cache) => cache.add('/asset?size=200000')),
    new Promise((done) => { indexedDB.open('db').onsuccess = done })])</script>`,
  '/vitals': (_, res) =>
    setTimeout(
      bare(
        '<body style="margin:0"><div id=gap></div><h1 id=hero style="font-size:90px;margin:0">The largest text</h1><p>Small</p>',
      ),
      300,
      _,
      res,
    ),
  '/long': `<div style="height:6000px"></div><img src=/800.png?lazy loading=lazy width=800 height=400>`,
  '/endless': `<body style="height:3000px"><script>onscroll = () => { document.body.style.height = scrollY + 3000 + 'px' }</script>`,
});
