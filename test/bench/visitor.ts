// Visits a folder with no part of Weighbridge: the server counts the bytes, and another library judges the likeness.
import { chromium } from 'playwright-core';
import { findBrowser } from '../../src/cli/browser/find-browser';
import { serveFolder } from '../support/folder';
import { fromJampack } from './fix-sites';
import { LOOPBACK_ONLY } from './real-sites';

const DESKTOP = { width: 1350, height: 940 };
export const SCREENS = {
  desktop: { viewport: DESKTOP },
  phone: { viewport: { width: 412, height: 823 }, deviceScaleFactor: 1.75, isMobile: true, hasTouch: true },
  'density 2': { viewport: DESKTOP, deviceScaleFactor: 2 },
};
const TILE = 128;

/** Runs in the page. */
async function scrollThrough() {
  const frame = () => new Promise(requestAnimationFrame);
  for (let top = 0; top < document.documentElement.scrollHeight; top += innerHeight) {
    scrollTo({ top, behavior: 'instant' });
    await frame().then(frame);
  }
  const shown = [...document.images].filter((image) => image.checkVisibility());
  for (const image of shown) image.loading = 'eager';
  await Promise.allSettled([document.fonts.ready, ...shown.map((image) => image.decode())]);
  scrollTo({ top: 0, behavior: 'instant' });
  await frame().then(frame);
}

/** A chart may still be drawing itself. */
async function steadyScreenshot(page) {
  let last;
  for (let tries = 0; tries < 10; tries++) {
    const png = await page.screenshot({ fullPage: true, animations: 'disabled', timeout: 120_000 });
    if (last?.equals(png)) break;
    last = png;
  }
  return last;
}

async function visitIn(browser, folder, screen) {
  const [site, context] = [await serveFolder(folder), await browser.newContext(SCREENS[screen])];
  try {
    const page = await context.newPage();
    await page.goto(site.url, { waitUntil: 'networkidle' });
    const loadBytes = site.bytesSent();
    const files = await page.evaluate(() => performance.getEntriesByType('resource').map((each) => each.toJSON()));
    const media = files.filter(({ name }) => /\.(jpe?g|png|gif|webp|avif|svg|woff2?|ttf|otf)(\?|$)/.test(name));
    const mediaShare = media.reduce((sum, { transferSize }) => sum + transferSize, 0) / loadBytes;
    await page.evaluate(scrollThrough);
    const scrolledBytes = site.bytesSent();
    return { loadBytes, scrolledBytes, mediaShare, png: await steadyScreenshot(page) };
  } finally {
    await context.close();
    site.close();
  }
}

/** Gives `work` a function that makes a first visit to a folder's front page, on one of the screens. */
export async function* withVisitor(work) {
  const browser = await chromium.launch({ executablePath: findBrowser(), args: [LOOPBACK_ONLY] });
  try {
    yield* work((folder, screen) => visitIn(browser, folder, screen));
  } finally {
    await browser.close();
  }
}

/** The mean SSIM of two screenshots' tiles and that of the worst, at full resolution. What only one has counts as 0. */
export async function likenessOf(...pngs) {
  const [sharp, { ssim }] = [fromJampack('sharp'), fromJampack('ssim.js')];
  const raw = (png) =>
    sharp(png, { limitInputPixels: false }).ensureAlpha().raw().toBuffer({ resolveWithObject: true });
  const pictures = await Promise.all(pngs.map(raw));
  const sides = (side) => pictures.map(({ info }) => info[side]);
  const [width, height] = [Math.min(...sides('width')), Math.min(...sides('height'))];
  const tileOf = ({ data, info }, left, top) =>
    Buffer.concat(
      Array.from({ length: TILE }, (_, y) => 4 * ((top + y) * info.width + left)).map((at) =>
        data.subarray(at, at + 4 * TILE),
      ),
    );
  const tiles = [];
  for (let y = 0; y < Math.max(...sides('height')); y += TILE) {
    for (let x = 0; x < Math.max(...sides('width')); x += TILE) {
      const [a, b] = pictures.map((each) => tileOf(each, Math.min(x, width - TILE), Math.min(y, height - TILE)));
      const images = [a, b].map((data) => ({ data, width: TILE, height: TILE }));
      const value = x >= width || y >= height ? 0 : a.equals(b) ? 1 : ssim(...images, { downsample: false }).mssim;
      tiles.push({ value, at: `${x}, ${y}` });
    }
  }
  const [worst] = tiles.toSorted((a, b) => a.value - b.value);
  const mean = tiles.reduce((sum, { value }) => sum + value, 0) / tiles.length;
  return { mean, worst: worst.value, at: worst.value < 1 && worst.at };
}
