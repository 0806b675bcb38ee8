import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { seriousViolations } from '../../support/accessibility';
import { launch } from '../../support/browser';
import { serve } from '../../support/lab';
import { picture } from '../../support/picture';
import { deleteHistory, openReportPage, overflowWhenZoomed, pickFiles, showReport } from '../../support/report-page';
import { report, row, SCRIPT, STARTED_AT } from '../../support/reports';
import { until } from '../../support/until';

const contents = [{ name: 'moment', kind: 'package', bytes: 200_000 }];
const BEFORE = report([
  row('/app.11aa22bb.js', 300_000, { ...SCRIPT, contents }),
  row('/old.png', 50_000),
  row('/same.png', 1000),
]);
const AFTER = report(
  [
    row('/app.33cc44dd.js', 100_000, { ...SCRIPT, contents: [] }),
    row('https://ads.test/new.png', 20_000),
    row('/same.png', 1000),
  ],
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

async function expectAccessible() {
  expect(await seriousViolations(page)).toEqual([]);
  expect(await overflowWhenZoomed(page)).toBe(0);
}

test('a URL’s reports show a trend, and compare by type, owner, package and request', async () => {
  await showReport(page, BEFORE);
  await showReport(page, AFTER);
  await expect
    .poll(() => page.getByRole('figure').getByRole('link').allTextContents())
    .toEqual([expect.stringMatching(/^351 kB/), expect.stringMatching(/^121 kB/)]);
  await page.getByRole('link', { name: 'Compare with previous' }).click();
  await expect.poll(() => page.locator('.verdict .figure').textContent()).toBe('−230 kB');
  expect(await rowsOf('By type')).toEqual([' JavaScript300 kB100 kB−200 kB', ' Images51.0 kB21.0 kB−30.0 kB']);
  expect(await rowsOf('By owner')).toEqual([' shop.example351 kB101 kB−250 kB', ' ads.test–20.0 kB+20.0 kB']);
  expect(await rowsOf('By package')).toEqual(['moment removed200 kB–−200 kB']);
  expect(await rowsOf('Added')).toEqual([expect.stringContaining('new.png')]);
  expect(await rowsOf('Removed')).toEqual([expect.stringContaining('old.png')]);
  expect(await rowsOf('Changed')).toEqual([expect.stringContaining('app.33cc44dd.js was app.11aa22bb.js')]);
  expect(await page.getByRole('status').count()).toBe(0);

  // Deleting one leaves the other.
  const address = page.url();
  await goToHistory();
  await page.getByRole('checkbox').first().check();
  await page.getByRole('button', { name: 'Delete selected' }).click();
  await page.getByRole('dialog').getByRole('button', { name: 'Delete' }).click();
  await expect.poll(() => page.locator('li strong').allTextContents()).toEqual(['351 kB']);
  await page.goto(address);
  await page.getByText('not in the history').waitFor();
  await deleteHistory(page);
});

test('any two can be compared, with a warning when they were measured differently', async () => {
  await pickFiles(page, { 'a.json': JSON.stringify(BEFORE), 'b.json': JSON.stringify({ ...AFTER, mode: 'live' }) });
  await page.getByText('Imported 2 reports').waitFor();
  for (const i of [0, 1]) await page.getByRole('checkbox').nth(i).press('Space');
  await expectAccessible();
  await page.getByRole('link', { name: 'Compare' }).press('Enter');
  await page.getByText('measured in different ways').waitFor();
  expect(await page.locator('.verdict').textContent()).toMatch(/^[+−]230 kBNot like with like · \d different/);
  expect(await page.locator('.verdict, .changes').locator('.lighter, .heavier').count()).toBe(0);
  await expectAccessible();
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

test('one click compares a first visit, whose images are checked, with a repeat visit', async () => {
  const site = await serve(() => ({
    '/': '<img src=/photo width=20><script src="/asset?size=260000&type=text/javascript&cache=max-age=999"></script>',
    '/photo': picture(100),
  }));
  onTestFinished(site.close);
  const { tabId } = await wb.openTab(site.url);
  await (await wb.openView(tabId)).getByRole('button', { name: 'First against repeat visit' }).click();
  const visits = await until(() => wb.context.pages().find((each) => each.url().includes('#/compare/')));
  await visits.getByRole('heading', { name: 'First against repeat visit' }).waitFor();
  expect(await visits.locator('.verdict .figure').textContent()).toMatch(/^−2[69]0 kB$/);
  expect(await wb.debuggerAttached(tabId)).toBe(false);
  await visits.getByRole('link', { name: /^Before/ }).click();
  await visits.locator('.finding').getByText('Images larger than they are shown').waitFor();
  await visits.getByRole('link', { name: 'History', exact: true }).click();
  await expect
    .poll(() => visits.locator('li').allTextContents())
    .toEqual([expect.stringContaining('repeat visit'), expect.stringContaining('first visit')]);
});

/** Starts "First against repeat visit", and waits until the given visit hangs on a script that never comes. */
async function stuckAt(visit) {
  const stuckLoad = visit === 'first' ? 2 : 3;
  let loads = 0;
  const site = await serve(() => ({
    '/': '<script src=/app.js></script>',
    '/app.js': (_, res) => ++loads === stuckLoad || res.writeHead(200, { 'cache-control': 'no-store' }).end(),
  }));
  onTestFinished(site.close);
  const tab = await wb.openTab(site.url);
  const visits = await openReportPage(wb, `#/visits/${tab.tabId}`);
  await until(() => loads === stuckLoad);
  await visits.getByText(`Recording the ${visit} visit`).waitFor();
  return { ...tab, visits, laterLoads: () => loads - stuckLoad };
}

test('Stop in the first visit ends both, and reloading the page starts nothing', async () => {
  const { tabId, visits, laterLoads } = await stuckAt('first');
  expect(await seriousViolations(visits)).toEqual([]);
  await visits.getByRole('button', { name: 'Stop' }).press('Enter');
  await visits.getByText('The recording was stopped, so there is nothing to compare.').waitFor();
  await visits.reload();
  await visits.getByText('This recording has ended').waitFor();
  expect(laterLoads()).toBe(0);
  expect(await wb.debuggerAttached(tabId)).toBe(false);
});

test('stopping the repeat visit from the popup compares nothing', async () => {
  const { tabId, visits } = await stuckAt('repeat');
  const view = await wb.openView(tabId);
  await view.getByRole('button', { name: 'Stop recording' }).click();
  await visits.getByText('The recording was stopped, so there is nothing to compare.').waitFor();
  expect(await wb.debuggerAttached(tabId)).toBe(false);
});

test('closing the tab in the repeat visit compares nothing', async () => {
  const { page, visits } = await stuckAt('repeat');
  await page.close();
  await visits.getByText('The tab was closed, so there is nothing to compare.').waitFor();
});
