import { crx } from '@crxjs/vite-plugin';
import { defineConfig } from 'vite';
import manifest from './manifest.json' with { type: 'json' };
import { classicScripts } from './scripts/classic-scripts.mjs';
import { libraryNotices } from './scripts/notices.mjs';
import { popupChunks } from './scripts/popup-chunks.mjs';

const notices = libraryNotices();

export default defineConfig({
  plugins: [crx({ manifest }), classicScripts(() => [notices.collect()]), notices.collect(), notices.emit()],
  worker: { format: 'es', plugins: () => [notices.collect()] },
  build: {
    target: 'chrome148',
    modulePreload: { polyfill: false },
    chunkSizeWarningLimit: 1500,
    reportCompressedSize: false,
    rolldownOptions: {
      // Pages that the manifest does not name.
      input: ['src/report/index.html', 'src/offscreen/index.html', 'src/command-page/index.html'],
      output: { codeSplitting: popupChunks },
    },
  },
});
