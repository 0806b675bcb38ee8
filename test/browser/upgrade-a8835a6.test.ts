// What the release at a8835a6 left in a browser's profile is all there after an update, and its baseline still compares.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { weighbridge } from '../support/cli';
import { serve } from '../support/lab';
import { chooseExport, downloaded, openReportPage } from '../support/report-page';
import { button } from '../support/scripts';
import { launchAsUpdate } from '../support/update';

const FOLDER = resolve('test/fixtures/release-a8835a6');
const releasedText = (name) => readFileSync(`${FOLDER}/${name}`, 'utf8');
const exported = JSON.parse(releasedText('report.json'));

let wb;
let site;
let storedReports;
beforeAll(async () => {
  site = await serve(() => ({ '/': '' }));
  // Options and budgets belong to a host and its port.
  const port = new RegExp(`(localhost|127\\.0\\.0\\.1):${new URL(exported.url).port}`, 'g');
  const profile = JSON.parse(releasedText('profile.json').replace(port, `$1:${new URL(site.url).port}`));
  storedReports = profile.databases[0].stores.find(({ name }) => name === 'reports').values;
  wb = await launchAsUpdate(profile);
});
afterAll(async () => {
  site.close();
  await wb.close();
});

const exportedJson = async (act) => JSON.parse((await downloaded(wb, act)).text);

test('each report of the history opens with its inspection, steps and pin', async () => {
  const page = await openReportPage(wb, '#/history');
  await expect.poll(() => page.locator('li').getByRole('checkbox').count()).toBe(storedReports.length);
  for (const { formatVersion: _, ...report } of storedReports) {
    await page.goto('about:blank');
    await page.goto(wb.urlOf(`src/report/index.html#/report/${report.id}`));
    await button(page, report.id === exported.id ? 'Unpin' : 'Pin').waitFor();
    expect(await exportedJson(() => chooseExport(page, 'JSON'))).toMatchObject(report);
  }
});

test('an old inspection still gives its findings, and two old reports still compare', async () => {
  const page = await openReportPage(wb, `#/report/${exported.id}`);
  const finding = (title) => page.locator('.finding summary', { hasText: title }).innerText();
  expect(await finding('Text sent uncompressed')).toMatch(/measured\s+195 kB/);
  expect(await finding('Images larger than they are shown')).toContain('172 kB');
  const before = storedReports.find(({ id, steps }) => id !== exported.id && steps.length === exported.steps.length);
  await page.goto(wb.urlOf(`src/report/index.html#/compare/${before.id}/${exported.id}`));
  await expect.poll(() => page.locator('.verdict .figure').textContent()).toMatch(/^\+9\.\d+ kB$/);
});

test('budgets keep their sites and limits', async () => {
  const page = await openReportPage(wb, '#/budgets');
  const shown = [];
  for (const number of [1, 2, 3]) {
    const form = page.getByRole('region', { name: `Budget ${number}` });
    const fields = ['Site', 'Path', 'First-party hosts', 'Total, KiB', 'Total, requests'];
    shown.push(await Promise.all(fields.map((name) => form.getByLabel(name, { exact: true }).inputValue())));
  }
  expect(shown).toEqual([
    [new URL(site.url).host, '/', '', '571', ''],
    ['*.shop.example', '/cart*$', '*.cdn.example', '1600', '40'],
    ['', '/', '', '250.5', ''],
  ]);
});

test('each site has its own options', async () => {
  async function optionsOf(url) {
    const view = await wb.openView((await wb.openTab(url)).tabId);
    await view.getByRole('button', { name: /^Options \(\d\)/ }).click();
    return (role, name) => view.getByRole(role, { name });
  }
  const first = await optionsOf(site.url);
  expect(await first('radio', 'Phone').isChecked()).toBe(true);
  expect(await first('checkbox', /^Find unused code/).isChecked()).toBe(true);
  expect(await first('textbox', /^Block/).inputValue()).toBe('*/ads.js*');
  expect(await first('textbox', /^Wait/).inputValue()).toBe('1');
  const second = await optionsOf(site.third);
  expect(await second('radio', 'Desktop').isChecked()).toBe(true);
  expect(await second('checkbox', /^Warm cache/).isChecked()).toBe(true);
  expect(await second('textbox', /^Viewport/).inputValue()).toBe('390x844@3');
});

test('two old runs compare as they did', async () => {
  const args = ['compare', 'weigh.jsonl', 'grown.jsonl', '--max-growth', '2kB', '--json'];
  const released = releasedText('compare.jsonl').trim().split('\n');
  expect(await weighbridge(args, { cwd: FOLDER })).toMatchObject({
    code: 1,
    lines: released.map((line) => JSON.parse(line)),
  });
});

test('the old baseline and budget pass the folder that they were made from', async () => {
  const step = 'menu=await (await fetch("/menu.json")).text()';
  const checks = ['--baseline', 'weigh.jsonl', '--max-growth', '1kB', '--budget', 'budget.json'];
  const args = ['weigh', 'site', '--inspect', '--step', step, ...checks, '--json'];
  const { code, stderr, lines } = await weighbridge(args, { cwd: FOLDER });
  expect(code, stderr).toBe(0);
  const unchanged = { withinNoise: true, differences: [], byPackage: [], growth: { verdict: 'under' } };
  expect(lines).toMatchObject([{ change: unchanged }, { change: unchanged }]);
  expect(lines[0].change.byStep.map(({ name }) => name)).toEqual(['load', 'menu']);
});
