import { afterEach, expect, test } from 'vitest';
import { js } from '../../support/cases';
import { useWeighing } from '../../support/weighing';

const lab = useWeighing();
const FILES = { '/': `<script src="/asset?${js}&size=200000&chunked"></script>` };

afterEach(() => lab.wb.control.evaluate(() => chrome.storage.local.remove('settings')));

const registered = () => lab.wb.control.evaluate(() => chrome.scripting.getRegisteredContentScripts());
async function observed(tabId) {
  const func = (id) =>
    chrome.scripting.executeScript({ target: { tabId: id }, func: () => 'timingIsObserved' in globalThis });
  return (await lab.wb.control.evaluate(func, tabId))[0].result;
}
const listening = async () =>
  (await lab.wb.worker()).evaluate(() =>
    [...Object.values(chrome.webRequest), ...Object.values(chrome.webNavigation)].some((each) =>
      each?.hasListeners?.(),
    ),
  );

test('pausing a site stops its count, leaves other sites alone, and resuming gives a partial count', async () => {
  const { site, page, tabId } = await lab.open(FILES);
  const view = await lab.wb.openView(tabId);
  await view.getByRole('button', { name: 'Pause on this site' }).click();
  await view.getByText('Paused').waitFor();
  await expect.poll(async () => (await registered())[0]?.excludeMatches).toEqual(['*://localhost/*']);
  await page.reload();
  expect(await observed(tabId)).toBe(false);
  expect(await lab.report(tabId)).toBeNull();
  await expect.poll(() => lab.badge(tabId)).toBe('');

  const before = site.bytesSent();
  const other = await lab.wb.openTab(site.third);
  await lab.expectTotal(other.tabId, () => site.bytesSent() - before);

  await view.getByRole('button', { name: 'Resume on this site' }).click();
  await view.getByText('the count is partial').waitFor();
  await expect.poll(() => view.locator('#total').textContent()).toBe('≥ 200 kB');
});

test('paused altogether, no listener or content script runs, and exact mode still works', async () => {
  const { site, page, tabId } = await lab.open(FILES);
  const view = await lab.wb.openView(tabId);
  expect(await listening()).toBe(true);
  expect(await observed(tabId)).toBe(true);
  await view.getByRole('button', { name: 'Pause everywhere' }).click();
  await expect.poll(registered).toEqual([]);
  await lab.wb.stopWorker();
  await page.reload();
  expect(await lab.report(tabId)).toBeNull();
  expect(await listening()).toBe(false);
  expect(await observed(tabId)).toBe(false);

  const before = site.bytesSent();
  expect((await lab.exact(tabId)).totals.transferBytes).toBe(site.bytesSent() - before);
  expect(await listening()).toBe(false);
  await expect.poll(() => view.locator('#total').textContent()).toBe('201 kB');
  await page.reload();
  expect(await lab.report(tabId)).toBeNull();

  await view.getByRole('button', { name: 'Resume everywhere' }).click();
  await expect.poll(async () => (await registered()).length).toBe(1);
  const resumed = site.bytesSent();
  await page.reload();
  await lab.expectTotal(tabId, () => site.bytesSent() - resumed);
});

test.each(['on this site', 'everywhere'])('pausing and resuming %s leave an exact result as it was', async (where) => {
  const { tabId } = await lab.open(FILES);
  const { id, totals } = await lab.exact(tabId, { wait: 0 });
  const view = await lab.wb.openView(tabId);
  await view.getByRole('button', { name: `Pause ${where}` }).click();
  await expect.poll(async () => (await registered()).filter((each) => !each.excludeMatches?.length)).toEqual([]);
  await view.getByRole('button', { name: `Resume ${where}` }).click();
  await expect.poll(async () => (await registered()).filter((each) => !each.excludeMatches?.length)).toHaveLength(1);
  await view.reload();
  await view.getByText('exact, cold cache').waitFor();
  expect(await lab.report(tabId)).toMatchObject({ id, totals, partial: false });
});
