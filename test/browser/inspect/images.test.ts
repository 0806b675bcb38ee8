// The copies that the real encoders make, as a browser shows them in the fixed page.
import mime from 'mime';
import { expect, test } from 'vitest';
import { landscape } from '../../../src/cli/demo/picture';
import { turnedRight } from '../../support/exif';
import { file } from '../../support/inspecting';
import { useWeighing } from '../../support/weighing';

const lab = useWeighing();

/** Runs in a page. A picture of 800 by 400 whose left half is `colour`, with enough grain to be heavy. */
async function drawPicture([type, colour, colorSpace]) {
  const context = new OffscreenCanvas(800, 400).getContext('2d', { colorSpace });
  context.fillStyle = colour;
  context.fillRect(0, 0, 400, 400);
  const pixels = context.getImageData(0, 0, 800, 400);
  for (let i = 2; i < pixels.data.length; i += 4) pixels.data[i] += ((i * i) % 8191) % 4;
  context.putImageData(pixels, 0, 0);
  return (await (await context.canvas.convertToBlob({ type, quality: 0.99 })).bytes()).toBase64();
}

/** Runs in a page. Each element's box, and the file that each image shows with the colour of two of its corners. */
function readPage() {
  const boxes = Array.from(document.body.querySelectorAll('*'), (element) => {
    const { x, y, width, height } = element.getBoundingClientRect();
    return [x, y, width, height].map(Math.round).join();
  });
  const images = Array.from(document.images, (image) => {
    const context = new OffscreenCanvas(8, 8).getContext('2d', { colorSpace: 'display-p3' });
    if (image.naturalWidth) context.drawImage(image, 0, 0, 8, 8);
    const corners = [...context.getImageData(1, 1, 1, 1).data, ...context.getImageData(6, 1, 1, 1).data];
    return [image.id, { name: image.currentSrc.split('/').at(-1), corners }];
  });
  return { boxes, images: Object.fromEntries(images) };
}

test('a fixed page keeps its layout, orientation, colour and transparency, and its script still swaps a picture', async () => {
  const picture = async (...given) => Buffer.from(await lab.wb.control.evaluate(drawPicture, given), 'base64');
  const routes = {
    '/': `<!doctype html><style>img { max-width: 100% } div { width: 150px } div > img { margin: 7px 0 }</style>
      <img id=turned src=turned.jpg width=60><div><img id=wide src=wide.jpg></div><img id=clear src=clear.png height=70>
      <div><img id=stage src=stage.png></div><img id=damaged src=damaged.png width=20 height=20><p style=height:6000px></p>
      <div><img id=low src=far.png alt="Far down"></div><p>The end</p>
      <script>function next() { document.getElementById('stage').src = ['far', 'png'].join('.') }</script>`,
    '/turned.jpg': file('image/jpeg', turnedRight(await picture('image/jpeg', 'orange', 'srgb'))),
    '/wide.jpg': file('image/jpeg', await picture('image/jpeg', 'color(display-p3 1 0 0)', 'display-p3')),
    '/clear.png': file('image/png', await picture('image/png', 'rgb(0 128 0 / 50%)', 'srgb')),
    '/stage.png': file('image/png', landscape(300, 200, 1)),
    '/far.png': file('image/png', landscape(601, 333, 2)),
    '/damaged.png': file('image/png', landscape(300, 200, 3).subarray(0, 3000)),
  };
  const { page, tabId } = await lab.open(routes);
  const report = await lab.exact(tabId, { inspect: true });
  const before = await page.evaluate(readPage);
  await lab.wb.send('trial.start', { id: report.id, pages: [{ report }] });
  const status = () => lab.wb.send('trial.status', { id: report.id });
  await expect.poll(async () => (await status()).state, { timeout: 110_000 }).not.toBe('running');
  const others = (await status()).trials[0].fixes.filter(({ state }) => state !== 'kept');
  expect(others).toMatchObject([{ url: expect.stringContaining('damaged.png'), state: 'skipped' }]);

  const changed = [];
  for (const { url } of await lab.wb.send('trial.files', { id: report.id })) {
    const bytes = await lab.wb.control.evaluate(
      async (payload) => (await (await chrome.runtime.sendMessage(payload)).value.bytes()).toBase64(),
      { type: 'trial.file', payload: { id: report.id, url } },
    );
    const { pathname } = new URL(url);
    changed.push([pathname, file(mime.getType(pathname) ?? 'text/html', Buffer.from(bytes, 'base64'))]);
  }
  const { page: fixed } = await lab.open({ ...routes, ...Object.fromEntries(changed) });
  await fixed.setViewportSize(await page.evaluate(() => ({ width: innerWidth, height: innerHeight })));
  const after = await fixed.evaluate(readPage);

  expect(after.images.low.name, 'it is put off').toBe('');
  expect(after.boxes).toEqual(before.boxes);
  expect(before.images.wide.corners[1], 'a red that sRGB lacks').toBeLessThan(10);
  for (const id of ['turned', 'wide', 'clear']) {
    const { name, corners } = after.images[id];
    expect(Number(/\.(\d+)w\.\w{8}\.(avif|webp)$/.exec(name)?.[1]), name).toBeLessThan(400);
    const errors = corners.map((value, i) => Math.abs(value - before.images[id].corners[i]));
    expect(Math.max(...errors), `${name} has ${corners}`).toBeLessThan(10);
  }
  await fixed.evaluate(() => next());
  await expect.poll(async () => (await fixed.evaluate(readPage)).images.stage.name).toBe('far.png');
});
