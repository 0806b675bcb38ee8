import { afterAll, beforeAll, expect, test } from 'vitest';
import { seriousViolations } from '../support/accessibility';
import { launch } from '../support/browser';
import { serve } from '../support/lab';

let wb;
let site;
beforeAll(async () => {
  [wb, site] = await Promise.all([launch({ toolbar: true }), serve(() => ({ '/': '' }))]);
});
afterAll(async () => {
  site.close();
  await wb.close();
});

test('arrow keys move between the views of the real popup', async () => {
  const { tabId } = await wb.openTab(site.url);
  const popup = await wb.openPopup(tabId);
  await popup.getByRole('tab', { name: 'Weight' }).press('ArrowLeft');
  await expect.poll(() => popup.getByRole('tab', { selected: true }).textContent()).toBe('Streams');
  expect(await seriousViolations(popup)).toEqual([]);
});

test('the debugger stays attached only while a page holds a lease', async () => {
  const { tabId } = await wb.openTab(site.url);
  const view = await wb.openView(tabId);
  await wb.stopWorker();
  await view.evaluate((id) => {
    globalThis.lease = chrome.runtime.connect({ name: `debugger-lease:${id}` });
  }, tabId);
  await expect.poll(() => wb.debuggerAttached(tabId)).toBe(true);
  await view.close();
  await expect.poll(() => wb.debuggerAttached(tabId)).toBe(false);
});

test.each([
  ['Report', () => site.url, /#\/tab\/\d+$/],
  ['History', () => 'chrome://version', /#\/history$/],
])('the bar’s %s button leads to the report page', async (name, url, route) => {
  const view = await wb.openView((await wb.openTab(url())).tabId);
  const opened = wb.context.waitForEvent('page');
  await view.getByRole('button', { name, exact: true }).click();
  await (await opened).waitForURL(route);
});
