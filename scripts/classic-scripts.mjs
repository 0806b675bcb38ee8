import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'vite';

const sources = (pattern) =>
  readdirSync('src', { recursive: true })
    .map((file) => `src/${file.replaceAll('\\', '/')}`)
    .filter((file) => pattern.test(file));

async function bundle(file, plugins) {
  const { output } = await build({
    configFile: false,
    logLevel: 'warn',
    plugins,
    build: {
      write: false,
      target: 'chrome148',
      modulePreload: false,
      chunkSizeWarningLimit: 1500,
      rolldownOptions: { input: file, output: { format: 'iife' }, transform: { define: { 'import.meta': '{}' } } },
    },
  });
  return output[0];
}

/**
 * Builds every `src/x/y.iife.ts` into one classic script, `src/x/y.js`, and ships the sandbox pages as they are.
 * crxjs would list injected scripts in `web_accessible_resources`, which lets any site detect the extension, and a
 * sandboxed page cannot load module scripts without that list either.
 */
export function classicScripts(plugins) {
  const pages = sources(/^src\/sandbox\/.*\.html$/);
  return {
    name: 'weighbridge:classic-scripts',
    async buildStart() {
      for (const file of sources(/\.iife\.ts$/)) {
        const { code, moduleIds } = await bundle(file, plugins());
        for (const id of moduleIds) if (!id.startsWith('\0')) this.addWatchFile(id);
        this.emitFile({ type: 'asset', fileName: file.replace(/\.iife\.ts$/, '.js'), source: code });
      }
      for (const page of pages) this.emitFile({ type: 'asset', fileName: page, source: readFileSync(page) });
    },
    writeBundle({ dir }) {
      const path = join(dir, 'manifest.json');
      const manifest = JSON.parse(readFileSync(path, 'utf8'));
      writeFileSync(path, JSON.stringify({ ...manifest, sandbox: { pages } }, null, 2));
    },
  };
}
