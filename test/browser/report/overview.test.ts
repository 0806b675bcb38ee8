import { createHash } from 'node:crypto';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { seriousViolations } from '../../support/accessibility';
import { launch } from '../../support/browser';
import { serve } from '../../support/lab';
import { openReportPage, overflowWhenZoomed, showReport } from '../../support/report-page';
import { hostileReport, MARKUP, report, row, SCRIPT } from '../../support/reports';

const SHOP = report([
  row('/', 20_000, { type: 'document', mimeType: 'text/html', encoding: 'br' }),
  row('/app.js', 300_000, { ...SCRIPT, startMs: 100 }),
  row('/hero.png', 200_000, { startMs: 200, sizeSource: 'content-length' }),
  row('https://ads.test/ad.png', 40_000, { startMs: 300, context: 'frame', contextUrl: 'https://ads.test/frame' }),
  row('/logo.png', 0, { startMs: 400, cache: 'hit' }),
  row('/clip.mp4', null, { startMs: 500, type: 'media', minimumBytes: 90_000 }),
  row('/beacon', null, { startMs: 600, type: 'fetch' }),
]);

let wb;
let page;
beforeAll(async () => {
  wb = await launch();
  page = await openReportPage(wb);
});
afterAll(() => wb.close());

const table = () => page.getByRole('grid', { name: 'Requests' });
const names = async () => (await table().locator('tbody td:first-child').allTextContents()).map((name) => name.trim());
const detail = () => page.getByRole('complementary', { name: 'Request detail' });
/** What the table, the treemap, the waterfall and the detail each show as selected. */
const selections = async () => [
  (await table().locator('[aria-selected=true] td').first().textContent()).trim(),
  (await page.getByRole('listbox').getByRole('option', { selected: true }).getAttribute('title')).split(',')[0],
  await page.getByRole('slider').getAttribute('aria-valuetext'),
  await detail().getByRole('heading').first().textContent(),
];
const expectSelected = (name) => expect.poll(selections).toEqual([name, name, name, name]);

test('unknown sizes and lower bounds show as such', async () => {
  await showReport(page, SHOP);
  expect(await page.getByRole('region', { name: 'Overview' }).textContent()).toContain(
    '≥ 650 kB7 requests, 2 of unknown size',
  );
  await expect
    .poll(() => table().locator('tbody td:nth-child(5)').allTextContents())
    .toEqual(['300 kB', '200 kB', '≥ 90.0 kB', '40.0 kB', '20.0 kB', '(cache)', 'unknown']);
});

test('selecting in one view selects in the others', async () => {
  await showReport(page, SHOP);
  await table().getByText('hero.png').click();
  await expectSelected('hero.png');
  expect(await detail().textContent()).toContain('Size fromContent-Length');
  await page.getByRole('option', { name: /ad\.png/ }).click();
  await expectSelected('ad.png');
  await page.getByRole('slider').click({ position: { x: 50, y: 24 } });
  await expectSelected('app.js');
  await page.getByRole('button', { name: 'By owner' }).click();
  await expect
    .poll(() => page.locator('.caption').allTextContents())
    .toEqual(['shop.example ≥ 610 kB', 'ads.test 40.0 kB']);
});

test('each view moves the selection by keyboard', async () => {
  await showReport(page, SHOP);
  await table().press('ArrowDown');
  await expectSelected('app.js');
  await page.getByRole('slider').press('ArrowDown');
  await expectSelected('hero.png');
  await page.getByRole('listbox').press('End');
  await expectSelected('shop.example');
});

test('the table sorts, searches and filters', async () => {
  await showReport(page, SHOP);
  await table().getByRole('button', { name: 'Transferred' }).click();
  await expect.poll(names).toEqual(['logo.png', 'shop.example', 'ad.png', 'clip.mp4', 'hero.png', 'app.js', 'beacon']);
  const FILTERS = [
    ['Type', 'JavaScript', 'app.js'],
    ['Party', 'Third party', 'ad.png'],
    ['Cache', 'From cache', 'logo.png'],
    ['Frame', 'Frame https://ads.test/frame', 'ad.png'],
  ];
  for (const [name, label, only] of FILTERS) {
    await page.getByRole('combobox', { name }).selectOption({ label });
    await expect.poll(names).toEqual([only]);
    await page.getByRole('combobox', { name }).selectOption('');
  }
  await page.getByRole('searchbox').fill('.PNG -ads');
  await expect.poll(names).toEqual(['logo.png', 'hero.png']);
  await page.getByRole('searchbox').fill('nothing like it');
  await page.getByRole('button', { name: 'Clear the filters' }).click();
  await expect.poll(names).toHaveLength(7);
});

test('a finding gives its fix and leads to its requests', async () => {
  await showReport(page, SHOP);
  await page.getByText('Text sent uncompressed').click();
  expect(await page.locator('.finding[open]').textContent()).toContain('estimate~210 kBTurn on Brotli');
  await page.getByRole('button', { name: 'Show 1 request in the table' }).click();
  await expect.poll(names).toEqual(['app.js']);
});

test('a request’s detail runs a stream task on it', async () => {
  const site = await serve(() => ({ '/data.bin': (_request, response) => response.end('abc') }));
  onTestFinished(site.close);
  await showReport(page, report([row(`${site.url}data.bin`, 3, { type: 'other', mimeType: null })]));
  await table().getByText('data.bin').click();
  await detail().getByRole('button', { name: 'Checksum' }).click();
  await expect.poll(() => detail().textContent()).toContain(createHash('sha256').update('abc').digest('hex'));
});

test('the report is accessible, and fits at 200% zoom', async () => {
  await showReport(page, SHOP);
  await page.getByText('Text sent uncompressed').click();
  await table().getByText('app.js').click();
  expect(await seriousViolations(page)).toEqual([]);
  expect(await overflowWhenZoomed(page)).toBe(0);
});

test('20,000 requests are all there, in a page of bounded size', async () => {
  await showReport(
    page,
    report(Array.from({ length: 20_000 }, (_, i) => row(`/${i}.png`, 21_000 - i, { startMs: i }))),
  );
  await table().press('End');
  await expect.poll(async () => (await names()).at(-1)).toBe('19999.png');
  await page.locator('.request-table').evaluate((element) => element.scrollTo(0, 10_000 * 28));
  await expect.poll(names).toContain('10000.png');
  expect(await page.locator('*').count()).toBeLessThan(3000);
});

test('a page’s text stays text', async () => {
  await showReport(page, hostileReport());
  for (let i = 0; i < 5; i++) {
    await table().locator('tbody tr').nth(i).click();
    expect(await page.locator('main').textContent()).not.toMatch(/[\p{Cc}\u202e]/u);
    expect(await page.locator('main img, a:not([href^="#/"])').count()).toBe(0);
  }
  expect(await page.getByRole('heading', { level: 1 }).textContent()).toContain(MARKUP);
  expect(await page.evaluate(() => globalThis.attacked)).toBeUndefined();
});
