import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { seriousViolations } from '../../support/accessibility';
import { launch } from '../../support/browser';
import { csvRecords, harSchemaErrors, pdfPages } from '../../support/exported';
import { chooseExport, downloaded, openReportPage, pickFiles, showReport } from '../../support/report-page';
import { entry, har, hostileReport, report, row, SCRIPT } from '../../support/reports';

const SHOP = report([row('/app.js?token=SECRET', 300_000, SCRIPT), row('/clip', null, { minimumBytes: 90_000 })]);
const harOf = (bytes) => har([entry('/', { _transferSize: bytes })]);

let wb;
let page;
beforeAll(async () => {
  wb = await launch();
  page = await openReportPage(wb);
});
afterAll(() => wb.close());

const total = () => page.locator('.headline .figure').textContent();
const exported = (label) => downloaded(wb, () => chooseExport(page, label));

test('the picker takes a gzipped UTF-16 file', async () => {
  await pickFiles(page, { 'site.har.gz': gzipSync(Buffer.from(`\ufeff${harOf(123_000)}`, 'utf16le')) });
  await expect.poll(total).toBe('123 kB');
});

test('a dropped file is imported', async () => {
  const file = join(wb.profile, 'dropped.har');
  writeFileSync(file, harOf(456_000));
  const session = await wb.context.newCDPSession(page);
  for (const type of ['dragEnter', 'dragOver', 'drop']) {
    await session.send('Input.dispatchDragEvent', {
      type,
      x: 400,
      y: 300,
      data: { items: [], files: [file], dragOperationsMask: 1 },
    });
  }
  await expect.poll(total).toBe('456 kB');
});

test('each bad file is named with its cause, and the good ones still import', async () => {
  await pickFiles(page, { 'cut.har': harOf(1).slice(0, 90), 'good.har': harOf(789_000), 'notes.har': 'Dear diary' });
  await expect.poll(total).toBe('789 kB');
  expect(await page.getByRole('alert').allTextContents()).toEqual([
    expect.stringMatching(/cut\.har.*cut short/),
    expect.stringMatching(/notes\.har.*not JSON/),
  ]);
  await page.getByRole('button', { name: 'Export', exact: true }).click();
  expect(await seriousViolations(page, '[role=alert], .menu')).toEqual([]);
  await page.keyboard.press('Escape');
});

test('the page draws its progress while a large file is read', async () => {
  const heavy = entry('/', { _transferSize: 1000, content: { size: 1, text: 'x'.repeat(100_000) } });
  await page.evaluate(() => {
    globalThis.steps = new Set();
    const note = () => globalThis.steps.add(document.querySelector('progress')?.value);
    new MutationObserver(note).observe(document.body, { subtree: true, childList: true, attributes: true });
  });
  const reader = page.waitForEvent('worker');
  await pickFiles(page, { 'large.har': har(Array(300).fill(heavy)) });
  expect((await reader).url(), 'off the page’s own thread').toContain('import.worker');
  await expect.poll(total).toBe('300 kB');
  expect(await page.evaluate(() => globalThis.steps.size)).toBeGreaterThan(5);
});

test.each(['HAR', 'JSON'])('%s holds no credential and imports with the same totals', async (label) => {
  await showReport(page, SHOP);
  const { name, text } = await exported(label);
  expect(text).not.toContain('SECRET');
  if (label === 'HAR') expect(harSchemaErrors(text)).toEqual([]);
  await pickFiles(page, { [name]: text });
  await page.locator('.page-heading').getByText(name).waitFor();
  expect(await page.locator('.headline').textContent()).toContain('≥ 390 kB2 requests, 1 of unknown size');
});

test('CSV and Markdown keep a page’s text as text', async () => {
  await showReport(page, hostileReport());
  const records = csvRecords((await exported('CSV')).text);
  expect(records.map((record) => record.transfer_bytes)).toEqual(['9000', '8000', '7000', '6000', '5000']);
  expect(records[0].file_name).toMatch(/^'=HYPERLINK/);
  const { name, text } = await exported('Markdown');
  expect(name).toMatch(/^shop\.example-[\d-]+\.md$/);
  expect(text).toMatch(/^## Page weight: `<img [^`]*`\n/);
});

test('the PDF has the chart, and draws the text that its fonts lack', async () => {
  await showReport(page, hostileReport());
  const pages = await pdfPages((await exported('PDF')).bytes);
  expect(pages).toEqual([{ text: expect.stringContaining('35.0 kB'), shapes: 1, pictures: 1 }]);
});

test('the summary goes to the clipboard as a picture or as Markdown', async () => {
  await showReport(page, SHOP);
  await chooseExport(page, 'Copy as image');
  await page.getByText('Copied the image').waitFor();
  await wb.cdp.send('Browser.grantPermissions', { permissions: ['clipboardReadWrite', 'clipboardSanitizedWrite'] });
  const picture = await page.evaluate(async () => {
    const [item] = await navigator.clipboard.read();
    const bitmap = await createImageBitmap(await item.getType('image/png'));
    const context = new OffscreenCanvas(bitmap.width, bitmap.height).getContext('2d');
    context.drawImage(bitmap, 0, 0);
    const pixels = new Uint32Array(context.getImageData(0, 0, bitmap.width, bitmap.height).data.buffer);
    return { width: bitmap.width, scriptBar: pixels.filter((pixel) => pixel === 0xff0ca1e8).length };
  });
  expect(picture).toEqual({ width: 1190, scriptBar: 500 * 22 });
  await chooseExport(page, 'Copy as Markdown');
  await page.getByText('Copied the summary').waitFor();
  expect(await page.evaluate(() => navigator.clipboard.readText())).toContain('**≥ 390 kB**');
});
