import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { build, normalizePath } from 'vite';
import { browserBuild } from './browser-build.mjs';
import { libraryNotices } from './notices.mjs';

/** @import { Plugin, Rolldown } from 'vite' */

/** This script goes into exported HTML files, far from NOTICES.txt, so it carries its libraries' licences itself. */
const VIEWER = 'src/report/standalone/viewer.iife.ts';

/** @param {RegExp} pattern */
const sources = (pattern) =>
  readdirSync('src', { recursive: true, encoding: 'utf8' })
    .map((file) => `src/${file.replaceAll('\\', '/')}`)
    .filter((file) => pattern.test(file));

const scripts = () => sources(/\.iife\.ts$/);
export const sandboxPages = () => sources(/^src\/sandbox\/.*\.html$/);

/**
 * @param {string} file
 * @param {Plugin[]} plugins
 */
async function bundle(file, plugins) {
  const notices = libraryNotices();
  const result = await build({
    configFile: false,
    logLevel: 'warn',
    plugins: [...plugins, notices.collect()],
    build: browserBuild({
      write: false,
      modulePreload: false,
      rolldownOptions: {
        input: file,
        output: { format: 'iife' },
        transform: { define: { 'import.meta': '{}' } },
      },
    }),
  });
  const [{ code, moduleIds }] = /** @type {Rolldown.RolldownOutput} */ (result).output;
  const licences = file === VIEWER ? `\n/*\n${notices.text().replaceAll('*/', '* /')}*/\n` : '';
  return { fileName: file.replace(/\.iife\.ts$/, '.js'), code: code + licences, moduleIds };
}

/**
 * Builds every `src/x/y.iife.ts` into one classic script, `src/x/y.js`, and ships the sandbox pages as they are.
 * crxjs would list injected scripts in `web_accessible_resources`, which lets any site detect the extension, and a
 * sandboxed page cannot load module scripts without that list either.
 * @param {() => Plugin[]} plugins
 * @returns {Plugin}
 */
export const classicScripts = (plugins) => ({
  name: 'weighbridge:classic-scripts',
  apply: 'build',
  async buildStart() {
    for (const { fileName, code } of await Promise.all(scripts().map((file) => bundle(file, plugins())))) {
      this.emitFile({ type: 'asset', fileName, source: code });
    }
    for (const page of sandboxPages()) this.emitFile({ type: 'asset', fileName: page, source: readFileSync(page) });
  },
  writeBundle({ dir = '' }) {
    const path = join(dir, 'manifest.json');
    const manifest = JSON.parse(readFileSync(path, 'utf8'));
    writeFileSync(path, JSON.stringify({ ...manifest, sandbox: { pages: sandboxPages() } }, null, 2));
  },
});

/**
 * The same for the dev server. Chrome reads injected scripts and sandbox pages from the extension's folder, while the
 * extension's own fetches go to the server, so each file is both written and served.
 * @param {string} sandboxPolicy
 * @returns {Plugin}
 */
export function classicScriptsInDevelopment(sandboxPolicy) {
  /** @type {Map<string, string>} */
  const texts = new Map();
  /** @type {Map<string, string[]>} The files that went into each script or page. */
  const madeFrom = new Map();
  let folder = '';

  /** @param {string} file */
  async function make(file) {
    const { fileName, code, moduleIds } = file.endsWith('.html')
      ? { fileName: file, code: readFileSync(file, 'utf8'), moduleIds: [resolve(file)] }
      : await bundle(file, []);
    madeFrom.set(file, moduleIds.map(normalizePath));
    texts.set(`/${fileName}`, code);
    mkdirSync(dirname(join(folder, fileName)), { recursive: true });
    writeFileSync(join(folder, fileName), code);
  }

  return {
    name: 'weighbridge:classic-scripts-in-development',
    apply: 'serve',
    async configureServer({ config, middlewares }) {
      folder = config.build.outDir;
      await Promise.all([...scripts(), ...sandboxPages()].map(make));
      middlewares.use(({ url = '' }, response, next) => {
        const [path = ''] = url.split('?');
        if (!texts.has(path)) return next();
        response.setHeader('content-type', path.endsWith('.html') ? 'text/html' : 'text/javascript');
        // Chrome adds this to a sandbox page that it reads itself, and kills one that arrives without it.
        response.setHeader('content-security-policy', sandboxPolicy);
        response.end(texts.get(path));
      });
    },
    async handleHotUpdate({ file, server }) {
      const changed = [...madeFrom].filter(([, ids]) => ids.includes(file)).map(([source]) => source);
      await Promise.all(changed.map(make));
      // Chrome reads a registered content script only once.
      if (changed.some((source) => source.startsWith('src/content/'))) server.ws.send('crx:runtime-reload');
    },
  };
}
