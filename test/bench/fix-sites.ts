// The sites that the fix suites work on: five from npm, and galleries of any number of photos.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { install, REAL_SITES } from './real-sites';

export const FOLDER = resolve('build/fix');

export const node = (cwd, ...args) =>
  execFileSync(process.execPath, args, { cwd, stdio: ['ignore', 'ignore', 'pipe'] });

/** Makes a folder once. `make` fills the one that it is given, which counts only once that has succeeded. */
export async function kept(name, make) {
  const folder = join(FOLDER, name);
  if (existsSync(folder)) return folder;
  const draft = `${folder}.draft`;
  rmSync(draft, { recursive: true, force: true });
  mkdirSync(draft, { recursive: true });
  await make(draft);
  renameSync(draft, folder);
  return folder;
}

const copy = (from, to, names = readdirSync(from)) => {
  for (const name of names) cpSync(join(from, name), join(to, name), { recursive: true });
};

/** Its package has the sources and no Vite configuration. This builds its profile page, with Font Awesome. */
function gentelella(outDir) {
  const root = install('sites/gentelella', 'gentelella@2.1.0', 'vite@7.0.6', 'sass@1.89.2');
  const app = join(root, 'node_modules/gentelella');
  cpSync(join(app, 'production/profile.html'), join(app, 'index.html'));
  cpSync(join(app, 'production/images'), join(app, 'images'), { recursive: true });
  node(app, join(root, 'node_modules/vite/bin/vite.js'), 'build', '--outDir', outDir, '--emptyOutDir');
}

/** The README and two guides of pino, with their pictures, in VitePress's default theme. */
function pinoDocs(outDir) {
  const root = install('sites/pino-docs', 'vitepress@1.6.4', 'pino@8.21.0');
  const [pino, pages] = [join(root, 'node_modules/pino'), join(root, 'pages')];
  copy(pino, pages, ['docs/redaction.md', 'docs/web.md', 'pino-banner.png', 'pretty-demo.png']);
  cpSync(join(pino, 'README.md'), join(pages, 'index.md'));
  const config = { title: 'pino', srcDir: 'pages', outDir, ignoreDeadLinks: true };
  mkdirSync(join(root, '.vitepress'), { recursive: true });
  writeFileSync(join(root, '.vitepress/config.mjs'), `export default ${JSON.stringify(config)}`);
  node(root, 'node_modules/vitepress/bin/vitepress.js', 'build');
}

const theme = (name, version) => join(install(`sites/${name}`, `${name}@${version}`), 'node_modules', name, 'dist');

const MAKERS = {
  creative: (to) => copy(REAL_SITES['startbootstrap-creative'](), to),
  blog: (to) => copy(theme('startbootstrap-clean-blog', '6.0.9'), to),
  'vite-app': gentelella,
  docs: pinoDocs,
  dashboard: (to) => copy(REAL_SITES['startbootstrap-sb-admin-2'](), to, ['index.html', 'css', 'img', 'js', 'vendor']),
};

export const FIX_SITES = Object.keys(MAKERS);
export const fixSite = (name) => kept(`sites/${name}`, MAKERS[name]);

/** Its image library comes along, and has nothing in common with ours. */
export const installJampack = () => install('jampack', '@divriots/jampack@0.34.1', 'ssim.js@3.5.0');
export const fromJampack = (name) => createRequire(join(installJampack(), 'index.js'))(name);

/** `photos` different crops of real photos, all shown on each of `pages` pages. */
export const gallery = (photos, pages = 1) =>
  kept(`sites/gallery-${photos}-${pages}`, async (to) => {
    const sharp = fromJampack('sharp');
    const originals = join(await fixSite('creative'), 'assets/img/portfolio/fullsize');
    const names = readdirSync(originals);
    let images = '';
    for (let i = 0; i < photos; i++) {
      const shift = Math.floor(i / names.length);
      await sharp(join(originals, names[i % names.length]))
        .resize(900, 600)
        .extract({ left: 2 * shift, top: shift, width: 800, height: 533 })
        .jpeg({ quality: 88 })
        .toFile(join(to, `photo-${i}.jpg`));
      images += `<img src="photo-${i}.jpg" width="300" height="200" alt="">\n`;
    }
    for (let page = 0; page < pages; page++) {
      const head = `<!doctype html><meta name="viewport" content="width=device-width"><title>Gallery ${page}</title>`;
      writeFileSync(join(to, page === 0 ? 'index.html' : `page-${page}.html`), `${head}\n${images}`);
    }
  });
