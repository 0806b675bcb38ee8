// Other people's sites and tools from npm. They are installed under build/ when a benchmark first needs them.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { serveFolder } from '../support/folder';

/** Real sites name outside hosts, which a benchmark must neither reach nor count. Give this flag to every browser. */
export const LOOPBACK_ONLY = '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1';

/** Installs packages, given as `name@version`, into build/<folder> unless they are there. Answers with that path. */
export function install(folder, ...packages) {
  const root = resolve('build', folder);
  const done = join(root, `installed ${packages.join(' ').replaceAll('/', '+')}`);
  if (existsSync(done)) return root;
  console.error(`  Installing ${packages.join(', ')} into build/${folder}…`);
  mkdirSync(root, { recursive: true });
  const args = ['install', '--prefix', root, '--ignore-scripts', '--no-audit', '--no-fund', ...packages];
  execFileSync('npm', args, { stdio: ['ignore', 'ignore', 'inherit'], shell: process.platform === 'win32' });
  writeFileSync(done, '');
  return root;
}

const published =
  (name, version, folder = '') =>
  () =>
    join(install(`sites/${name}`, `${name}@${version}`), 'node_modules', name, folder);

const VITEPRESS_CONFIG = {
  title: 'Weighbridge',
  outDir: 'site',
  ignoreDeadLinks: true,
  head: [['script', {}, "addEventListener('load', () => navigator.serviceWorker.register('/sw.js'))"]],
  themeConfig: { search: { provider: 'local' }, nav: [{ text: 'Guide', link: '/guide' }] },
};
const PRECACHE = `require('workbox-build').generateSW({
  globDirectory: 'site', globPatterns: ['**/*.{html,js,css,woff2}'], swDest: 'site/sw.js' })`;

/** A documentation site whose service worker downloads all of it on the first visit. */
function vitepressWithWorkbox() {
  const root = install('sites/vitepress', 'vitepress@1.6.4', 'workbox-build@7.3.0');
  if (!existsSync(join(root, 'site/sw.js'))) {
    mkdirSync(join(root, '.vitepress'), { recursive: true });
    writeFileSync(join(root, '.vitepress/config.mjs'), `export default ${JSON.stringify(VITEPRESS_CONFIG)}`);
    writeFileSync(join(root, 'index.md'), '# Weighbridge\n\nSee what a page really downloads.\n');
    writeFileSync(join(root, 'guide.md'), '# Guide\n\n```sh\nweighbridge weigh localhost:3000\n```\n');
    const node = (...args) =>
      execFileSync(process.execPath, args, { cwd: root, stdio: ['ignore', 'ignore', 'inherit'] });
    node('node_modules/vitepress/bin/vitepress.js', 'build');
    node('-e', PRECACHE);
  }
  return join(root, 'site');
}

/** Each installs its site if need be, and answers with the folder to serve. */
export const REAL_SITES = {
  'reveal.js': published('reveal.js', '5.2.1'),
  'swagger-ui-dist': published('swagger-ui-dist', '5.36.0'),
  'startbootstrap-creative': published('startbootstrap-creative', '7.0.7', 'dist'),
  'startbootstrap-sb-admin-2': published('startbootstrap-sb-admin-2', '4.1.4'),
  'vitepress-workbox': vitepressWithWorkbox,
};

/** Serves one of them on a port of its own, as `serveFolder` does. */
export const serveRealSite = (name, options) => serveFolder(REAL_SITES[name](), options);
