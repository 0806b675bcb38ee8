import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, test } from 'vitest';
import { js } from '../../support/cases';
import { weighbridge } from '../../support/cli';
import { serve } from '../../support/lab';

const folder = mkdtempSync(join(tmpdir(), 'weighbridge-sign-in-'));
const sites = [];
afterAll(() => {
  for (const site of sites) site.close();
  rmSync(folder, { recursive: true });
});

const [HEADER, COOKIE, SAVED, STORED, PASSWORD] = ['header', 'cookie', 'saved', 'stored', 'pass'].map(
  (kind) => `${kind}-SECRET-0123456789`,
);
const BASIC = `Basic ${btoa(`ann:${PASSWORD}`)}`;
const FLAGS = ['--header', `X-Token: ${HEADER}`, '--cookie', `session=${COOKIE}`];
const withPassword = (url) => url.replace('//', `//ann:${PASSWORD}@`);

/** Serves `files`, and notes the address and headers of every request for one of them. */
async function listen(files, options) {
  const heard = [];
  const noting = ([path, body]) => [
    path,
    (request, response) => {
      heard.push({ url: request.url, ...request.headers });
      if (typeof body === 'function') return body(request, response);
      const type = path.endsWith('.js') ? 'text/javascript' : 'text/html';
      response.writeHead(200, { 'content-type': type }).end(body);
    },
  ];
  const site = await serve((origins) => Object.fromEntries(Object.entries(files(origins)).map(noting)), options);
  sites.push(site);
  return { ...site, heard };
}

const guarded = (body) => (request, response) =>
  request.headers.authorization === BASIC
    ? response.writeHead(200, { 'content-type': 'text/html' }).end(body)
    : response.writeHead(401, { 'www-authenticate': 'Basic realm="staging"' }).end();

test.concurrent('secrets reach the named origin, and no third party, report, export or message', async ({ expect }) => {
  const otherPort = await listen(() => ({ '/pixel': '' }));
  const site = await listen(({ third }) => ({
    '/': guarded(`<link rel=icon href=data:,><img src=/hop><img src=${third}/pixel><img src=${otherPort.url}pixel>
      <iframe src=${third}/frame></iframe>
      <script>document.title = document.cookie; fetch('/api?me=' + localStorage.token); new Worker('/worker.js')</script>`),
    '/hop': (_request, response) => response.writeHead(302, { location: `${third}/pixel?redirected` }).end(),
    '/worker.js': `fetch('/api?from=worker')`,
    '/frame': `<script>fetch('/pixel?stored=' + localStorage.token)</script>`,
    '/api': '',
    '/pixel': '',
  }));
  const state = join(folder, 'state.json');
  const cookies = ['localhost', '127.0.0.1'].map((domain) => ({
    name: 'saved',
    value: SAVED,
    domain,
    path: '/',
    expires: -1,
  }));
  const origins = [site.first, site.third].map((origin) => ({
    origin,
    localStorage: [{ name: 'token', value: STORED }],
  }));
  writeFileSync(state, `\uFEFF${JSON.stringify({ cookies, origins })}`);
  const exports = ['har', 'csv', 'html', 'markdown'].flatMap((kind) => [`--${kind}`, join(folder, `out.${kind}`)]);
  const run = await weighbridge([
    'weigh',
    withPassword(site.url),
    ...FLAGS,
    '--storage-state',
    state,
    ...exports,
    '--json',
  ]);
  expect(run.code, run.stderr).toBe(0);

  const own = site.heard.filter(({ host }) => host.startsWith('localhost'));
  expect(own.map(({ url }) => url)).toEqual(expect.arrayContaining([`/api?me=${STORED}`, '/api?from=worker', '/hop']));
  for (const { url, cookie, 'x-token': token } of own) {
    expect({ url, token, cookies: cookie.split('; ').sort() }).toEqual({
      url,
      token: HEADER,
      cookies: [`saved=${SAVED}`, `session=${COOKIE}`],
    });
  }
  const others = [...site.heard.filter((request) => !own.includes(request)), ...otherPort.heard];
  expect(others).toHaveLength(5);
  const written = exports.filter((_, i) => i % 2).map((path) => readFileSync(path, 'utf8'));
  for (const text of [JSON.stringify(others), run.stdout, run.stderr, ...written]) {
    expect(text).not.toMatch(new RegExp(`.{0,40}(SECRET|${BASIC.slice(6, 30)})`));
  }
  expect(run.lines[0].conditions).toMatchObject({ header: ['x-token'], cookie: ['session'], storageState: true });
});

test.concurrent('run and stream sign in the same way', async ({ expect }) => {
  const site = await listen(() => ({ '/': guarded('<link rel=icon href=data:,>'), '/data': guarded('members only') }));
  const [run, stream] = await Promise.all([
    weighbridge(['run', withPassword(site.url), ...FLAGS, '--eval', `(await fetch('data')).text()`, '--json']),
    weighbridge(['stream', 'find', withPassword(`${site.url}data`), ...FLAGS, '--text', 'members', '--json']),
  ]);
  expect(run.lines[0].value).toBe('members only');
  expect(stream.code, stream.stdout).toBe(0);
  for (const request of site.heard) expect(request).toMatchObject({ 'x-token': HEADER, cookie: `session=${COOKIE}` });
  expect(run.stdout + run.stderr + stream.stdout + stream.stderr).not.toContain('SECRET');
});

test.concurrent('errors name the way in, and --insecure accepts a certificate with the cache working', async ({
  expect,
}) => {
  const page = `<link rel=icon href=data:,><script src="/asset?${js}&size=90000&cache=max-age=600"></script>`;
  const staging = await listen(() => ({ '/': page }), { http2: true });
  const locked = await listen(() => ({ '/': guarded('') }));
  const [refused, accepted] = await Promise.all([
    weighbridge([
      'weigh',
      staging.url,
      locked.url,
      locked.url.replace('//', '//ann:wrong-SECRET@'),
      '--jobs',
      '1',
      '--json',
    ]),
    weighbridge(['weigh', staging.url, '--insecure', '--warm', '--json']),
  ]);
  expect(refused.lines.map(({ error }) => error?.message)).toEqual([
    expect.stringContaining('--insecure'),
    expect.stringContaining('https://name:password@host/'),
    expect.stringContaining('https://name:password@host/'),
  ]);
  expect(refused.stdout + refused.stderr).not.toContain('SECRET');
  expect(accepted.lines[0].requests).toMatchObject([{ cache: 'network' }, { cache: 'hit' }]);
});

test.concurrent('each address is a first visit, in a third party’s frame too', async ({ expect }) => {
  const site = await listen(({ third }) => ({
    '/': `<link rel=icon href=data:,><iframe src=${third}/frame></iframe>`,
    '/frame': `<script>if (!localStorage.seen) fetch('/once'); localStorage.seen = 1</script>`,
    '/once': '',
  }));
  await weighbridge(['weigh', site.url, `${site.url}?again`, '--jobs', '1']);
  expect(site.heard.filter(({ url }) => url === '/once')).toHaveLength(2);
});
