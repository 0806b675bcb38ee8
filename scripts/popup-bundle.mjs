import { build } from 'vite';
import manifest from '../manifest.json' with { type: 'json' };
import { browserBuild } from './browser-build.mjs';

/** @import { CrxPlugin } from '@crxjs/vite-plugin' */
/** @import { Plugin, Rolldown } from 'vite' */

const { side_panel, action, ...rest } = manifest;
const { default_popup, ...button } = action;

/** For crxjs, which would otherwise build the popup and the side panel together with every other page. */
export const manifestWithoutPopup = { ...rest, action: button };

/** @type {Plugin} */
const firstRead = {
  name: 'weighbridge:first-read',
  transformIndexHtml: (html) =>
    html.replace('<title>', '<script async src="/src/popup/first-read.js"></script><title>'),
};

/**
 * Builds the popup and the side panel on their own, so that all that the first paint needs is in one chunk.
 * Built with the rest, they share a chunk with each other page, and every file delays the popup by 2 to 3 ms.
 * @param {() => Plugin[]} plugins
 * @returns {CrxPlugin}
 */
export const popupBundle = (plugins) => ({
  // crxjs calls only the plugins whose name starts like this.
  name: 'crx:weighbridge-popup-bundle',
  apply: 'build',
  enforce: 'post',
  async buildStart() {
    const result = await build({
      configFile: false,
      logLevel: 'warn',
      plugins: [...plugins(), firstRead],
      build: browserBuild({
        write: false,
        assetsDir: 'assets/popup',
        rolldownOptions: {
          input: [default_popup, side_panel.default_path],
        },
      }),
    });
    for (const file of /** @type {Rolldown.RolldownOutput} */ (result).output) {
      this.emitFile({
        type: 'asset',
        fileName: file.fileName,
        source: file.type === 'chunk' ? file.code : file.source,
      });
    }
  },
  renderCrxManifest: (built) => ({ ...built, side_panel, action: { ...built.action, default_popup } }),
});
