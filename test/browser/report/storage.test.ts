import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { launch } from '../../support/browser';
import { buildWithQuota, fillLocalStorage } from '../../support/build-copy';
import { noise, serve } from '../../support/lab';
import { deleteHistory, openReportPage, pickFiles, showReport } from '../../support/report-page';
import { report, row } from '../../support/reports';
import { until } from '../../support/until';

// One profile goes through a full disk and then through an update, with what it saved on the way.
const { folder: extension, editManifest } = buildWithQuota(afterAll);
let wb;
let pinnedRoute;
beforeAll(async () => {
  wb = await launch({ extension });
});
afterAll(() => wb.close());

test('full storage is named, and what was saved before stays', async () => {
  const session = await wb.context.newCDPSession(wb.control);
  await session.send('Storage.overrideQuotaForOrigin', {
    origin: `chrome-extension://${wb.extensionId}`,
    quotaSize: 1_000_000,
  });
  const page = await openReportPage(wb);
  await showReport(page, report([row('/a.png', 2_000_000)]));
  await page.getByRole('button', { name: 'Pin', exact: true }).click();
  await page.getByRole('button', { name: 'Unpin' }).waitFor();
  pinnedRoute = new URL(page.url()).hash;
  const large = report(Array.from({ length: 600 }, (_, i) => row(`/${noise(3000, `${i}`).toString('hex')}`, 1)));
  await pickFiles(page, { 'large.json': JSON.stringify(large) });
  await page.getByText('Cannot import large.json. Storage is full').waitFor();
  await page.getByRole('link', { name: 'History', exact: true }).click();
  await expect.poll(() => page.locator('li strong').allTextContents()).toEqual(['2.00 MB']);
});

test('budgets that full storage refuses stay in the form, and the saved ones stay in force', async () => {
  const page = await openReportPage(wb, '#/budgets');
  const save = () => page.getByRole('button', { name: 'Save' }).click();
  const stored = () => wb.control.evaluate(async () => (await chrome.storage.local.get('budgets')).budgets.value);
  await page.getByRole('button', { name: 'Add a budget' }).click();
  await save();
  await page.getByText('Saved 1 budget').waitFor();
  const before = await stored();
  const free = await fillLocalStorage(wb);
  await page.getByLabel('JavaScript, KiB').fill('200');
  await page.getByText('Saved 1 budget').waitFor({ state: 'detached' });
  await save();
  await page.getByText(/The budgets were not saved.*Free some disk space/).waitFor();
  expect(await stored()).toEqual(before);
  expect(await page.getByText('Not saved yet').count()).toBe(1);
  await free();
  await save();
  await page.getByText('Saved 1 budget').waitFor();
  expect((await stored())[0].resourceSizes.at(-1)).toEqual({ resourceType: 'script', budget: 200 });
});

describe('after an update', () => {
  beforeAll(async () => {
    await wb.kill();
    editManifest((manifest) => ({ ...manifest, version: '99.0.0' }));
    const file = join(wb.profile, 'Default/Preferences');
    const preferences = JSON.parse(readFileSync(file, 'utf8'));
    preferences.extensions.settings = { [wb.extensionId]: { incognito: true } };
    writeFileSync(file, JSON.stringify(preferences));
    wb = await launch({ extension, profile: wb.profile });
  });

  test('the history, its pins and the budgets are there', async () => {
    const page = await openReportPage(wb, pinnedRoute);
    expect(await page.evaluate(() => chrome.runtime.getManifest().version)).toBe('99.0.0');
    await page.getByRole('button', { name: 'Unpin' }).waitFor();
    expect(await page.getByRole('alert').textContent()).toContain('Total: 2.00 MB of 1.64 MB');
    await deleteHistory(page);
  });

  test('an incognito tab can be looked at and compared, and leaves nothing in the history', async () => {
    const site = await serve(() => ({
      '/': '<title>Private</title><script src="/asset?size=50000&type=text/javascript&cache=max-age=999"></script>',
    }));
    onTestFinished(site.close);
    const tabId = await wb.control.evaluate(
      async (url) => (await chrome.windows.create({ incognito: true, url })).tabs[0].id,
      site.url,
    );
    await until(() => wb.control.evaluate(async (id) => (await chrome.tabs.get(id)).status === 'complete', tabId));

    const page = await openReportPage(wb, `#/visits/${tabId}`);
    await page.getByRole('link', { name: /^Before/ }).click();
    await page.getByRole('heading', { name: 'Private' }).waitFor();
    await page.goto(wb.urlOf(`src/report/index.html#/tab/${tabId}`));
    await page.getByRole('button', { name: 'Refresh' }).waitFor();
    expect(await page.getByRole('button', { name: 'Save report' }).count()).toBe(0);
    await expect.poll(() => page.title()).toBe('Report · Weighbridge');
    await page.getByRole('link', { name: 'History', exact: true }).click();
    await page.getByText('No reports yet').waitFor();
  });
});
