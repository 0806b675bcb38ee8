// Builds the extension into dist/ and the command into build/cli/.
import { build } from 'vite';
import { libraryNotices } from './notices.mjs';

const logLevel = 'warn';

await build({ logLevel });
const notices = libraryNotices();
await build({
  configFile: false,
  logLevel,
  publicDir: false,
  plugins: [notices.collect(), notices.emit()],
  // Libraries are bundled, so the installed command has no dependencies. Playwright must be the project's own.
  ssr: { noExternal: true, external: ['@playwright/test'] },
  build: {
    ssr: true,
    target: 'node20',
    outDir: 'build/cli',
    rolldownOptions: {
      input: [
        'src/cli/main.ts',
        'src/cli/library.ts',
        'src/cli/playwright.ts',
        'src/cli/browser/find-browser.ts',
        'src/cli/demo/demo.ts',
      ],
      checks: { bundlerTimings: false },
      output: { chunkFileNames: '[name]-[hash].js' },
    },
  },
});
