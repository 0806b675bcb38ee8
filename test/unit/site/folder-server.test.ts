import { symlinkSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { serveFolder } from '../../../src/cli/pages/folder-server';
import { temporaryFolder } from '../../support/temporary-folder';

const SCRIPT = 'console.log("Weighbridge");'.repeat(200);
const folder = temporaryFolder({
  'secret.txt': 'SECRET',
  'site-private/index.html': 'SECRET',
  'site/.env': 'SECRET',
  'site/.git/index.html': 'SECRET',
  'site/.well-known/security.txt': 'Contact',
  'site/index.html': 'Home',
  'site/404.html': 'Lost',
  'site/200.html': 'Home',
  'site/about.html': 'About',
  'site/docs/index.html': 'Docs',
  'site/Café #1?%.HTML': 'Odd',
  'site/node_modules/a/index.html': 'A package',
  'site/app.mjs': SCRIPT,
  'site/app.wasm': SCRIPT,
  'site/film.mp4': '0123456789',
  'site/empty.css': '',
  'app/index.html': 'Home',
  'built/index.html': '<script type=module src="/shop/v2/assets/app.js"></script><script src=/_host/stats.js></script>',
  'built/assets/app.js': SCRIPT,
  'built/assets/app.js.br': 'Ready Brotli',
  'built/assets/lazy.css': SCRIPT,
  'built/assets/lazy.css.gz': 'Ready gzip',
  'built/assets/small.js': '',
  'angular/index.html': '<base href="/app/"><script src=main.js></script>',
  'angular/main.js': '',
  'relative/index.html': '<script src=js/main.js></script>',
  'relative/main.js': '',
  'mixed/index.html': '<script src=/old/a.js></script><link rel=stylesheet href=/b.css>',
  'mixed/a.js': '',
  'mixed/b.css': '',
  'static/index.html': 'Home',
  'static/404.html': 'Lost',
  'pages-app/index.html': 'Home',
  'pages-app/404.html': 'Home',
});
symlinkSync(join(folder, 'secret.txt'), join(folder, 'site/leak.html'));
symlinkSync(join(folder, 'site-private'), join(folder, 'site/leak'));
symlinkSync(join(folder, 'site/app.mjs'), join(folder, 'site/latest.js'));

let server;
beforeAll(async () => {
  server = await serveFolder(join(folder, 'site'));
});
afterAll(() => server.close());

/** Unlike `fetch`, this sends the path as it is and leaves the body compressed. */
async function get(path, headers = {}, method = 'GET', { origin } = server) {
  const response = await new Promise((resolve, reject) =>
    request(origin, { path, headers, method }, resolve).on('error', reject).end(),
  );
  const body = await buffer(response);
  return { status: response.statusCode, ...response.headers, body, text: body.toString() };
}
const AS_PAGE = { accept: 'text/html,*/*' };

test('the pages are the HTML files, under addresses that load them', async () => {
  const pages = await server.pages();
  expect(pages).toEqual(['/', '/200.html', '/404.html', '/Caf%C3%A9%20%231%3F%25.HTML', '/about.html', '/docs/']);
  const answers = await Promise.all(pages.map((page) => get(page, AS_PAGE)));
  expect(answers.map(({ text }) => text)).toEqual(['Home', 'Home', 'Lost', 'Odd', 'About', 'Docs']);
});

test.each([
  ['gzip, deflate, br, zstd', 'br', brotliDecompressSync],
  ['gzip, br;q=0', 'gzip', gunzipSync],
  ['identity', undefined, (body) => body],
])('a client that accepts %s gets a script as %s', async (accepted, encoding, decode) => {
  const response = await get('/app.mjs?v=1', { 'accept-encoding': accepted });
  expect(response['content-encoding']).toBe(encoding);
  expect(Number(response['content-length'])).toBe(response.body.length);
  expect(decode(response.body).toString()).toBe(SCRIPT);
});

test.each([
  ['/', 'text/html; charset=utf-8', 'br', 'no-cache'],
  ['/latest.js', 'text/javascript; charset=utf-8', 'br', 'public, max-age=31536000, immutable'],
  ['/empty.css', 'text/css; charset=utf-8', 'br', 'public, max-age=31536000, immutable'],
  ['/app.wasm', 'application/wasm', 'br', 'public, max-age=31536000, immutable'],
  ['/film.mp4', 'video/mp4', undefined, 'public, max-age=31536000, immutable'],
  ['/.well-known/security.txt', 'text/plain; charset=utf-8', 'br', 'public, max-age=31536000, immutable'],
])('%s is sent as %s', async (path, type, encoding, caching) => {
  const response = await get(path, { 'accept-encoding': 'br' });
  expect(response).toMatchObject({ status: 200, 'content-type': type, 'cache-control': caching });
  expect(response['content-encoding']).toBe(encoding);
});

test.each([
  ['bytes=2-4', { status: 206, text: '234', 'content-range': 'bytes 2-4/10' }],
  ['bytes=-3', { status: 206, text: '789' }],
  ['bytes=8-99', { status: 206, text: '89' }],
  ['bytes=10-', { status: 416, 'content-range': 'bytes */10' }],
  ['nonsense', { status: 200, text: '0123456789' }],
])('the range %s', async (range, expected) => {
  expect(await get('/film.mp4', { range })).toMatchObject(expected);
});

test('an unchanged page is revalidated, and HEAD has no body', async () => {
  const head = await get('/', {}, 'HEAD');
  expect(head).toMatchObject({ status: 200, 'content-length': '4', text: '' });
  expect(await get('/', { 'if-none-match': head.etag })).toMatchObject({ status: 304, text: '' });
});

test('a route gets the app’s page, and a missing file does not', async () => {
  expect(await get('/about', AS_PAGE)).toMatchObject({ status: 200, text: 'About' });
  expect(await get('/docs?a=1', AS_PAGE)).toMatchObject({ status: 301, location: '/docs/?a=1' });
  expect(await get('/users/j.doe', AS_PAGE)).toMatchObject({ status: 200, text: 'Home' });
  expect(await get('/gone.js')).toMatchObject({ status: 404, text: '' });
  expect(await get('/gone.html', AS_PAGE)).toMatchObject({ status: 404, text: 'Lost' });
  expect(server.fellBack('/users/j.doe')).toBe(true);
  expect(server.fellBack('/about')).toBe(false);
});

test.each([
  ['app', 200, 'Home'],
  ['static', 404, 'Lost'],
  ['pages-app', 200, 'Home'],
])('in the folder %s, a route with no file answers %i', async (name, status, text) => {
  const other = await serveFolder(join(folder, name));
  const response = await fetch(`${other.origin}/pricing`, { headers: AS_PAGE });
  expect([response.status, await response.text()]).toEqual([status, text]);
  await other.close();
});

test.each([
  ['built', '/shop/v2/'],
  ['angular', '/app/'],
  ['relative', '/'],
  ['mixed', '/'],
])('the folder %s is found to be built for %s', async (name, base) => {
  const other = await serveFolder(join(folder, name), 'find');
  expect(await other.pages()).toEqual([base]);
  await other.close();
});

test('under a base, routes and ready-made files are served there, and the rest is named as not loaded', async () => {
  const built = await serveFolder(join(folder, 'built'), '/shop/');
  const ask = (path, headers) => get(path, { 'accept-encoding': 'gzip, br', ...headers }, 'GET', built);
  expect(await ask('/shop/assets/app.js')).toMatchObject({ 'content-encoding': 'br', text: 'Ready Brotli' });
  expect(await built.unloaded()).toEqual(['assets/lazy.css', 'assets/small.js']);
  expect(await ask('/shop/assets/lazy.css')).toMatchObject({ 'content-encoding': 'gzip', text: 'Ready gzip' });
  expect(await ask('/shop/assets/lazy.css', { 'accept-encoding': 'identity' })).toMatchObject({ text: SCRIPT });
  expect(await ask('/shop/cart/1', AS_PAGE)).toMatchObject({ status: 200 });
  expect(await ask('/shop', AS_PAGE)).toMatchObject({ status: 301, location: '/shop/' });
  expect(await ask('/assets/app.js')).toMatchObject({ status: 404 });
  await built.close();
});

test('a script with no extension is not given the app’s page', async () => {
  expect(await get('/config', { 'sec-fetch-dest': 'script' })).toMatchObject({ status: 404 });
});

test.each([
  '/../secret.txt',
  '/%2e%2e/secret.txt',
  '/..%2fsecret.txt',
  '/..%5csecret.txt',
  '/..%2fsite-private/index.html',
  '/leak.html',
  '/leak/index.html',
  '/.env',
  '/.git/',
  '/index.html%00.txt',
  '/%E0%A4%A',
])('%s is not served', async (path) => {
  const { status, text } = await get(path);
  expect(status).toBeGreaterThanOrEqual(400);
  expect(text).toBe('');
});

test('a request under another host’s name is refused', async () => {
  expect(await get('/', { host: 'rebound.example:80' })).toMatchObject({ status: 421, text: '' });
});
