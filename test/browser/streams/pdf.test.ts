import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { report } from '../../../src/cli/demo/payload-data';
import { noise } from '../../support/lab';
import { jobs, site, startLab, wb } from './lab';
import { lockedPdf } from './locked-pdf';

startLab();

const open = (content, options) => jobs.run('pdf', site.file('wind.pdf', content).url, options);

/** The size of a PNG file, and whether it has the chart's blue and the title's black. */
const look = (path) =>
  wb.control.evaluate(
    async (base64) => {
      const image = await createImageBitmap(new Blob([Uint8Array.fromBase64(base64)]));
      const context = new OffscreenCanvas(image.width, image.height).getContext('2d');
      context.drawImage(image, 0, 0);
      const pixels = new Uint32Array(context.getImageData(0, 0, image.width, image.height).data.buffer);
      const bars = pixels.some((pixel) => ((pixel >> 16) & 255) > 200 && (pixel & 255) < 80);
      return { size: [image.width, image.height], bars, text: pixels.includes(0xff000000) };
    },
    readFileSync(path, 'base64'),
  );

test('pages are counted, drawn with their text, and saved as PNG', async () => {
  const [{ pageCount, pages }] = (await open(await report(), { from: '5', width: '840', png: true })).results;
  expect([pageCount, ...pages.map(({ path }) => basename(path))]).toEqual([6, 'wind page 5.png', 'wind page 6.png']);
  expect(await look(pages[0].path)).toEqual({ size: [840, 1190], bars: true, text: true });
});

test('each page is shown as soon as it is drawn', async () => {
  const { PDFDocument } = await import('pdf-lib');
  const long = await PDFDocument.create();
  for (let i = 0; i < 500; i++) long.addPage();
  const id = await jobs.start('pdf', site.file('a.pdf', await long.save()).url, { pages: '500', width: '2000' });
  const job = await jobs.when(id, ({ views }) => views[0]?.images.length);
  expect([job.state, job.views[0].headline]).toEqual(['running', '500 pages']);
});

test('a locked file asks for its password, and opens with it', async () => {
  const locked = lockedPdf('sesame');
  expect((await open(locked)).error).toContain('Give its Password');
  expect((await open(locked, { password: 'barley' })).error).toContain('password is wrong');
  const job = await open(locked, { password: 'sesame' });
  expect([job.results[0].pageCount, job.spec.options]).toEqual([1, {}]);
});

test('a file that is broken, cut short or empty is named as such', async () => {
  for (const content of [noise(5000), (await report()).subarray(0, 1500), Buffer.alloc(0)]) {
    expect((await open(content)).error).toContain('not a PDF, or it is broken or cut short');
  }
});
