// The package, installed from its tarball in a project of Playwright tests.
import { execFile } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { findBrowser } from '../../src/cli/browser/find-browser';
import { QUIET_MS } from '../../src/core/counting/settling';
import { weighbridge } from '../support/cli';
import { installPackage } from '../support/installed-package';
import { comment, serve } from '../support/lab';
import { temporaryFolder } from '../support/temporary-folder';

const cwd = temporaryFolder();
const script = (size) => `<script src="/asset?size=${size}&type=text/javascript"></script>`;
const fetching = (size) => `fetch('/asset?size=${size}&cors').then((answer) => answer.blob())`;
let cartBytes = 40_000;
const visits = [];

const SHOP = ({ third }) => ({
  '/': ({ headers }, response) => {
    visits.push(headers);
    // A page that left before its load event could cut its own document off, whose size is then rightly unknown.
    const page = `<link rel=icon href=data:,><script>onload = () => (location = '/shop')</script>`;
    response.writeHead(200, { 'content-type': 'text/html' }).end(`${page}<!--${comment(4000)}-->`);
  },
  '/shop': `<meta name=viewport content="width=device-width"><h1></h1>${script(50_000)}<iframe src="${third}/frame"></iframe>
    <button onclick="history.pushState(0, '', '/cart'); import('/cart.js')">Cart</button><form action=/search><input name=q></form>
    <script>
      document.querySelector('h1').append([localStorage.name, sessionStorage.team, innerWidth].join(', '));
      fetch('/asset?size=10&from=' + document.cookie.split('=')[1]).then((answer) => answer.blob());
      new Worker('/worker.js');
    </script>`,
  '/frame': script(30_000),
  '/worker.js': fetching(20_000),
  '/cart.js': (_, response) =>
    response.writeHead(200, { 'content-type': 'text/javascript' }).end(`${comment(cartBytes)}${fetching(5000)}`),
  '/search': script(25_000),
});

let sites;
let first;

async function runTests(...args) {
  const [shop, other, counter] = sites;
  const env = { ...process.env, SHOP: shop.url, OTHER: other.url, COUNTER: counter.url, BROWSER: findBrowser() };
  const command = ['node_modules/@playwright/test/cli.js', 'test', ...args];
  const stdout = await new Promise((done) => execFile(process.execPath, command, { cwd, env }, (_, out) => done(out)));
  const { suites, errors } = JSON.parse(stdout);
  expect(errors).toEqual([]);
  return (title, project = 'phone') => {
    const tests = suites[0].specs.filter((spec) => spec.title.startsWith(title)).flatMap((spec) => spec.tests);
    const { results, annotations } = tests.find(({ projectName }) => projectName === project);
    const said = annotations.map(({ type, description }) => [
      type,
      type === 'skip' ? description : JSON.parse(description),
    ]);
    return { ...results[0], said: Object.fromEntries(said) };
  };
}

beforeAll(async () => {
  const shop = await serve(SHOP);
  let calls = 0;
  const other = await serve(() => ({
    '/': '<a href="/asset?size=10&type=text/plain" target=_blank>Terms</a>',
    // Three steps ask for it, which makes it no poll. The last answer comes after a quiet page would have been left.
    '/api': (_, response) => setTimeout(() => response.end(comment(7000)), ++calls === 3 ? 2 * QUIET_MS : 0),
  }));
  sites = [shop, other, await serve(() => ({ '/': (_, response) => response.end(String(shop.bytesSent())) }))];
  await installPackage(cwd);
  expect(existsSync(join(cwd, 'node_modules/@playwright'))).toBe(false);
  symlinkSync(resolve('node_modules/@playwright'), join(cwd, 'node_modules/@playwright'), 'junction');
  cpSync('test/support/playwright-project', cwd, { recursive: true });
  const cookie = { name: 'id', value: 'cookie-secret-1', domain: 'localhost', path: '/', expires: -1, sameSite: 'Lax' };
  const origins = [{ origin: shop.first, localStorage: [{ name: 'name', value: 'Ann' }] }];
  writeFileSync(join(cwd, 'state.json'), JSON.stringify({ cookies: [cookie], origins }));
  first = await runTests('--output', 'before');
}, 300_000);
afterAll(() => {
  for (const site of sites) site.close();
});

test('each step of a signed-in journey is within 1% of what the server sent, with the project’s options', () => {
  const { said, errors } = first('checkout');
  expect(errors).toEqual([]);
  expect(Object.keys(said)).toEqual(['load', 'cart', 'search']);
  for (const [name, { weighed, sent }] of Object.entries(said)) {
    expect(sent, name).toBeGreaterThan(25_000);
    expect(Math.abs(weighed - sent), `${name}: ${weighed} of ${sent}`).toBeLessThanOrEqual(sent * 0.01);
  }
  expect(visits[0]).toMatchObject({
    cookie: 'id=cookie-secret-1',
    'x-staging': 'staging-secret',
    'user-agent': expect.stringContaining('Pixel 7'),
  });
});

test('each test attaches its HTML report and leaves a file, with no secret in either', () => {
  const { path } = first('checkout').attachments.find(({ name }) => name === 'weighbridge');
  const folder = join(cwd, 'before/weighbridge');
  const files = readdirSync(folder).map((name) => readFileSync(join(folder, name), 'utf8'));
  expect(readFileSync(path, 'utf8')).toContain('/cart.js');
  expect([readFileSync(path, 'utf8'), ...files].join()).not.toMatch(/(cookie|staging)-secret/);
  const steps = files.map((text) => JSON.parse(text)).map(({ test, steps }) => [test, steps.map(({ name }) => name)]);
  expect(Object.fromEntries(steps)).toEqual({
    'phone › shop.spec.js › checkout stays light': ['load', 'cart', 'search'],
    'phone › shop.spec.js › what cannot be told never passes': [
      'load',
      'after load',
      'mocked',
      'slow',
      'broken',
      'tab',
    ],
  });
});

test('a slow answer is waited for, and a mocked response, a missing script and another tab never pass', () => {
  const { said, errors } = first('what cannot be told');
  expect(errors).toEqual([]);
  expect(said).toEqual({
    home: 'passed',
    pages: 1,
    mocked: expect.stringContaining('The test mocked /asset.'),
    slow: expect.closeTo(7100, -3),
    rows: [
      { transferBytes: expect.closeTo(7100, -3) },
      { mocked: true, transferBytes: null },
      { transferBytes: expect.closeTo(9200, -3) },
    ],
    negated: expect.stringContaining('cannot be held against the limit'),
    ignored: 'passed',
    broken: expect.stringContaining('/gone.js answers 404'),
    tab: expect.stringContaining('opened another tab'),
  });
});

test('a test that does not weigh keeps the ordinary browser, and Firefox skips with the reason', () => {
  expect(first('a test that does not')).toMatchObject({ said: { ordinary: true }, attachments: [] });
  expect(first('checkout', 'firefox')).toMatchObject({
    status: 'skipped',
    said: { skip: expect.stringContaining('Chrome extension, which firefox cannot run') },
  });
});

test('a step that grew fails with its largest files and who asked for them, and so does compare', async () => {
  cartBytes += 19_000;
  const second = await runTests('--output', 'after', '--project', 'phone', '--grep', 'checkout');
  const { status, error } = second('checkout');
  expect(status).toBe('failed');
  expect(error.message).toMatch(/The step “cart” weighs 64\.\d kB .* over the limit of 60\.0 kB/);
  expect(error.message).toMatch(
    /59\.\d kB +\/cart\.js +asked for by \/\w+:\d+\n +5\.\d+ kB +\/asset +asked for by \/cart\.js:1/,
  );

  const args = ['compare', 'before/weighbridge', 'after/weighbridge', '--max-growth', '10kB', '--json'];
  const { code, lines, stderr } = await weighbridge(args, { cwd });
  expect(lines.map(({ status }) => status)).toEqual(['compared', 'missing']);
  const grown = lines[0].change.byStep.filter(({ withinNoise }) => !withinNoise);
  expect(grown).toMatchObject([{ name: 'cart', bytes: expect.closeTo(19_000, -1) }]);
  expect(code, stderr).toBe(1);
});
