import { createHash } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { withStepTotals } from '../../../src/core/report/steps';
import { seriousViolations } from '../../support/accessibility';
import { launch } from '../../support/browser';
import { serve } from '../../support/lab';
import { openReportPage, overflowWhenZoomed, showReport } from '../../support/report-page';
import { hostileReport, MARKUP, PAGE, report, row, SCRIPT } from '../../support/reports';

const askedBy = (path, line = 1) => ({ initiator: { type: 'script', url: new URL(path, PAGE).href, line } });
const ROWS = [
  row('/', 20_000, { type: 'document', mimeType: 'text/html', encoding: 'br' }),
  row('/app.js', 300_000, { ...SCRIPT, startMs: 100, ...askedBy('/') }),
  row('/hero.png', 200_000, { startMs: 200, sizeSource: 'content-length', ...askedBy('/') }),
  row('https://ads.test/ad.png', 40_000, {
    startMs: 300,
    context: 'frame',
    contextUrl: 'https://ads.test/frame',
    ...askedBy('/app.js', 12),
  }),
  row('/logo.png', 0, { startMs: 400, cache: 'hit' }),
  row('/clip.mp4', null, { startMs: 500, type: 'media', minimumBytes: 90_000 }),
  row('/beacon', null, { startMs: 60_000, type: 'fetch', step: 'checkout' }),
];
const STEPS = [
  { name: 'load', startMs: 0 },
  { name: 'checkout', startMs: 60_000 },
];
const SHOP = report(ROWS, { steps: withStepTotals(STEPS, ROWS) });

let wb;
let page;
beforeAll(async () => {
  wb = await launch();
  page = await openReportPage(wb);
});
afterAll(() => wb.close());

const grid = () => page.locator('.request-grid table');
const column = async (nth) =>
  (await grid().locator(`tbody td:nth-child(${nth})`).allTextContents()).map((text) => text.trim());
const names = () => column(1);
const tab = (name) => page.getByRole('tab', { name });
const treemap = () => page.getByRole('listbox', { name: 'Treemap' });
const detail = () => page.getByRole('complementary', { name: 'Request detail' });

async function expectSelected(name) {
  await expect.poll(async () => (await detail().locator('h3').first().textContent()).trim()).toBe(name);
  expect(await grid().locator('[aria-selected=true] td').first().textContent(), 'in the list').toContain(name);
  await expect
    .poll(() => treemap().locator('[aria-selected=true]').getAttribute('title'), { message: 'in the treemap' })
    .toContain(name);
}

describe('a shop’s report', () => {
  let route;
  beforeAll(async () => {
    await showReport(page, SHOP);
    route = new URL(page.url()).hash;
  });
  /** The view starts afresh whenever the route changes, which is much quicker than importing again. */
  async function open(place = '') {
    for (const hash of ['#/budgets', route + place]) {
      await page.evaluate(async (next) => {
        location.hash = next;
        await new Promise((resolve) => addEventListener('hashchange', resolve, { once: true }));
      }, hash);
    }
    await treemap().waitFor();
  }

  test('unknown sizes and lower bounds show as such, and the load stands apart from its steps', async () => {
    const overview = await page.getByRole('region', { name: 'Overview' }).textContent();
    expect(overview).toMatch(/^≥ 650 kB then .* in 1 step/);
    expect(overview).toContain('7 requests, 2 of unknown size (a video and a fetch)');
    expect(overview).toContain('checkout 1 requestunknown');
    await expect
      .poll(() => column(5))
      .toEqual(['300 kB', '200 kB', '≥ 90.0 kB', '40.0 kB', '20.0 kB', '(cache)', 'unknown']);
  });

  test('selecting in one view, by pointer or by keyboard, selects in the others', async () => {
    await grid().press('ArrowDown');
    await expectSelected('app.js');
    await grid().getByText('hero.png').click();
    await expectSelected('hero.png');
    expect(await detail().textContent()).toContain('Size fromContent-Length');
    await treemap()
      .getByRole('option', { name: /ad\.png/ })
      .click();
    await expectSelected('ad.png');
    await tab('Waterfall').click();
    await grid().press('ArrowUp');
    await expectSelected('hero.png');
    await treemap().press('End');
    await expectSelected('shop.example');
    await treemap()
      .getByRole('option', { name: /^Images/ })
      .click();
    await expect.poll(() => treemap().getByRole('option').count(), { message: 'zoomed in on the images' }).toBe(2);
    await grid().getByText('app.js').click();
    await expectSelected('app.js');
    await page.getByRole('button', { name: 'By owner' }).click();
    await expect
      .poll(() => page.locator('.caption').allTextContents())
      .toEqual(['shop.example ≥ 610 kB', 'ads.test 40.0 kB']);
    await grid().press('Escape');
    await detail().waitFor({ state: 'detached' });
  });

  test('the table sorts, and the filters apply to it, the treemap and the waterfall', async () => {
    await open();
    await grid().getByRole('button', { name: 'Transferred' }).click();
    await expect
      .poll(names)
      .toEqual(['logo.png', 'shop.example', 'ad.png', 'clip.mp4', 'hero.png', 'app.js', 'beacon']);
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
    const filter = page.getByRole('searchbox', { name: 'Filter requests' });
    await filter.fill('.PNG -ads');
    await expect.poll(names).toEqual(['logo.png', 'hero.png']);
    await filter.fill('nothing like it');
    await page.getByRole('button', { name: 'Clear the filters' }).click();
    await expect.poll(names).toHaveLength(7);
    await tab('Waterfall').click();
    await page.getByRole('combobox', { name: 'Step' }).selectOption('checkout');
    await expect.poll(names).toEqual(['beacon']);
    expect(await page.locator('.plot').textContent()).toContain('No bytes are known');
  });

  test('the waterfall closes up a minute’s pause, and zooms', async () => {
    await open();
    await tab('Waterfall').click();
    const barWidth = async () => (await page.locator('.bar').nth(1).boundingBox()).width;
    // To scale, 30 ms of a minute would be under one pixel.
    await expect.poll(barWidth).toBeGreaterThan(40);
    const fitted = await barWidth();
    expect(await page.locator('.gap').getAttribute('title')).toBe('59.5 s with no requests');
    await page.getByRole('button', { name: 'Zoom in' }).click();
    await expect.poll(barWidth).toBeCloseTo(2 * fitted, 0);
  });

  test('a request is charged for what it brought in, and its detail gives the chain to it', async () => {
    await open();
    await tab('Who asked').click();
    expect(
      await grid()
        .getByRole('row', { name: /app\.js/ })
        .textContent(),
    ).toContain('300 kB340 kB');
    await grid().getByText('ad.png').click();
    await tab('Requested by').click();
    expect(await detail().getByRole('listitem').allTextContents()).toEqual([
      ' shop.example20.0 kB',
      ' app.jsby script on line 1300 kB',
      ' ad.pngby script on line 1240.0 kB',
    ]);
    await grid().press('ArrowLeft');
    await expectSelected('app.js');
    expect(await detail().textContent()).toContain('It brought in 340 kB');
    await grid().press('ArrowLeft');
    await expect.poll(names).not.toContain('ad.png');
  });

  test('a link opens a finding, which gives its fix and leads to its requests', async () => {
    await open('/uncompressed');
    expect(await page.locator('.finding[open]').textContent()).toMatch(/estimate~210 kB.*Turn on Brotli/);
    await page.getByRole('button', { name: 'Show 1 request in the table' }).click();
    await expect.poll(names).toEqual(['app.js']);
  });

  test('a link opens a request, whose detail says what a stored report lacks', async () => {
    await open('//2');
    await expectSelected('app.js');
    expect(await detail().evaluate((aside) => aside.getBoundingClientRect().bottom <= innerHeight)).toBe(true);
    await tab('Headers').click();
    await detail().getByText('Only a selection of the response headers was kept').waitFor();
    await tab('Preview').click();
    await detail().getByText('A report keeps only figures').waitFor();
  });

  test('the report is accessible, and fits at 200% zoom', async () => {
    await open('/uncompressed/2');
    expect(await seriousViolations(page)).toEqual([]);
    expect(await overflowWhenZoomed(page)).toBe(0);
    for (const [list, panel] of [
      ['Waterfall', 'Requested by'],
      ['Who asked', 'Contents'],
    ]) {
      await tab(list).click();
      await tab(panel).click();
      expect(await seriousViolations(page, '.split'), list).toEqual([]);
    }
  });
});

test('a request’s detail runs a stream task on it', async () => {
  const site = await serve(() => ({ '/data.bin': (_request, response) => response.end('abc') }));
  onTestFinished(site.close);
  await showReport(page, report([row(`${site.url}data.bin`, 3, { type: 'other', mimeType: null })]));
  await grid().getByText('data.bin').click();
  await detail().getByRole('button', { name: 'Checksum' }).click();
  await expect.poll(() => detail().textContent()).toContain(createHash('sha256').update('abc').digest('hex'));
});

test('a report too large to draw at once has all its requests and findings, in a page of bounded size', async () => {
  await showReport(
    page,
    report(Array.from({ length: 2500 }, (_, i) => row(`/${i}.png`, 21_000 - i, { ...SCRIPT, startMs: i }))),
  );
  await grid().press('End');
  await expect.poll(async () => (await names()).at(-1)).toBe('2499.png');
  await page.locator('.request-table').evaluate((element) => element.scrollTo(0, element.scrollHeight / 2));
  await expect.poll(names).toContain('1250.png');
  await page.locator('.finding').getByText('Text sent uncompressed').click();
  expect(await page.locator('.finding[open]').textContent()).toMatch(/ *0\.png.*Show 2,500 requests/);
  expect(await page.locator('*').count()).toBeLessThan(3000);
});

test('a page’s text stays text', async () => {
  await showReport(page, hostileReport());
  for (let i = 0; i < 5; i++) {
    await grid().press('ArrowDown');
    expect(await page.locator('main').textContent()).not.toMatch(/[\p{Cc}\u202e]/u);
    expect(await page.locator('main img, a:not([href^="#/"])').count()).toBe(0);
  }
  await grid().press('Home');
  await tab('Headers').click();
  await expect.poll(() => detail().textContent()).toContain(`etag${MARKUP}`);
  expect(await page.getByRole('heading', { level: 1 }).textContent()).toContain(MARKUP);
  expect(await page.evaluate(() => globalThis.attacked)).toBeUndefined();
});
