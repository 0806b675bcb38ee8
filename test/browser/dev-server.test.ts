// `npm run dev`, in a copy of the project whose source the tests can change.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, cpSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { launch } from '../support/browser';
import { js } from '../support/cases';
import { serve } from '../support/lab';
import { freeFixedPort } from '../support/ports';
import { runSnippet } from '../support/scripts';
import { temporaryFolder } from '../support/temporary-folder';

const folder = temporaryFolder();
const extension = join(folder, 'build/dev');
let output = '';
let stopServer;
let wb;
let site;
let tabId;

/** Vite says that it is ready a moment before the extension's files are written, and Chrome reads them only once. */
function unwrittenFiles() {
  const { background, icons, action, side_panel } = JSON.parse(readFileSync(join(extension, 'manifest.json'), 'utf8'));
  const files = [background.service_worker, ...Object.values(icons), action.default_popup, side_panel.default_path];
  return files.filter((file) => !statSync(join(extension, file), { throwIfNoEntry: false })?.size);
}

beforeAll(async () => {
  for (const path of ['src', 'icons', 'scripts', 'manifest.json', 'package.json', 'tsconfig.json', 'vite.config.ts']) {
    cpSync(path, join(folder, path), { recursive: true });
  }
  symlinkSync(resolve('node_modules'), join(folder, 'node_modules'), 'junction');
  const env = { ...process.env, NODE_ENV: 'development', WEIGHBRIDGE_DEV_PORT: await freeFixedPort() };
  const vite = spawn(process.execPath, [resolve('node_modules/vite/bin/vite.js')], { cwd: folder, env });
  const exited = once(vite, 'exit');
  stopServer = () => Promise.all([exited, vite.kill('SIGKILL')]);
  for (const stream of [vite.stdout, vite.stderr]) stream.on('data', (text) => (output += text));
  await vi.waitFor(() => expect(unwrittenFiles(), output).toEqual([]), 90_000);
  site = await serve(() => ({ '/': `<script src="/asset?${js}&size=100000&chunked"></script>` }));
  wb = await launch({ extension });
  // Until the service worker serves the pages, each is a stand-in that reloads itself.
  await wb.control.waitForFunction(() => document.scripts.length > 0);
  ({ tabId } = await wb.openTab(site.url));
});
afterAll(async () => {
  site?.close();
  await wb?.close();
  await stopServer?.();
});

test('the content script reports sizes, and a change to the popup shows without a build', async () => {
  const view = await wb.openView(tabId);
  await expect.poll(() => view.locator('#total').textContent()).toBe('101 kB');
  appendFileSync(join(folder, 'src/popup/popup.css'), '#total { opacity: 0.5 }');
  await expect.poll(() => view.locator('#total').evaluate((total) => getComputedStyle(total).opacity)).toBe('0.5');
  const file = join(folder, 'src/popup/weight/ExactControls.tsx');
  writeFileSync(file, readFileSync(file, 'utf8').replace("'Weigh exactly'", "'Changed'"));
  await view.getByRole('button', { name: 'Changed' }).waitFor();
  await view.close();
});

test('a snippet runs in a sandbox page', async () => {
  const view = await wb.openView(tabId, 'scripts');
  expect(await runSnippet(view, 'typeof document + origin', 'worker'), output).toContain('"undefinednull"');
});
