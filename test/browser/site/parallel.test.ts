// Many pages in several browsers: their order, a browser that dies, and what is left after Ctrl+C.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { test } from 'vitest';
import { findBrowser } from '../../../src/cli/browser/find-browser';
import { weighbridge } from '../../support/cli';
import { serve } from '../../support/lab';
import { runningProcesses } from '../../support/processes';
import { temporaryFolder } from '../../support/temporary-folder';

const folder = temporaryFolder();

/** An environment with a temporary folder of its own, in which each browser notes its process id as it starts. */
function watchedBrowsers(name) {
  const [TMPDIR, CHROME_PATH, log] = ['', '.sh', '.log'].map((ending) => join(folder, name + ending));
  mkdirSync(TMPDIR);
  const script = `#!/bin/sh\n[ "$1" = --version ] || echo $$ >> '${log}'\nexec '${findBrowser()}' "$@"\n`;
  writeFileSync(CHROME_PATH, script, { mode: 0o755 });
  const ids = () => readFileSync(log, 'utf8').trim().split('\n').map(Number);
  return {
    env: { ...process.env, TMPDIR, CHROME_PATH },
    ids,
    files: () => readdirSync(TMPDIR),
    /** Each browser leads a process group. */
    processes: () => runningProcesses().filter(({ group }) => ids().includes(group)),
  };
}

const html = (response, body) => response.writeHead(200, { 'content-type': 'text/html' }).end(body);

test.concurrent('a sitemap’s pages load at once, come out in order, and weigh the same in a used browser', async ({
  expect,
}) => {
  let lastWasAsked;
  const last = new Promise((resolve) => (lastWasAsked = resolve));
  const page = '<script src="/asset?type=text/javascript&size=50000&cache=max-age=600"></script>';
  const site = await serve(({ first }) => ({
    '/sitemap.xml': (_, response) =>
      response.end(`<urlset>${[1, 2, 3, 4].map((n) => `<url><loc>${first}/${n}</loc></url>`).join('')}</urlset>`),
    // Only a second browser can get to the last page while the first page waits for it.
    '/1': (_, response) => last.then(() => html(response, page)),
    '/2': (_, response) => html(response, page),
    '/3': (_, response) => lastWasAsked(html(response, page)),
  }));
  const { code, lines } = await weighbridge([
    ...['weigh', '--sitemap', `${site.url}sitemap.xml`],
    ...['--limit', '3', '--jobs', '2', '--json'],
  ]);
  site.close();
  expect(code).toBe(0);
  expect(lines.map(({ url }) => url)).toEqual([1, 2, 3].map((n) => site.url + n));
  // A browser remembers that a favicon is missing, and would not ask again.
  expect(lines[2].requests.map(({ url }) => url)).toContain(`${site.url}favicon.ico`);
  expect(lines[2].totals).toEqual(lines[0].totals);
});

test.concurrent('a page or a browser that crashes costs only its own result', async ({ expect }) => {
  const browsers = watchedBrowsers('crash');
  const killRenderers = () => {
    for (const { id, command } of browsers.processes()) {
      if (/--type=renderer/.test(command) && !/--extension-process/.test(command)) process.kill(id, 'SIGKILL');
    }
  };
  const site = await serve(() => ({
    '/browser-dies': () => process.kill(browsers.ids().at(-1), 'SIGKILL'),
    '/page-dies': '<script src="/kill-page.js"></script>',
    '/kill-page.js': killRenderers,
    '/': '',
  }));
  const pages = ['browser-dies', 'page-dies', ''].map((path) => site.url + path);
  const { code, lines } = await weighbridge(['weigh', '--jobs', '1', '--json', ...pages], { env: browsers.env });
  site.close();
  const [browserDied, pageDied, healthy] = lines;
  expect(browserDied.error.message).toContain('browser closed unexpectedly');
  expect(pageDied.error?.message ?? JSON.stringify(pageDied.notices)).toMatch(/crash/i);
  expect(healthy).toMatchObject({ partial: false, totals: { requests: 1, unknownRequests: 0 } });
  expect(code).toBe(2);
  expect(browsers.files()).toEqual([]);
});

test.concurrent('Ctrl+C leaves no process and no folder', async ({ expect }) => {
  const browsers = watchedBrowsers('stop');
  let waiting = 0;
  const site = await serve(() => ({ '/': () => waiting++ }));
  const args = ['build/cli/main.js', 'weigh', '--jobs', '2', site.url, site.url, site.url];
  const command = spawn(process.execPath, args, { env: browsers.env, stdio: ['ignore', 'ignore', 'pipe'] });
  const said = text(command.stderr);
  await expect.poll(() => waiting, { timeout: 90_000 }).toBeGreaterThanOrEqual(2);
  expect(browsers.processes().length).toBeGreaterThan(2);
  command.kill('SIGINT');
  const [code] = await once(command, 'exit');
  site.close();
  expect(code).toBe(130);
  expect(await said).toContain('Interrupted. Finished no page.');
  await expect.poll(browsers.processes).toEqual([]);
  expect(browsers.files()).toEqual([]);
});
