import { beforeEach, expect, test } from 'vitest';
import { seriousViolations } from '../../support/accessibility';
import { downloaded, openReportPage, overflowWhenZoomed, pickFiles } from '../../support/report-page';
import { jobsOf } from '../../support/streams';
import { until } from '../../support/until';
import { download, useWeighing } from '../../support/weighing';

const lab = useWeighing({ toolbar: true });
const YEAR = 'cache=max-age=31536000';
const script = (size) => `<script src="/asset?size=${size}&type=text/javascript&${YEAR}"></script>`;
const SHOP = ({ third }) => ({
  '/': `<title>Shop</title>${script(200_000)}<script src="${third}/asset?size=60000&type=text/javascript&${YEAR}"></script>
    <script src="/asset?to=/asset"></script>`,
});

beforeEach(() =>
  lab.wb.control.evaluate(async () => {
    await chrome.storage.local.remove('budgets');
    await new Promise((resolve) => indexedDB.deleteDatabase('history').addEventListener('success', resolve));
  }),
);

const reportPages = () => lab.wb.context.pages().filter((page) => page.url().includes('src/report/'));
const pageAt = (route) => until(() => reportPages().find((page) => page.url().includes(route)));
const badgeTitle = (tabId) => lab.wb.control.evaluate((id) => chrome.action.getTitle({ tabId: id }), tabId);
const button = (view, name) => view.getByRole('button', { name });
/** The popup closes as another tab comes forward, which may be before a click has been acknowledged. */
const clickAway = (locator) => locator.evaluate((element) => void setTimeout(() => element.click()));

test('without scrolling the popup shows the total, verdict, change and findings, and they lead to one report tab', async () => {
  const { wb } = lab;
  let extra = '';
  const { tabId, page } = await lab.open((origins) => ({
    '/': (_, res) =>
      res
        .writeHead(200, { 'content-type': 'text/html' })
        .end(`<link rel=icon href=data:,>${SHOP(origins)['/']}${extra}`),
  }));
  await lab.exact(tabId, { wait: 0 });
  const view = await wb.openView(tabId);
  await button(view, 'Set a budget from this page').click();
  await button(view, /^Within budget of \d+ kB/).waitFor();
  await view.close();
  extra = script(90_000);
  await page.bringToFront();
  await lab.exact(tabId, { wait: 0 });

  const popup = await wb.openPopup(tabId);
  const findings = popup.getByRole('region', { name: 'Top findings' });
  await expect.poll(() => popup.locator('.verdict-chip').textContent()).toMatch(/^Over budget by 6\d\.\d kB$/);
  await button(popup, /^\+90\.\d kB since/).waitFor();
  await expect.poll(() => findings.locator('li .ellipsis').allTextContents()).toContain('Heavy third parties');
  expect(await findings.locator('li').count()).toBe(3);
  expect(await findings.evaluate((list) => list.getBoundingClientRect().bottom - innerHeight)).toBeLessThan(0);
  expect(await seriousViolations(popup)).toEqual([]);
  await clickAway(button(popup, /Heavy third parties/));
  const report = await pageAt(`#/tab/${tabId}`);
  await expect.poll(() => report.locator('.finding[open] summary').textContent()).toContain('Heavy third parties');
  await expect.poll(() => report.title()).toBe('Shop · Weighbridge');

  // A later request changes neither the tab that is used nor the way to the comparison.
  const again = await wb.openView(tabId);
  await clickAway(again.locator('.heaviest button').first());
  await until(() => report.url().includes(`#/tab/${tabId}//`));
  await button(again, /^Report$/).evaluate((element) => element.click());
  await until(() => report.url().endsWith(`#/tab/${tabId}`));
  await button(report, 'Pin').waitFor();
  await download(page, '/asset?size=500000');
  await expect.poll(async () => (await lab.report(tabId)).totals.transferBytes).toBeGreaterThan(800_000);
  await button(again, /^Report$/).evaluate((element) => element.click());
  await button(report, 'Save report').waitFor();
  expect(reportPages()).toHaveLength(1);
  await report.getByRole('link', { name: 'Compare with previous' }).click();
  await expect.poll(() => report.locator('.verdict .figure').textContent()).toMatch(/^\+90\.\d kB$/);
});

test('live browsing is kept only when it is saved, and a later save shows as growth', async () => {
  const { tabId, page } = await lab.open({ '/': script(1000) });
  const history = await openReportPage(lab.wb);
  await history.getByText('No reports yet').waitFor();
  const view = await lab.wb.openView(tabId);
  await button(view, 'Save report').click();
  await button(view, 'Saved').waitFor();
  await download(page, '/asset?size=500000');
  await expect.poll(async () => (await lab.report(tabId)).totals.transferBytes).toBeGreaterThan(500_000);
  await view.reload();
  await button(view, 'Save report').click();
  await history.bringToFront();
  await expect
    .poll(() => history.locator('li').allTextContents())
    .toEqual([expect.stringMatching(/Live.*saved again later.*\+500 kB/), expect.stringContaining('Live')]);
});

test('a load that the cache served is judged as a first visit', async () => {
  const { tabId, page, site } = await lab.open({ '/': script(700_000), '/again': script(700_000) });
  const value = [{ resourceSizes: [{ resourceType: 'total', budget: 100 }] }];
  // In the first release's format, which knew no hosts.
  await lab.wb.control.evaluate((budgets) => chrome.storage.local.set({ budgets }), { formatVersion: 1, value });
  await page.goto(`${site.url}again`);
  const view = await lab.wb.openView(tabId);
  await view.getByText(/^Partly from the cache\. A first visit takes about 70\d kB\.$/).waitFor();
  expect(await view.locator('#total').textContent()).toMatch(/^\d+ B$/);
  await button(view, /^Over budget by 59\d kB/).waitFor();
  await view.getByText('Lighter than 75% of pages').waitFor();
  await expect.poll(() => badgeTitle(tabId)).toMatch(/partly from the cache, over budget$/);
});

test('budgets are imported, given a site and exported, and the badge and the popup follow', async () => {
  const { wb } = lab;
  const {
    tabId,
    site,
    page: web,
  } = await lab.open(({ third }) => ({
    '/': script(260_000),
    '/bound': `<img src="${third}/asset?size=5000&chunked">`,
  }));
  const other = await wb.openTab(site.third);
  const page = await openReportPage(wb, '#/budgets');
  const timings = [{ metric: 'interactive', budget: 3000 }];
  const file = (kib) => [{ path: '/*', resourceSizes: [{ resourceType: 'total', budget: kib }], timings }];
  const enter = async (label, text) => {
    await page.getByLabel(label, { exact: true }).fill(text);
    await page.getByLabel(label, { exact: true }).press('Enter');
  };
  await pickFiles(page, { 'budget.json': JSON.stringify(file(100)) }, 'form input[type=file]');
  await expect.poll(() => badgeTitle(other.tabId)).toContain('over budget');

  await enter('Site', 'two hosts');
  await page.getByText('Budget 1: its site must be one host').waitFor();
  await enter('Site', site.url.toUpperCase());
  await expect.poll(() => badgeTitle(other.tabId)).not.toContain('budget');
  expect(await badgeTitle(tabId)).toContain('over budget');
  await enter('Path', 'shop');
  await page.getByText('Budget 1: path must start with /').waitFor();
  await page.getByLabel('Path').fill('/*');
  await enter('Total, KiB', '500');
  await expect.poll(() => badgeTitle(tabId)).toContain('within budget');
  expect(await seriousViolations(page)).toEqual([]);
  expect(await overflowWhenZoomed(page)).toBe(0);
  const { name, text } = await downloaded(wb, () => button(page, 'Export budget.json').click());
  expect(name).toBe('budget.json');
  expect(JSON.parse(text)).toEqual(file(500));

  const view = await wb.openView(tabId);
  await button(view, 'Within budget of 512 kB').waitFor();
  await web.goto(`${site.url}bound`);
  await button(view, 'Budget not known').waitFor();
});

test('the badge shows a download while it is being saved, also after the service worker was stopped', async () => {
  const { tabId, site } = await lab.open({ '/': script(40_000) });
  const jobs = jobsOf(lab.wb);
  const id = await jobs.start('save', `${site.url}asset?size=900000&drip=1000`);
  await expect.poll(() => lab.badge(tabId)).toBe('↓');
  await lab.wb.stopWorker();
  await jobs.halt(id, 'stop');
  await expect.poll(() => lab.badge(tabId)).toMatch(/^4\dk$/);
  expect(await lab.badge(undefined)).toBe('');
});

test('a page that lost its script is neither within budget nor lighter, and a budget can name a step', async () => {
  const { wb } = lab;
  let isUp = true;
  const { tabId, page } = await lab.open(() => ({
    '/': '<script src=/app.js></script>',
    '/app.js': (request, response) => (isUp ? response.end(`//${'x'.repeat(90_000)}`) : request.socket.destroy()),
  }));
  await lab.exact(tabId, { wait: 0 });
  const editor = await openReportPage(wb, '#/budgets');
  await button(editor, 'Add a budget').click();
  await editor.getByLabel('Step').fill('load');
  await button(editor, 'Save').click();
  await editor.getByText('Saved 1 budget').waitFor();
  expect(await wb.control.evaluate(() => chrome.storage.local.get('budgets').then(JSON.stringify))).toContain(
    '"step":"load"',
  );
  await editor.close();

  isUp = false;
  await page.bringToFront();
  await lab.exact(tabId, { wait: 0 });
  const view = await wb.openView(tabId);
  await button(view, 'Budget not known').waitFor();
  await view.getByText(/1 request failed.*\/app\.js/).waitFor();
  await button(view, /^Looks broken since/).waitFor();
  expect(await view.getByRole('region', { name: 'Among other pages' }).count()).toBe(0);
  await clickAway(button(view, /^Looks broken since/));
  const comparison = await pageAt('#/compare');
  await comparison.getByText(/The page looks broken: \/app\.js now fails/).waitFor();
  expect(await comparison.locator('.lighter').count()).toBe(0);
});
