import { afterAll, beforeAll, expect, test } from 'vitest';
import { seriousViolations } from '../../support/accessibility';
import { launch } from '../../support/browser';
import { serve } from '../../support/lab';
import { deleteHistory, downloaded, openReportPage, overflowWhenZoomed, pickFiles } from '../../support/report-page';
import { until } from '../../support/until';

const SHOP = ({ third }) => ({
  '/': `<title>Shop</title>
    <script src="/asset?size=200000&type=text/javascript&cache=max-age=31536000"></script>
    <script>
      const urls = ['${third}/asset?size=60000&cors&cache=max-age=31536000', '/asset?size=9000&status=404', '/asset?to=/asset'];
      for (const url of urls) fetch(url).then((response) => response.arrayBuffer());
    </script>`,
  '/bound': `<img src="${third}/asset?size=5000&chunked">`,
});

let wb;
let site;
beforeAll(async () => {
  [wb, site] = await Promise.all([launch(), serve(SHOP)]);
});
afterAll(async () => {
  site.close();
  await wb.close();
});

const pageAt = (route) => until(() => wb.context.pages().find((page) => page.url().includes(route)));
const badgeTitle = (tabId) => wb.control.evaluate((id) => chrome.action.getTitle({ tabId: id }), tabId);
const findings = (view) => view.getByRole('region', { name: 'Findings and budget' });

test('the popup shows the top three findings, and each opens in the report', async () => {
  const { tabId } = await wb.openTab(site.url);
  const popup = await wb.openPopup(tabId);
  await expect
    .poll(() => findings(popup).locator('li .ellipsis').allTextContents())
    .toEqual(['Text sent uncompressed', 'Heavy third parties', 'Bytes spent on errors']);
  expect(await seriousViolations(popup)).toEqual([]);
  // The popup closes as the report's tab opens, which may be before the click has been acknowledged.
  await popup
    .getByRole('button', { name: /Heavy third parties/ })
    .evaluate((button) => void setTimeout(() => button.click()));
  const page = await pageAt(`#/tab/${tabId}`);
  await expect.poll(() => page.locator('.finding[open] summary').textContent()).toContain('Heavy third parties');
});

test('live browsing is kept only when it is saved, and a later save replaces nothing', async () => {
  const { tabId, page: web } = await wb.openTab(site.url);
  const history = await openReportPage(wb);
  await history.getByText('No reports yet').waitFor();
  const view = await wb.openView(tabId);
  await view.getByRole('button', { name: 'Save report' }).click();
  await history.bringToFront();
  await expect.poll(() => history.locator('li').allTextContents()).toEqual([expect.stringContaining('Live')]);
  await web.evaluate(() => fetch('/asset?size=500000').then((response) => response.text().then(() => {})));
  await view.bringToFront();
  await view.getByRole('button', { name: 'Save report' }).click();
  await history.bringToFront();
  await expect.poll(() => history.locator('li').count()).toBe(2);
  await deleteHistory(history);
});

test('one click compares a first visit with a repeat visit', async () => {
  const { tabId } = await wb.openTab(site.url);
  const popup = await wb.openPopup(tabId);
  await popup.getByRole('button', { name: 'First against repeat visit' }).click();
  const page = await pageAt('#/compare/');
  await page.getByRole('heading', { name: 'First against repeat visit' }).waitFor();
  expect(await page.locator('.verdict .figure').textContent()).toBe('−260 kB');
  expect(await wb.debuggerAttached(tabId)).toBe(false);
  await page.getByRole('link', { name: 'History', exact: true }).click();
  await expect
    .poll(() => page.locator('li').allTextContents())
    .toEqual([expect.stringContaining('repeat visit'), expect.stringContaining('first visit')]);
});

test('budgets are imported, edited and exported, and the badge and the popup follow', async () => {
  const { tabId, page: web } = await wb.openTab(site.url);
  await wb.send('weight.exact', { tabId });
  const page = await openReportPage(wb, '#/budgets');
  const timings = [{ metric: 'interactive', budget: 3000 }];
  const file = (kib) => [{ path: '/*', resourceSizes: [{ resourceType: 'total', budget: kib }], timings }];
  await pickFiles(page, { 'budget.json': JSON.stringify(file(100)) }, 'form input[type=file]');
  await expect.poll(() => badgeTitle(tabId)).toContain('over budget');
  const view = await wb.openView(tabId);
  await findings(view)
    .getByText(/total: 26\d(\.\d)? KiB of 100 KiB/)
    .waitFor();

  await page.bringToFront();
  await page.getByLabel('Path').fill('shop');
  await page.getByLabel('Path').press('Enter');
  await page.getByText('Budget 1: path must start with /').waitFor();
  await page.getByLabel('Path').fill('/*');
  await page.getByLabel('Total, KiB').fill('500');
  await page.getByLabel('Total, KiB').press('Enter');
  await expect.poll(() => badgeTitle(tabId)).not.toContain('over budget');
  expect([await seriousViolations(page), await overflowWhenZoomed(page)]).toEqual([[], 0]);
  const { name, text } = await downloaded(wb, () => page.getByRole('button', { name: 'Export budget.json' }).click());
  expect([name, JSON.parse(text)]).toEqual(['budget.json', file(500)]);

  await view.bringToFront();
  await findings(view).getByText('Within budget').waitFor();
  await web.goto(`${site.url}bound`);
  await findings(view).getByText('Budget not known').waitFor();
});
