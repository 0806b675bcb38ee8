// What release 0.1.0 left in a browser's profile is all there after an update.
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { noise } from '../support/lab';
import { chooseExport, downloaded, openReportPage } from '../support/report-page';
import { button } from '../support/scripts';
import { fileServer, jobsOf, sha256 } from '../support/streams';
import { launchAsUpdate } from '../support/update';

const PROFILE = readFileSync('test/fixtures/release-0.1.0/profile.json', 'utf8');
const { local, databases } = JSON.parse(PROFILE);
const storedReports = databases[0].stores.find(({ name }) => name === 'reports').values;
const ARCHIVE = { url: 'http://localhost:35857/0/archive.bin', content: noise(4000, 'archive'), keptBytes: 1500 };

let wb;
let site;
let archive;
let tabId;
beforeAll(async () => {
  site = await fileServer();
  archive = site.file('archive.bin', ARCHIVE.content);
  wb = await launchAsUpdate(JSON.parse(PROFILE.replace(ARCHIVE.url, archive.url)));
  ({ tabId } = await wb.openTab(site.page().url));
});
afterAll(async () => {
  site.close();
  await wb.close();
});

const exportedJson = async (act) => JSON.parse((await downloaded(wb, act)).text);

test('the history lists every report, and each opens with all its rows and its pin', async () => {
  const page = await openReportPage(wb, '#/history');
  await expect.poll(() => page.locator('li').getByRole('checkbox').count()).toBe(storedReports.length);
  for (const report of storedReports) {
    await page.goto('about:blank');
    await page.goto(wb.urlOf(`src/report/index.html#/report/${report.id}`));
    await button(page, report.visit === 'cold' ? 'Unpin' : 'Pin').waitFor();
    const { formatVersion: _, ...content } = report;
    expect(await exportedJson(() => chooseExport(page, 'JSON'))).toMatchObject(content);
  }
});

test('budgets keep every limit, and judge an old report', async () => {
  const page = await openReportPage(wb, '#/budgets');
  expect(await exportedJson(() => button(page, 'Export budget.json').click())).toMatchObject(local.budgets.value);
  await page.goto(wb.urlOf(`src/report/index.html#/report/${storedReports.find(({ visit }) => visit === 'cold').id}`));
  await expect.poll(() => page.locator('body').textContent()).toContain('154 kB of 102 kB');
});

test('snippets and the unsaved draft are there', async () => {
  const view = await wb.openView(tabId, 'scripts');
  await expect.poll(() => view.getByRole('textbox', { name: 'Code' }).innerText()).toBe('"an unsaved draft"');
  await view.getByRole('button', { name: /^Library/ }).click();
  expect((await exportedJson(() => button(view, 'Export').click())).snippets).toMatchObject(local.snippets.value);
});

test('live mode is still paused, everywhere and on the one site', async () => {
  const view = await wb.openView(tabId);
  await button(view, 'Resume everywhere').click();
  await button(view, 'Resume on this site').waitFor();
});

test('a half-done download is finished from where it stopped', async () => {
  const jobs = jobsOf(wb);
  const [waiting] = await jobs.ask('jobs.list', {});
  expect(waiting).toMatchObject({ state: 'interrupted', keptBytes: ARCHIVE.keptBytes });
  const { error, results } = await jobs.again(waiting.id);
  expect(error).toBeNull();
  const [saved, hashed] = results;
  expect(sha256(readFileSync(saved.path))).toBe(sha256(ARCHIVE.content));
  expect(hashed.sha256).toBe(sha256(ARCHIVE.content));
  expect(archive.requests.map(({ range }) => range)).toEqual([`bytes=${ARCHIVE.keptBytes}-`]);
});
