// Renders icons/icon.svg to the PNG sizes that the manifest names.
import { readFileSync } from 'node:fs';
import { chromium } from 'playwright-core';
import { setUp } from './setup.mjs';

const browser = await chromium.launch({ executablePath: await setUp() });
const page = await browser.newPage();
await page.setContent(`<style>body { margin: 0 } svg { display: block }</style>${readFileSync('icons/icon.svg')}`);
for (const size of [16, 32, 48, 128]) {
  await page.setViewportSize({ width: size, height: size });
  await page.screenshot({ path: `icons/${size}.png`, omitBackground: true });
}
await browser.close();
