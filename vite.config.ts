import { type CrxPlugin, crx } from '@crxjs/vite-plugin';
import { defineConfig } from 'vite';
import manifest from './manifest.json' with { type: 'json' };
import description from './package.json' with { type: 'json' };
import { browserBuild } from './scripts/browser-build.mjs';
import { classicScripts, classicScriptsInDevelopment, sandboxPages } from './scripts/classic-scripts.mjs';
import { libraryNotices } from './scripts/notices.mjs';
import { manifestWithoutPopup, popupBundle } from './scripts/popup-bundle.mjs';

const DEV_PORT = Number(process.env.WEIGHBRIDGE_DEV_PORT || 5173);

/** Pages that the manifest does not name. */
const PAGES = [
  'src/report/index.html',
  'src/welcome/index.html',
  'src/offscreen/index.html',
  'src/command-page/index.html',
];

/** Lets the service worker load from the dev server, and keeps crxjs out of web pages, whose weight it would change. */
const developmentManifest: CrxPlugin = {
  // crxjs calls only the plugins whose name starts like this.
  name: 'crx:weighbridge-development-manifest',
  apply: 'serve',
  enforce: 'post',
  renderCrxManifest({ content_scripts: _scripts, web_accessible_resources: _resources, ...rest }) {
    // The service worker fetches every page from the server. One that opens before the worker is ready tries again.
    for (const fileName of PAGES)
      this.emitFile({ type: 'asset', fileName, source: '<meta http-equiv="refresh" content="1">' });
    const policy = manifest.content_security_policy;
    const extension_pages = policy.extension_pages.replace("'self'", `'self' http://localhost:${DEV_PORT}`);
    return { ...rest, sandbox: { pages: sandboxPages() }, content_security_policy: { ...policy, extension_pages } };
  },
};

export default defineConfig(({ command }) => {
  const notices = libraryNotices();
  const pages = { rolldownOptions: { input: PAGES } };
  return {
    plugins: [
      crx({ manifest: { ...(command === 'build' ? manifestWithoutPopup : manifest), version: description.version } }),
      popupBundle(() => [notices.collect()]),
      developmentManifest,
      classicScripts(() => [notices.collect()]),
      classicScriptsInDevelopment(manifest.content_security_policy.sandbox),
      notices.collect(),
      notices.emit(),
    ],
    cacheDir: 'build/dev-cache',
    // An extension page cannot tell the server's port from its own address.
    server: { port: DEV_PORT, strictPort: true, ws: { clientPort: DEV_PORT } },
    worker: {
      format: 'es',
      rolldownOptions: { checks: { bundlerTimings: false } },
      plugins: () => [notices.collect()],
    },
    // A library that is first met while a job runs would make the server reload every page, and so end the job.
    optimizeDeps: { entries: ['src/offscreen/worker/main.ts', 'src/**/*.worker.ts'] },
    // The tests and the command use dist/, and go on working while the dev server runs.
    build: command === 'serve' ? { outDir: 'build/dev', ...pages } : browserBuild(pages),
  };
});
