import { expect, test } from 'vitest';
import { seriousViolations } from '../../support/accessibility';
import { js } from '../../support/cases';
import { download, useWeighing } from '../../support/weighing';

const lab = useWeighing({ toolbar: true });
const FILES = ({ third }) => ({
  '/': `<script src="/asset?${js}&size=1500000"></script><script src="${third}/asset?${js}&size=500000&chunked"></script>`,
});

test('the real toolbar popup shows a lower bound, and the whole total after one click', async () => {
  const { tabId } = await lab.open(FILES);
  const popup = await lab.wb.openPopup(tabId);
  await expect.poll(() => popup.locator('#total').textContent()).toBe('≥ 1.50 MB');
  await popup.getByText('1 request of unknown size').waitFor();
  await expect.poll(() => lab.badge(tabId)).toBe('1.5');
  const title = await lab.wb.control.evaluate((id) => chrome.action.getTitle({ tabId: id }), tabId);
  expect(title).toBe('Weighbridge: ≥ 1.50 MB, 1 request of unknown size (a script)');

  await popup.getByRole('button', { name: 'Weigh exactly' }).press('Enter');
  await expect.poll(() => popup.locator('#total').textContent()).toBe('2.00 MB');
  await popup.getByRole('button', { name: 'Weigh exactly' }).waitFor();
  expect(await popup.locator('.weight-facts dd').allTextContents()).toEqual(['2.00 MB', '3', '0 B', '25%']);
  await popup.getByText('Lighter than 50% of pages').waitFor();
  await expect.poll(() => lab.badge(tabId)).toBe('2.0');
});

test('the view follows the page as it loads, and lists every request on demand', async () => {
  const { page, tabId } = await lab.open({ '/': '' });
  const view = await lab.wb.openView(tabId);
  await expect.poll(() => view.locator('#total').textContent()).toMatch(/^\d+ B$/);
  for (let i = 1; i <= 7; i++) await download(page, `/asset?size=${i}00000&cache=max-age=60`);
  await download(page, '/asset?size=700000&cache=max-age=60');
  await expect.poll(() => view.locator('#total').textContent()).toBe('2.80 MB');
  await expect.poll(() => view.locator('.weight-facts dd').nth(2).textContent()).toBe('700 kB');
  const rows = view.locator('.heaviest > li');
  expect(await rows.first().textContent()).toContain('size=700000');
  await view.getByRole('button', { name: 'Show more' }).click();
  await expect.poll(() => rows.count()).toBe(9);
});

test('the options give a warm recording that lasts until it is stopped', async () => {
  const { page, tabId } = await lab.open(FILES);
  const view = await lab.wb.openView(tabId);
  await view.getByRole('button', { name: 'Options' }).click();
  await view.getByLabel('Warm cache').check();
  await view.getByLabel('Keep recording').check();
  await Promise.all([page.waitForEvent('load'), view.getByRole('button', { name: 'Weigh exactly' }).click()]);
  await view.getByText('Scroll and click in the page').waitFor();
  await view.getByRole('button', { name: 'Stop recording' }).click();
  await view.getByRole('button', { name: 'Weigh exactly' }).waitFor();
  await view.getByText('exact, warm cache').waitFor();
});

test('a page that Chrome forbids gets a plain explanation', async () => {
  const { tabId } = await lab.wb.openTab('chrome://version');
  const view = await lab.wb.openView(tabId);
  await view.getByText('Chrome does not let extensions work on its own pages').waitFor();
  expect(await seriousViolations(view)).toEqual([]);
});

test('the view passes axe with everything open, and fits the narrowest side panel', async () => {
  const { tabId } = await lab.open(FILES);
  const view = await lab.wb.openView(tabId);
  await view.getByRole('button', { name: 'Options' }).press('Enter');
  await view.getByRole('button', { name: 'Save report' }).waitFor();
  expect(await seriousViolations(view)).toEqual([]);
  const panel = await lab.wb.openPage(`src/popup/panel.html?tab=${tabId}`);
  await panel.setViewportSize({ width: 220, height: 600 });
  await panel.getByRole('button', { name: 'Save report' }).waitFor();
  expect(await panel.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(220);
});
