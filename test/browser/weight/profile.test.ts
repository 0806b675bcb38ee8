// What the user can do to the extension at chrome://extensions. Each test has a browser of its own.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { launch } from '../../support/browser';
import { js } from '../../support/cases';
import { serve } from '../../support/lab';
import { download } from '../../support/weighing';

let wb;
let site;
beforeEach(async () => {
  site = await serve(({ third }) => ({
    '/': `<script src="/asset?${js}&size=200000"></script><script src="${third}/asset?${js}&size=100000"></script>`,
  }));
  wb = await launch();
});
afterEach(async () => {
  site.close();
  await wb.close();
});
const report = (tabId) => wb.send('weight.report', { tabId });
const codes = async (tabId) => (await report(tabId))?.notices.map(({ code }) => code);

test('a tab that was open before an installation or update says that its count is partial, and counts on', async () => {
  const { page, tabId } = await wb.openTab(site.url);
  await wb.restartExtension();
  await expect.poll(() => codes(tabId)).toEqual(['late']);
  await expect.poll(async () => (await report(tabId)).totals.requests).toBe(3);
  await download(page, '/asset?size=50000&chunked');
  await expect.poll(async () => Math.floor((await report(tabId)).totals.transferBytes / 1000)).toBe(250);
  const view = await wb.openView(tabId);
  await view.getByText('the count is partial').waitFor();
  expect(await view.locator('main').textContent()).not.toContain('unknown size');

  const before = site.bytesSent();
  await Promise.all([page.waitForEvent('load'), view.getByRole('button', { name: 'Reload', exact: true }).click()]);
  await expect
    .poll(() => report(tabId))
    .toMatchObject({ partial: false, totals: { transferBytes: site.bytesSent() - before } });
});

test('with site access limited, live mode says that it is partial and exact mode counts it all', async () => {
  await wb.configure({ hostAccess: 'ON_SPECIFIC_SITES' });
  await wb.manage((id) => chrome.developerPrivate.addHostPermission(id, 'http://localhost/*'));
  const { tabId } = await wb.openTab(site.url);
  await expect.poll(() => codes(tabId)).toEqual(['limited-access']);
  expect((await report(tabId)).partial).toBe(true);
  const before = site.bytesSent();
  const exact = await wb.send('weight.exact', { tabId });
  expect(exact).toMatchObject({ partial: false, totals: { transferBytes: site.bytesSent() - before } });

  const other = await wb.openTab(site.third);
  const view = await wb.openView(other.tabId);
  await view.getByText(/site access/i).waitFor();
});

test('an incognito tab is weighed, and leaves nothing on disk', async () => {
  await wb.restartExtension(() => wb.configure({ incognitoAccess: true }));
  const weighIn = async (incognito, mark) => {
    const create = (options) => chrome.windows.create(options);
    const { tabs } = await wb.control.evaluate(create, { incognito, url: `${site.url}?${mark}` });
    await expect.poll(async () => (await report(tabs[0].id))?.totals.requests).toBe(3);
    return wb.send('weight.exact', { tabId: tabs[0].id });
  };
  const [secret, open] = [crypto.randomUUID(), crypto.randomUUID()];
  expect((await weighIn(true, secret)).totals.transferBytes).toBeGreaterThan(300_000);
  await weighIn(false, open);
  await wb.kill();
  const files = readdirSync(wb.profile, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const holding = (mark) =>
    files.map(({ parentPath, name }) => join(parentPath, name)).filter((path) => readFileSync(path).includes(mark));
  expect(holding(open).some((path) => path.includes('IndexedDB'))).toBe(true);
  expect(holding(secret)).toEqual([]);
});

test('when another extension’s frame blocks the debugger, the cause is named and the live count stays', async () => {
  await wb.close();
  wb = await launch({ extensions: ['test/support/framing-extension'] });
  const { page, tabId } = await wb.openTab(site.url);
  await expect.poll(() => page.title()).toBe('framed');
  await expect(wb.send('weight.exact', { tabId })).rejects.toThrow('Another extension has put a frame');
  expect(await report(tabId)).toMatchObject({ mode: 'live', totals: { transferBytes: site.bytesSent() } });
  expect(await codes(tabId)).toEqual(['exact-failed']);
});
