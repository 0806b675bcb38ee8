// `fix` a second time, offline, from an address, and when it is stopped.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { startChromium } from '../support/browser';
import { weighbridge } from '../support/cli';
import { contentsOf, HEAD, PHOTO, WORDY } from '../support/fixed-site';
import { serveFolder } from '../support/folder';
import { iconFont } from '../support/fonts';
import { temporaryFolder } from '../support/temporary-folder';
import { until } from '../support/until';

const CSS = `${WORDY}@font-face{font-family:Icons;src:url(icons.woff2)}i{font:24px Icons}img{width:200px}`;
const PAGE = `${HEAD}<link rel=stylesheet href=a.css><img src=photo.jpg><i>home</i>`;
const siteIn = (folder, more) =>
  Object.fromEntries(
    Object.entries({ 'index.html': PAGE, 'a.css': CSS, 'photo.jpg': PHOTO, 'icons.woff2': iconFont(), ...more }).map(
      ([name, content]) => [`${folder}/${name}`, content],
    ),
  );
const cwd = temporaryFolder({
  ...siteIn('plain', {
    'index.html': `${PAGE}<script>document.body.append(Object.assign(new Image(), {src: 'named' + '.jpg'}))</script>`,
    'named.jpg': Buffer.concat([PHOTO, Buffer.from('!')]),
  }),
  ...siteIn('app', {
    'index.html': `${PAGE}<script>navigator.serviceWorker.register('sw.js')</script>`,
    'sw.js': `oninstall = (event) => event.waitUntil(caches.open('v1').then((cache) => cache.addAll(['./', 'a.css', 'photo.jpg', 'icons.woff2'])));
      onfetch = (event) => event.respondWith(caches.match(event.request).then((kept) => kept ?? fetch(event.request)));`,
  }),
});

async function fix(source, out, ...flags) {
  const result = await weighbridge(['fix', source, '--out', out, '--device', 'desktop', '--json', ...flags], { cwd });
  expect(result.code, result.stderr).toBe(0);
  return result;
}

test('fixing a fixed site changes no file', async () => {
  await fix('plain/', 'once');
  await fix('once/', 'twice');
  const [plain, first, second] = ['plain', 'once', 'twice'].map((name) => contentsOf(join(cwd, name)));
  expect(Object.keys(first).join()).toMatch(/photo\.\d+w\.\w+\.avif/);
  expect(first['named.jpg']).not.toBe(plain['named.jpg']);
  expect(second).toEqual(first);
});

test('a site that worked offline still does', async () => {
  await fix('app/', 'offline');
  expect(readFileSync(join(cwd, 'offline/a.css')).length).toBeLessThan(CSS.length);
  const [site, browser] = [await serveFolder(join(cwd, 'offline')), await startChromium({})];
  try {
    const page = await browser.context.newPage();
    await page.goto(site.url);
    await page.evaluate(() => navigator.serviceWorker.ready.then(() => {}));
    site.close();
    await page.goto(site.url);
    const loaded = await page.evaluate(async () => ({
      width: document.images[0].naturalWidth,
      fonts: (await document.fonts.load('24px Icons', 'settings')).map(({ status }) => status),
    }));
    expect(loaded).toEqual({ width: 650, fonts: ['loaded'] });
  } finally {
    await browser.close();
  }
});

test('from an address the library writes the new files by host, and no signed-in page', async () => {
  const site = await serveFolder(join(cwd, 'plain'), { gzip: false });
  const out = join(cwd, 'new/files');
  const library = await import(resolve('build/cli/library.js'));
  const options = { out, only: 'images', format: 'webp', cookie: 'session=0123456789abcdef' };
  const results = await library.fix(site.url, options).finally(site.close);
  expect(results.map(({ conditions, trial }) => [conditions.device, trial.savedBytes > PHOTO.length / 2])).toEqual([
    ['desktop', true],
    ['mobile', true],
  ]);
  const host = new URL(site.url).host.replace(':', '_');
  expect(readdirSync(out).sort()).toEqual(['FIXES.md', host]);
  const names = readdirSync(join(out, host));
  expect(names.filter((name) => !/^photo\.\d+w\.\w+\.webp$/.test(name))).toEqual(['named.jpg']);
  const notes = readFileSync(join(out, 'FIXES.md'), 'utf8');
  for (const name of names) expect(notes).toContain(name);
  expect(notes).toContain('gzip on;');
});

test('an interrupted run leaves nothing', async () => {
  const before = readdirSync(cwd);
  const args = [resolve('build/cli/main.js'), 'fix', 'plain/', '--out', 'stopped', '--device', 'desktop'];
  const command = spawn(process.execPath, args, { cwd, stdio: 'ignore' });
  await until(
    () => readdirSync(cwd).some((name) => !before.includes(name) && existsSync(join(cwd, name, 'index.html'))),
    110_000,
  );
  command.kill('SIGINT');
  expect((await once(command, 'exit'))[0]).toBe(130);
  expect(readdirSync(cwd)).toEqual(before);
});
