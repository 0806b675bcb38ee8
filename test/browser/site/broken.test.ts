// Pages that really break, through the built command: one run while they work, and one afterwards.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { weighbridge } from '../../support/cli';
import { serve } from '../../support/lab';
import { temporaryFolder, writeFiles } from '../../support/temporary-folder';

const KEY = 'tok-4f9a1c07d2';
const cookie = { domain: 'localhost', path: '/', expires: -1, secure: false };
const cwd = temporaryFolder({
  'budget.json': '[{"resourceSizes":[{"resourceType":"total","budget":100}]}]',
  'state.json': JSON.stringify({
    cookies: [
      // Chrome drops the oldest of so many, and gives no error.
      ...Array.from({ length: 181 }, (_, i) => ({ ...cookie, name: `c${i}`, value: 'x', path: '/account' })),
      { ...cookie, name: 'firefox', value: 'saved', sameSite: 'None' },
    ],
  }),
});
const run = (...args) => weighbridge(args, { cwd });
const TEXT = `document.body.attachShadow({ mode: 'open' }).append('Sales by month, by region and by product, for all of last year.')`;

let [site, broken, before, after] = [];
const cookiesSent = new Set();
const answer = (body) => (request, response) => {
  cookiesSent.add(request.headers.cookie);
  response.writeHead(200, { 'content-type': 'text/javascript', etag: `"${request.headers['x-key']}"` }).end(body());
};
beforeAll(async () => {
  site = await serve(() => ({
    '/stats': '<script src=/stats.js></script>',
    '/stats.js': answer(() => (broken ? `Promise.reject(Error('No chart for ${KEY}'))` : TEXT)),
    '/same': `<script src=/drop.js></script><script>const late = Promise.reject(Error('Handled'));
      setTimeout(() => late.catch(() => {})); fetch('/stats.js', { signal: AbortSignal.abort() }).catch(() => {}); chart.draw()</script>`,
    '/drop.js': (request) => request.socket.destroy(),
    '/cart': (request, response) => (broken ? answer(() => '')(request, response) : request.socket.destroy()),
  }));
  const flags = ['--header', `X-Key: ${KEY}`, '--storage-state', 'state.json', '--jobs', '1', '--json'];
  const pages = ['stats', 'same', 'cart'].map((path) => site.url + path);
  before = await run('weigh', ...pages, ...flags, '--budget', 'budget.json');
  writeFiles(cwd, { 'before.jsonl': before.stdout });
  broken = true;
  after = await run(
    'weigh',
    ...pages,
    ...flags,
    '--baseline',
    'before.jsonl',
    '--max-growth',
    '10kB',
    '--markdown',
    'a.md',
  );
  writeFiles(cwd, { 'after.jsonl': after.stdout, 'cut.jsonl': after.stdout.split('\n')[1] });
}, 120_000);
afterAll(() => site.close());

test('a dropped connection is named, and leaves the budget open', () => {
  const [stats, same] = before.lines;
  expect([stats.budget.verdict, same.budget.verdict]).toEqual(['under', 'unknown']);
  expect(before.stderr).toMatch(/1 request failed.*\/drop\.js.*--block/);
  expect(same.requests.find(({ url }) => url.endsWith('drop.js')).sizeSource).toBe('no-response');
});

test('a report has the errors that nothing caught, and the length of its text', () => {
  expect(before.lines[0]).toMatchObject({ pageErrors: [], textLength: 63 });
  expect(before.lines[1].pageErrors).toEqual([
    { message: 'ReferenceError: chart is not defined', url: `${site.url}same`, line: 2 },
  ]);
});

test('what broke since the baseline exits 2 and heads the comment, and what was always wrong does not', () => {
  expect(after.code).toBe(2);
  expect(after.lines.map(({ broken }) => broken)).toEqual([
    [expect.stringContaining('Error: No chart for redacted'), expect.stringContaining('text is gone')],
    undefined,
    [expect.stringContaining('It failed in the baseline')],
  ]);
  expect(after.lines[1].change.growth.verdict).toBe('under');
  expect(readFileSync(join(cwd, 'a.md'), 'utf8')).toMatch(/^## ⚠️ \/stats looks broken: .*So does 1 more page\n/);
  expect(before.stdout + after.stdout + after.stderr).not.toContain(KEY);
});

test.each([
  ['after.jsonl', '/stats looks broken'],
  ['cut.jsonl', 'The run looks broken: it holds only 1 of its 3 pages'],
])('compare says of %s "%s", and judges it with --allow-errors', async (file, words) => {
  const args = ['compare', 'before.jsonl', file, '--max-growth', '10kB'];
  expect(await run(...args)).toMatchObject({ code: 2, stdout: expect.stringContaining(words) });
  expect((await run(...args, '--allow-errors')).code).toBe(0);
});

test('a cookie that Firefox saved is sent, and one that Chrome refuses is named', () => {
  expect([...cookiesSent]).toEqual(['firefox=saved']);
  expect(before.stderr).toContain('Chrome refused the cookies c0, c1');
});

test.runIf(existsSync('/dev/full')).each(['--json > /dev/full', '--csv /dev/full'])(
  'a full disk under %s exits 2',
  (end) => {
    const command = `"${process.execPath}" "${resolve('build/cli/main.js')}" weigh after.jsonl ${end}`;
    const { status, stderr } = spawnSync(command, { cwd, shell: true, encoding: 'utf8' });
    expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining('The disk is full') });
  },
);
