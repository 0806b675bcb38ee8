// How the command starts its browser, and what it leaves behind.
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, test } from 'vitest';
import { weighbridge } from '../support/cli';
import { serve } from '../support/lab';
import { fileServer } from '../support/streams';

const folder = mkdtempSync(join(tmpdir(), 'wb-'));
afterAll(() => rmSync(folder, { recursive: true }));

const ORDINARY =
  /^Mozilla\/5\.0 \(.+\) AppleWebKit\/537\.36 \(KHTML, like Gecko\) Chrome\/\d+\.0\.0\.0 Safari\/537\.36/;
const withEnv = (variables) => ({ env: { ...process.env, ...variables } });

test.concurrent('pages, frames and workers ask and answer with an ordinary user agent', async ({ expect }) => {
  const seen = {};
  const tell = (name) => `fetch('/tell?${name}=' + encodeURIComponent(navigator.userAgent))`;
  const site = await serve(({ third }) => ({
    '/': (_request, response) =>
      response.writeHead(200, { 'content-type': 'text/html', 'accept-ch': 'sec-ch-ua-full-version-list' }).end(
        `<iframe src="${third}/frame"></iframe><script>${tell('page')}; new Worker('/worker.js');
        new SharedWorker('/shared.js'); navigator.serviceWorker.register('/service.js')</script>`,
      ),
    '/frame': `<script>${tell('frame')}</script>`,
    ...Object.fromEntries(['worker', 'shared', 'service'].map((name) => [`/${name}.js`, tell(name)])),
    '/tell': ({ url, headers }, response) => {
      const [[name, inScript]] = new URL(url, 'http://lab').searchParams;
      seen[name] = { inScript, headers };
      response.end();
    },
  }));
  const { code } = await weighbridge(['weigh', site.url]);
  site.close();
  expect(code).toBe(0);
  expect(Object.keys(seen).sort()).toEqual(['frame', 'page', 'service', 'shared', 'worker']);
  for (const [name, { inScript, headers }] of Object.entries(seen)) {
    expect(inScript, name).toMatch(ORDINARY);
    expect(headers['user-agent'], name).toBe(inScript);
  }
  const major = /Chrome\/(\d+)/.exec(seen.page.inScript)[1];
  expect(seen.frame.headers['sec-ch-ua']).toContain(`"Chromium";v="${major}"`);
  expect(seen.page.headers['sec-ch-ua']).not.toContain('Headless');
  expect(seen.page.headers['sec-ch-ua-full-version-list']).toContain(`"Chromium";v="${major}.0.`);
});

// Chrome's socket does not fit in a profile with a long path, and gets a folder beside it.
test.concurrent.for([
  ['run', 'short'],
  ['stream', 'long'.padEnd(Math.max(4, 50 - folder.length), '-')],
])('%s sends an ordinary user agent, and leaves no temporary file', async ([command, name], { expect }) => {
  const TMPDIR = join(folder, name);
  mkdirSync(TMPDIR);
  const site = await fileServer();
  const page = site.page();
  const args = command === 'run' ? ['run', page.url, '--eval', '1'] : ['stream', 'hash', page.url];
  const { code } = await weighbridge(args, withEnv({ TMPDIR }));
  site.close();
  expect(code).toBe(0);
  expect(page.requests[0]['user-agent']).toMatch(ORDINARY);
  expect(readdirSync(TMPDIR)).toEqual([]);
});

test.concurrent('a browser whose policy forbids remote debugging is given up at once, with advice', async ({
  expect,
}) => {
  // A real policy would bind every browser on the machine. This logs what Chrome then logs, and runs on as it does.
  const CHROME_PATH = join(folder, 'managed-chrome');
  const script = `[ "$1" = --version ] && exit; echo 'DevTools remote debugging is disallowed by the system admin.' >&2; sleep 600`;
  writeFileSync(CHROME_PATH, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  const { code, stderr } = await weighbridge(['weigh', 'http://localhost/'], withEnv({ CHROME_PATH }));
  expect(code).toBe(2);
  expect(stderr).toMatch(/A policy forbids.*remote debugging.*chrome:\/\/policy.*CHROME_PATH/);
});
