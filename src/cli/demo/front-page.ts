// The demo's front page, with one of each fault that the findings and the built-in actions look for.
import { createHash, randomBytes } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import type { OutgoingHttpHeaders } from 'node:http';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import styles from './front-page.css?raw';
import markup from './front-page.html?raw';
import { landscape } from './picture';
import type { DemoPart, Route } from './route';

const CACHED = { 'cache-control': 'max-age=31536000' };
const GZIP = { 'content-encoding': 'gzip' };
const SCRIPT = 'text/javascript';
const HTML = 'text/html; charset=utf-8';

const word = (seed: string, i: number): string => createHash('sha1').update(`${seed}${i}`).digest('hex').slice(0, 10);
const repeat = (count: number, line: (i: number) => string): string =>
  Array.from({ length: count }, (_, i) => line(i)).join('\n');
const unusedCode = (seed: string, count: number): string =>
  repeat(
    count,
    (i) => `function ${seed}_${word(seed, i)}(options) { return options.${seed}${word(seed, -i)} ?? ${i}; }`,
  );

/** One of the fonts that the extension has for drawing PDFs. */
function wholeFont(): Buffer {
  const assets = join(dirname(fileURLToPath(import.meta.url)), '../../dist/assets');
  return readFileSync(join(assets, readdirSync(assets).find((name) => name.startsWith('LiberationSans-Bold-')) ?? ''));
}

/** A script of several modules, each `[path, lines]`, and its source map. */
function bundle(
  name: string,
  start: string,
  modules: [string, number][],
  headers: OutgoingHttpHeaders,
): DemoPart['routes'] {
  const code = (): string[] =>
    modules.map(([path, lines]) => {
      const text = unusedCode(`m${word(path, 0).slice(0, 4)}`, lines);
      return path.startsWith('src/')
        ? text.replace(/$/gm, (_, at: number) => ` // Since build ${word(path, at)}.`)
        : text;
    });
  // One mapping a line, which moves on to the next source where a module begins.
  const mappings = modules.map(([, lines], i) => `;${i ? 'ACAA' : 'AAAA'}${';AAAA'.repeat(lines - 1)}`).join('');
  const map = { version: 3, sources: modules.map(([path]) => `../${path}`), names: [], mappings };
  return {
    [`/assets/${name}`]: file(SCRIPT, () => [start, ...code(), `//# sourceMappingURL=${name}.map`].join('\n'), headers),
    [`/assets/${name}.map`]: file('application/json', () => JSON.stringify(map), GZIP),
  };
}

const DATES: [string, number][] = [
  ['node_modules/far-dates/locales/all.js', 900],
  ['node_modules/far-dates/format.js', 300],
];
const VENDOR: [string, number][] = [
  ['node_modules/@far/maps/tiles/vector.js', 2200],
  ['node_modules/@far/maps/tiles/raster.js', 900],
  ['node_modules/@far/maps/markers.js', 700],
  ['node_modules/far-charts/elevation.js', 1400],
  ['node_modules/far-charts/axes.js', 600],
  ['node_modules/lodash/lodash.js', 800],
  ...DATES,
];
const APP: [string, number][] = [
  ['src/views/planner.js', 900],
  ['src/views/trail.js', 600],
  ['src/main.js', 300],
  ...DATES,
];

const DEVELOPMENT = `<!doctype html><html lang="en"><title>Far Hills, in development</title><link rel="icon" href="data:,">
<script src="/@vite/client"></script><script src="/assets/vendor.js"></script>
<p style="font: 17px system-ui; margin: 40px">This page looks as if a development server had sent it. Weigh it to see what Weighbridge says.`;

/** Builds its body on the first request. Without a length the response is chunked, which live mode cannot see into. */
function file(type: string, make: () => Buffer | string, headers: OutgoingHttpHeaders = {}, chunked = false): Route {
  let body: Buffer | string | undefined;
  return (_request, response) => {
    body ??= 'content-encoding' in headers ? gzipSync(make()) : make();
    const length = chunked ? {} : { 'content-length': Buffer.byteLength(body) };
    response.writeHead(200, { 'content-type': type, ...length, ...headers }).end(body);
  };
}

const picture = (width: number, scene: number, headers: OutgoingHttpHeaders = CACHED): Route =>
  file('image/png', () => landscape(width, width / 2, scene), headers);

const redirect =
  (location: string): Route =>
  (_request, response) =>
    response.writeHead(302, { location, 'content-length': 0 }).end();

export const frontPage: DemoPart = {
  routes: {
    '/': (request, response) => {
      const page = markup.replaceAll('THIRD_PARTY', `http://127.0.0.1:${request.socket.localPort}`);
      file(HTML, () => page, GZIP)(request, response);
    },
    '/assets/site.css': file(
      'text/css',
      () =>
        `${styles}.print-banner { background: url(data:image/png;base64,${landscape(240, 120, 3).toString('base64')}) }\n` +
        repeat(2500, (i) => `.u-${word('css', i)} { margin: ${i % 64}px; color: #${word('c', i).slice(4)} }`),
      { ...CACHED, ...GZIP },
    ),
    ...bundle('vendor.js', '', VENDOR, CACHED),
    ...bundle(
      'app.js',
      "for (const name of ['trails', 'weather']) fetch('/api/' + name + '.json').then((response) => response.text());",
      APP,
      GZIP,
    ),
    '/assets/headline.ttf': file('font/ttf', () => randomBytes(40_000), CACHED),
    '/assets/title.ttf': file('font/ttf', wholeFont, CACHED),
    '/development': file(HTML, () => DEVELOPMENT),
    '/@vite/client': file(SCRIPT, () => '// A development server would reload the page from here.'),
    '/api/trails.json': file(
      'application/json',
      () => JSON.stringify(Array.from({ length: 2000 }, (_, id) => ({ id, code: word('trail', id), km: id % 42 }))),
      GZIP,
    ),
    '/pictures/dawn.png': picture(2400, 0),
    '/pictures/dawn-phone.png': picture(720, 0),
    '/pictures/noon.png': picture(1000, 1, {}),
    '/pictures/dusk.png': picture(800, 2),
    '/pictures/night.png': picture(720, 5),
    '/pictures/morning.png': picture(720, 4),
    '/old/dusk.png': redirect('/moved/dusk.png'),
    '/moved/dusk.png': redirect('/pictures/dusk.png'),
    '/members': (request, response) => {
      const isMember = /(^|; )member=yes/.test(request.headers.cookie ?? '');
      const signIn = `<form onsubmit="document.cookie='member=yes'"><input type="password" aria-label="Password" placeholder="Any password"> <button>Sign in</button></form>`;
      const body = isMember ? '<img class="hero" src="/pictures/dawn.png" alt="Hills at dawn">' : signIn;
      const head = '<link rel="icon" href="data:,"><link rel="stylesheet" href="/assets/site.css">';
      file(HTML, () => `<!doctype html><title>Members</title>${head}<main><h1>Members</h1>${body}</main>`)(
        request,
        response,
      );
    },
    '/tag.js': file(SCRIPT, () => unusedCode('tag', 16_000).replaceAll('\n', ''), GZIP),
    '/advert': (request, response) => {
      const style =
        'margin:0;height:90px;display:grid;place-items:center;background:#24324a;color:#fff;font:15px system-ui';
      const script = `<script src="http://localhost:${request.socket.localPort}/advert.js"></script>`;
      file(HTML, () => `<!doctype html><body style="${style}">An advert from another site${script}`)(request, response);
    },
    '/advert.js': file(SCRIPT, () => unusedCode('advert', 9000).replaceAll('\n', ''), GZIP, true),
  },
};
