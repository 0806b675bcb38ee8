// Renders icons/icon.svg to the PNG sizes that the manifest names. Run it after a build.
import { readFileSync } from 'node:fs';
import { chromium } from 'playwright-core';
import { findBrowser } from '../build/cli/find-browser.js';

const browser = await chromium.launch({ executablePath: findBrowser() });
const page = await browser.newPage();
await page.setContent(`<style>body { margin: 0 } svg { display: block }</style>${readFileSync('icons/icon.svg')}`);
for (const size of [16, 32, 48, 128]) {
  await page.setViewportSize({ width: size, height: size });
  await page.screenshot({ path: `icons/${size}.png`, omitBackground: true });
}
await browser.close();
