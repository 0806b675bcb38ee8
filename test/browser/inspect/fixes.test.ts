// Savings are measured by doing the fix, so doing it on the server must save what was said.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { extname, join } from 'node:path';
import { brotliCompressSync, constants } from 'node:zlib';
import { expect, test } from 'vitest';
import { landscape } from '../../../src/cli/demo/picture';
import { encodePng } from '../../../src/cli/demo/png';
import { findingsOf } from '../../../src/core/findings/findings';
import { turnedRight } from '../../support/exif';
import { file, filesIn, findingOf, inspect } from '../../support/inspecting';
import { noise } from '../../support/lab';
import { useWeighing } from '../../support/weighing';

const lab = useWeighing();

const SITE = 'node_modules/startbootstrap-creative/dist';
const TYPES = { '.html': 'text/html', '.css': 'text/css', '.js': 'text/javascript', '.jpg': 'image/jpeg' };
const typeOf = (path) => TYPES[extname(path) || '.html'] ?? 'application/octet-stream';

test('the compression and image fixes save what was predicted for a real site, within 5%', async () => {
  const bodies = new Map();
  for (const name of readdirSync(SITE, { recursive: true })) {
    if (statSync(join(SITE, name)).isFile())
      bodies.set(`/${name.replaceAll('\\', '/')}`, readFileSync(join(SITE, name)));
  }
  // Its fonts and libraries are on other hosts.
  bodies.set('/', String(bodies.get('/index.html')).replace(/<(link|script) [^>]*"https:.*/g, ''));
  const routes = Object.fromEntries(Array.from(bodies, ([path, body]) => [path, file(typeOf(path), body)]));
  const { url } = await lab.site(routes);
  const before = await inspect(lab, url);
  const pathOf = ({ row }) => new URL(row.url).pathname;
  const text = findingOf(before.report, 'uncompressed');
  const images = ['oversized-images', 'image-formats'].flatMap((id) => findingOf(before.report, id)?.savings ?? []);
  expect(images.map(pathOf), 'a CSS background').toContain('/assets/img/bg-masthead.jpg');
  expect([...text.savings, ...images].every(({ measured }) => measured)).toBe(true);

  for (const path of text.savings.map(pathOf)) {
    const body = brotliCompressSync(bodies.get(path), { params: { [constants.BROTLI_PARAM_QUALITY]: 5 } });
    routes[path] = file(typeOf(path), body, { 'content-encoding': 'br' });
  }
  for (const path of images.map(pathOf)) {
    routes[path] = file('image/webp', Buffer.from((await before.ask('inspection.image', path)).bytes));
  }
  const { report: after } = await inspect(lab, url);

  const weightOf = ({ requests }, paths) =>
    requests.reduce((sum, row) => sum + (paths.includes(pathOf({ row })) ? row.transferBytes : 0), 0);
  for (const savings of [text.savings, images]) {
    const paths = savings.map(pathOf);
    const saved = weightOf(before.report, paths) - weightOf(after, paths);
    const predicted = savings.reduce((sum, { bytes }) => sum + bytes, 0);
    expect(saved).toBeGreaterThan(200_000);
    expect(Math.abs(predicted / saved - 1), paths.join()).toBeLessThan(0.05);
  }
  const left = findingsOf(after).ranked.map(({ id }) => id);
  expect(left.filter((id) => /uncompressed|image-formats|oversized/.test(id))).toEqual([]);
});

/** Two frames of one pixel, padded with comments to a size that is worth a look. */
const animation = () => {
  const frame = '21f904000a0000002c0000000001000100000202440100';
  const comments = `21fe${`ff${'61'.repeat(255)}`.repeat(40)}00`;
  return Buffer.from(`47494638396101000100800000000000ffffff${comments}${frame}${frame}3b`, 'hex');
};

test('images are judged in frames, pictures and backgrounds, and each by its largest use', async () => {
  const png = (scene) => file('image/png', landscape(600, 300, scene));
  const transparent = await lab.wb.control.evaluate(async () => {
    const canvas = new OffscreenCanvas(200, 200);
    const pixels = new ImageData(100, 200);
    for (let i = 0; i < pixels.data.length; i++) pixels.data[i] = i % 4 === 3 ? 255 : 120 + (((i * i) % 8191) % 9);
    canvas.getContext('2d').putImageData(pixels, 0, 0);
    return (await (await canvas.convertToBlob()).bytes()).toBase64();
  });
  const box = (name, size) => `<div style="width:50px;height:50px;background:url(/${name}.png) 0 0/${size}"></div>`;
  const { url } = await lab.site(({ third }) => ({
    '/': `<iframe src="${third}/frame"></iframe><picture><source srcset="/picture.png 2x"><img width=50></picture>
      ${box('cover', 'cover')}${box('sprite', 'auto')}<img src=/sprite.png width=50><img src=/shared.png width=50>
      <img src=/clear.png><img src=/moving.gif><img src=/tight.png><img src=/huge.png width=600>
      <div style="height:5000px"></div><img src=/far.png>`,
    '/frame': `<img src=/framed.png width=100><img src="${third.replace('127.0.0.1', 'localhost')}/shared.png">`,
    ...Object.fromEntries(
      ['picture', 'cover', 'sprite', 'shared', 'framed', 'far'].map((name, i) => [`/${name}.png`, png(i)]),
    ),
    '/clear.png': file('image/png', Buffer.from(transparent, 'base64')),
    '/moving.gif': file('image/gif', animation()),
    // Black and white noise takes one bit a pixel as a PNG, and more as a lossy WebP.
    '/tight.png': file(
      'image/png',
      encodePng(200, 200, 'grey', Buffer.from(noise(201 * 200).map((byte, i) => (i % 201 && byte & 1 ? 255 : 0))), 9),
    ),
    '/huge.png': file('image/png', encodePng(30_000, 100, 'grey', Buffer.alloc(30_001 * 100), 1)),
  }));
  const { report, row, ask } = await inspect(lab, url);

  expect(filesIn(report, 'oversized-images')).toEqual(['cover.png', 'framed.png', 'huge.png', 'picture.png']);
  expect(row('cover.png').measured.image.resized).toMatchObject({ width: 200, height: 100 });
  expect(row('picture.png').measured.image).toMatchObject({ width: 600, resized: { width: 100 } });
  expect([...new Set(filesIn(report, 'image-formats'))]).toEqual(['clear.png', 'far.png', 'shared.png', 'sprite.png']);
  expect(filesIn(report, 'eager-images')).toEqual(['far.png']);
  expect(row('moving.gif').skipped.code).toBe('animated');
  expect(row('huge.png').skipped.message).toContain('30,000 × 100 pixels');

  const alphas = await lab.wb.control.evaluate(
    async (bytes) => {
      const context = new OffscreenCanvas(200, 200).getContext('2d');
      context.drawImage(await createImageBitmap(new Blob([bytes])), 0, 0);
      return { left: context.getImageData(10, 10, 1, 1).data[3], right: context.getImageData(190, 10, 1, 1).data[3] };
    },
    (await ask('inspection.image', 'clear.png')).bytes,
  );
  expect(alphas).toEqual({ left: 255, right: 0 });
});

test('the smaller copy of a photo that EXIF turns is upright', async () => {
  const stored = await lab.wb.control.evaluate(async () => {
    const canvas = new OffscreenCanvas(1200, 600);
    const context = canvas.getContext('2d');
    context.fillStyle = 'red';
    context.fillRect(0, 0, 600, 600);
    return (await (await canvas.convertToBlob({ type: 'image/jpeg' })).bytes()).toBase64();
  });
  const { url } = await lab.site({
    '/': '<img src=/turned.jpg width=100>',
    '/turned.jpg': file('image/jpeg', turnedRight(Buffer.from(stored, 'base64'))),
  });
  const { ask } = await inspect(lab, url);
  const seen = await lab.wb.control.evaluate(
    async (bytes) => {
      const bitmap = await createImageBitmap(new Blob([bytes]));
      const context = new OffscreenCanvas(4, 4).getContext('2d');
      context.drawImage(bitmap, 0, 0, 4, 4);
      const isRed = (x, y) => context.getImageData(x, y, 1, 1).data[0] > 128;
      return { ratio: bitmap.height / bitmap.width, red: [isRed(0, 0), isRed(3, 0), isRed(0, 3), isRed(3, 3)] };
    },
    (await ask('inspection.image', 'turned.jpg')).bytes,
  );
  expect(seen).toEqual({ ratio: 2, red: [true, true, false, false] });
});
