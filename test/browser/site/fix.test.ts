// `weighbridge fix`: the copy that it writes, and what it refuses.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { ssim } from '@blazediff/ssim/ssim';
import { expect, test } from 'vitest';
import { startChromium } from '../../support/browser';
import { weighbridge } from '../../support/cli';
import { contentsOf, HEAD, PHOTO, WORDY } from '../../support/fixed-site';
import { serveFolder } from '../../support/folder';
import { iconFont, TEXT_FONT } from '../../support/fonts';
import { temporaryFolder } from '../../support/temporary-folder';

const CSS = `${WORDY}@font-face{font-family:Text;src:url(text.ttf)}@font-face{font-family:Icons;src:url(icons.woff2)}
  body{margin:0;font:20px Text}i{font:24px Icons}.photo{width:20vw;display:block}`;
const cwd = temporaryFolder({
  'dist/index.html': `${HEAD}<link rel=stylesheet href=a.css><!--  kept  --><img class=photo src=photo.jpg>
    <p>Hello <i>home</i><img src=cut.jpg><div id=later></div>`,
  'dist/a.css': CSS,
  'dist/a.css.gz': gzipSync(CSS),
  'dist/photo.jpg': PHOTO,
  'dist/cut.jpg': Buffer.concat([PHOTO.subarray(0, 4), Buffer.alloc(3000)]),
  'dist/text.ttf': TEXT_FONT,
  'dist/icons.woff2': iconFont(),
  'dist/.well-known/a b#.txt': 'as it was',
  'full/mine.txt': 'mine',
  'taken.FIXES.md': 'mine',
});
const [dist, light] = [join(cwd, 'dist'), join(cwd, 'light')];

/** What a visitor sees once new text and a new icon have come, a script has shown the photo anew, and the window has grown. */
async function laterLook(browser, folder) {
  const [site, page] = [await serveFolder(folder), await browser.newPage()];
  await page.setViewportSize({ width: 1350, height: 940 });
  await page.goto(site.url);
  await page.setViewportSize({ width: 3250, height: 800 });
  await page.evaluate(async () => {
    later.innerHTML = `Ελληνικά łódź <i>settings</i><br><img width=650 src="${document.images[0].src}">`;
    do {
      await Promise.allSettled([document.fonts.ready, ...Array.from(document.images, (image) => image.decode())]);
      for (let i = 0; i < 2; i++) await new Promise(requestAnimationFrame);
    } while (document.fonts.status === 'loading' || [...document.images].some(({ complete }) => !complete));
  });
  const text = await page.locator('#later').screenshot();
  const png = (await page.locator('.photo').screenshot()).toString('base64');
  const photo = await page.evaluate(async (base64) => {
    const context = new OffscreenCanvas(640, 340).getContext('2d');
    context.drawImage(await createImageBitmap(new Blob([Uint8Array.fromBase64(base64)])), 0, 0);
    return new Uint8Array(context.getImageData(0, 0, 640, 340).data).toBase64();
  }, png);
  await page.close();
  site.close();
  return { text, photo: Buffer.from(photo, 'base64') };
}

test('a folder’s copy is whole and lighter, weighs what the trial said, and looks right with what comes later', async () => {
  const source = contentsOf(dist);
  const { code, stderr, lines } = await weighbridge(
    ['fix', 'dist/', '--out', 'light', '--device', 'desktop', '--json'],
    { cwd },
  );
  expect(code, stderr).toBe(0);
  expect(contentsOf(dist)).toEqual(source);
  expect(readdirSync(cwd).sort()).toEqual(['dist', 'full', 'light', 'light.FIXES.md', 'taken.FIXES.md']);

  const copy = contentsOf(light);
  expect(
    Object.keys(source)
      .filter((name) => copy[name] !== source[name])
      .sort(),
  ).toEqual(['a.css', 'a.css.gz', 'index.html']);
  expect(gunzipSync(readFileSync(join(light, 'a.css.gz')))).toEqual(readFileSync(join(light, 'a.css')));
  const withoutImages = (folder) => readFileSync(join(folder, 'index.html'), 'utf8').replace(/<img.*?>/g, '');
  expect(withoutImages(light)).toBe(withoutImages(dist));

  const [{ totals, trial, change }] = lines;
  const states = Object.fromEntries(trial.fixes.map(({ url, state }) => [new URL(url).pathname, state]));
  expect(states).toEqual({
    '/photo.jpg': 'kept',
    '/a.css': 'kept',
    '/text.ttf': 'kept',
    '/icons.woff2': 'kept',
    '/cut.jpg': 'skipped',
  });
  expect(change.afterBytes).toBeLessThan(totals.transferBytes / 3);
  expect(Math.abs(trial.transferBytes / change.afterBytes - 1)).toBeLessThan(0.02);
  expect(readFileSync(join(cwd, 'light.FIXES.md'), 'utf8')).toMatch(/## Left as they are\n\n- `\/cut\.jpg`/);

  const browser = await startChromium({});
  try {
    const [before, after] = [await laterLook(browser.context, dist), await laterLook(browser.context, light)];
    expect(after.text.equals(before.text), 'the later text, icon and picture').toBe(true);
    expect(ssim(before.photo, after.photo, undefined, 640, 340)).toBeGreaterThan(0.95);
  } finally {
    await browser.close();
  }
});

test.each([
  [['dist/'], 'Name a new or empty folder with --out'],
  [['dist/', '--out', 'full'], 'It holds files'],
  [['dist/', '--out', 'dist/light'], 'It lies inside dist/'],
  [['dist/', '--out', 'taken'], 'Its notes would replace taken.FIXES.md'],
  [['dist/', '--out', 'new', '--only', 'images,video'], '--only takes images, fonts, svg, code or lazy, not "video"'],
  [['missing/', '--out', 'new'], 'missing/ is not a folder'],
])('fix %j is refused', async (args, message) => {
  const before = readdirSync(cwd, { recursive: true });
  expect(await weighbridge(['fix', ...args], { cwd })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(message),
  });
  expect(readdirSync(cwd, { recursive: true })).toEqual(before);
});
