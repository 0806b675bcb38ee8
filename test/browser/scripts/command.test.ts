import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { actionPages } from '../../support/action-pages';
import { weighbridge } from '../../support/cli';
import { serve } from '../../support/lab';

const folder = mkdtempSync(join(tmpdir(), 'weighbridge-run-'));
let site;
beforeAll(async () => {
  site = await serve((origins) => ({
    ...actionPages(origins),
    '/': `<script>answer = 42; alert('Welcome')</script><iframe src=${origins.third}/dom></iframe>`,
    '/reset': (req) => req.socket.destroy(),
  }));
});
afterAll(() => {
  site.close();
  rmSync(folder, { recursive: true });
});

const run = (path, ...args) => weighbridge(['run', site.first + path, ...args]);

test.concurrent('a value is plain JSON where it can be, and a dialog holds nothing up', async () => {
  const { code, lines, stderr } = await run(
    '/',
    '--json',
    '--eval',
    'console.log("hi"); return { z: answer, a: [null, 1n] }',
  );
  expect(lines).toEqual([
    {
      frameId: 0,
      url: site.url,
      ok: true,
      value: { z: 42, a: [null, { $type: 'bigint', text: '1' }] },
      preview: '{z: 42, a: [null, 1n]}',
      truncated: false,
      logs: [{ level: 'log', text: 'hi' }],
    },
  ]);
  expect(Object.keys(lines[0].value)).toEqual(['z', 'a']);
  expect(code).toBe(0);
  expect(stderr).toBe('Dismissed a dialog (alert): Welcome\n');
});

test.concurrent('each frame has a line, and one that fails makes the status 1', async () => {
  const { code, lines } = await run('/', '--json', '--all-frames', '--eval', 'answer');
  expect(lines).toMatchObject([
    { ok: true, value: 42 },
    {
      url: `${site.third}/dom`,
      ok: false,
      error: { name: 'ReferenceError', stack: expect.stringContaining('snippet.js:1') },
    },
  ]);
  expect(code).toBe(1);
});

test.concurrent('a UTF-16 file runs in a worker, and control characters in its output stay text', async () => {
  const file = join(folder, 'snippet.js');
  writeFileSync(
    file,
    '\ufeffconsole.log("\\x1b[2J");\r\nreturn [{ "é": "\\x1b]0;x\\x07", page: typeof document }]',
    'utf16le',
  );
  const { code, stdout, stderr } = await run('/dom', '--file', file, '--world', 'worker');
  expect(code).toBe(0);
  expect(stderr).toBe('[log] \\u001b[2J\n');
  expect(stdout).toMatch(/é +page\n +\\u001b]0;x\\u0007 +undefined\n$/);
});

test.concurrent('an endless loop ends at the timeout', async () => {
  const { code, lines } = await run('/dom', '--json', '--timeout', '1', '--eval', 'for (;;);');
  expect(code).toBe(1);
  expect(lines[0].error.name).toBe('TimeoutError');
});

test.concurrent('a result beyond the limit is cut, and says so', async () => {
  const { lines } = await run('/dom', '--json', '--eval', 'Array.from({ length: 1_000_100 }, (_, i) => i)');
  expect(lines[0]).toMatchObject({ ok: true, truncated: true, preview: expect.stringContaining('cut at the limit') });
  expect(lines[0].value.slice(-2)).toEqual([999_998, { $omitted: 101 }]);
});

test.concurrent('an action has exact bytes, also where live mode cannot know them', async () => {
  const { code, lines } = await run('/third-image', '--json', '--action', 'oversized-images');
  expect(code).toBe(0);
  expect(lines[0].preview).toBe('1 image larger than shown');
  expect(lines[0].value.rows[0].bytes / 320_700).toBeCloseTo(1, 2);
  expect((await run('/long', '--action', 'scroll')).stdout).toContain('Scrolling added 321 kB in 1 request');
});

test.concurrent('a syntax error has its line, and a page that does not load has status 2', async () => {
  const syntax = await run('/', '--eval', '1;\nlet = = 2');
  expect(syntax.code).toBe(1);
  expect(syntax.stderr).toMatch(/SyntaxError.*line 2/);
  for (const script of [
    ['--eval', '-1'],
    ['--action', 'fonts'],
  ]) {
    const { code, lines } = await run('/reset', '--json', ...script);
    expect(code).toBe(2);
    expect(lines[0].error.name).toBe('UnavailableError');
  }
});

test.concurrent('a wrong option has status 2', async () => {
  expect(await run('/', '--action', 'weight')).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringContaining('oversized-images'),
  });
});
