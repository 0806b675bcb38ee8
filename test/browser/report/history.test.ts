import { afterAll, beforeAll, expect, test } from 'vitest';
import { seriousViolations } from '../../support/accessibility';
import { launch } from '../../support/browser';
import { serve } from '../../support/lab';
import { deleteHistory, openReportPage, overflowWhenZoomed, pickFiles, showReport } from '../../support/report-page';
import { report, row, SCRIPT, STARTED_AT } from '../../support/reports';

const BEFORE = report([row('/app.11aa22bb.js', 300_000, SCRIPT), row('/old.png', 50_000), row('/same.png', 1000)]);
const AFTER = report(
  [row('/app.33cc44dd.js', 100_000, SCRIPT), row('https://ads.test/new.png', 20_000), row('/same.png', 1000)],
  {
    startedAt: STARTED_AT + 60_000,
  },
);

let wb;
let page;
beforeAll(async () => {
  wb = await launch();
  page = await openReportPage(wb);
});
afterAll(() => wb.close());

const goToHistory = () => page.getByRole('link', { name: 'History', exact: true }).click();
const rowsOf = (name) => page.getByRole('region', { name, exact: true }).locator('tbody tr').allTextContents();

test('a URL’s reports show a trend, and compare by type, owner and request', async () => {
  await showReport(page, BEFORE);
  await showReport(page, AFTER);
  await expect
    .poll(() => page.getByRole('figure').getByRole('link').allTextContents())
    .toEqual([expect.stringMatching(/^351 kB/), expect.stringMatching(/^121 kB/)]);
  await page.getByRole('link', { name: 'Compare with previous' }).click();
  await expect.poll(() => page.locator('.verdict .figure').textContent()).toBe('−230 kB');
  expect(await rowsOf('By type')).toEqual([' JavaScript300 kB100 kB−200 kB', ' Images51.0 kB21.0 kB−30.0 kB']);
  expect(await rowsOf('By owner')).toEqual([' shop.example351 kB101 kB−250 kB', ' ads.test–20.0 kB+20.0 kB']);
  expect(await rowsOf('Added')).toEqual([expect.stringContaining('new.png')]);
  expect(await rowsOf('Removed')).toEqual([expect.stringContaining('old.png')]);
  expect(await rowsOf('Changed')).toEqual([expect.stringContaining('app.33cc44dd.js was app.11aa22bb.js')]);
  expect(await page.getByRole('status').count()).toBe(0);
  await deleteHistory(page);
});

test('any two can be compared, with a warning when they were measured differently', async () => {
  await pickFiles(page, { 'a.json': JSON.stringify(BEFORE), 'b.json': JSON.stringify({ ...AFTER, mode: 'live' }) });
  await page.getByText('Imported 2 reports').waitFor();
  for (const i of [0, 1]) await page.getByRole('checkbox').nth(i).press('Space');
  expect([await seriousViolations(page), await overflowWhenZoomed(page)]).toEqual([[], 0]);
  await page.getByRole('link', { name: 'Compare' }).press('Enter');
  await page.getByText('measured in different ways').waitFor();
  expect([await seriousViolations(page), await overflowWhenZoomed(page)]).toEqual([[], 0]);
  await deleteHistory(page);
});

test('a full history drops old reports and says so, but keeps a pinned one', async () => {
  await showReport(page, { ...BEFORE, url: 'https://pinned.example/', title: 'Pinned' });
  await page.getByRole('button', { name: 'Pin', exact: true }).click();
  await page.getByRole('button', { name: 'Unpin' }).waitFor();
  await showReport(page, { ...BEFORE, url: 'https://old.example/', title: 'Old' });
  await pickFiles(page, { 'many.jsonl': `${JSON.stringify(AFTER)}\n`.repeat(500) });
  await page.getByText('dropped 1 older report').waitFor();
  await expect.poll(() => page.getByRole('heading', { level: 2 }).allTextContents()).toEqual(['Shop', 'Pinned']);
  await deleteHistory(page);
});

test('a deleted report is gone, and the others stay', async () => {
  await showReport(page, BEFORE);
  await showReport(page, AFTER);
  const address = page.url();
  await goToHistory();
  await page.getByRole('checkbox').first().check();
  await page.getByRole('button', { name: 'Delete selected' }).click();
  await page.getByRole('dialog').getByRole('button', { name: 'Delete' }).click();
  await expect.poll(() => page.locator('li strong').allTextContents()).toEqual(['351 kB']);
  await page.goto(address);
  await page.getByText('not in the history').waitFor();
});

test('a web page cannot reach the reports', async () => {
  const site = await serve(() => ({ '/': '' }));
  const { page: web } = await wb.openTab(site.url);
  const seen = await web.evaluate(
    async (url) => ({
      page: await fetch(url).then(
        () => 'read',
        () => 'refused',
      ),
      databases: await indexedDB.databases(),
      messaging: typeof globalThis.chrome?.runtime?.sendMessage,
    }),
    page.url(),
  );
  expect(seen).toEqual({ page: 'refused', databases: [], messaging: 'undefined' });
  await web.close();
  site.close();
});
