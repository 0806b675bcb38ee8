import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { seriousViolations } from '../../support/accessibility';
import { launch } from '../../support/browser';
import { weighbridge } from '../../support/cli';
import { chooseExport, downloaded, openReportPage, overflowWhenZoomed, showReport } from '../../support/report-page';
import { hostileReport, MARKUP, PAGE, report, row, SCRIPT } from '../../support/reports';

const contents = (lodash) => [
  { name: 'react', kind: 'package', bytes: 400_000, children: [{ name: 'index.js', kind: 'file', bytes: 400_000 }] },
  ...(lodash ? [{ name: 'lodash', kind: 'package', bytes: 70_000, wireBytes: 25_000 }] : []),
];
const pageOf = (path, lodash) =>
  report(
    [
      row(path, 2000, { type: 'document' }),
      row('/app.js?token=SECRET', lodash ? 325_000 : 300_000, { ...SCRIPT, contents: contents(lodash) }),
    ],
    { url: new URL(path, PAGE).href, title: path },
  );

let wb;
let page;
let reader;
const trouble = [];
beforeAll(async () => {
  wb = await launch({ network: true });
  [page, reader] = await Promise.all([openReportPage(wb), wb.context.newPage()]);
  await reader.setViewportSize({ width: 1350, height: 850 });
  const session = await wb.context.newCDPSession(reader);
  await session.send('Network.enable');
  await session.send('Network.emulateNetworkConditions', {
    offline: true,
    latency: 0,
    downloadThroughput: -1,
    uploadThroughput: -1,
  });
  reader.on('request', (request) => request.isNavigationRequest() || trouble.push(request.url()));
  reader.on('pageerror', (error) => trouble.push(error.message));
  reader.on('console', (message) => trouble.push(message.text()));
});
afterEach(() => expect(trouble.splice(0), 'requests and errors of the exported file').toEqual([]));
afterAll(() => wb.close());

function saved(name, text) {
  writeFileSync(join(wb.profile, name), text);
  return join(wb.profile, name);
}
async function read(file) {
  expect(readFileSync(file, 'utf8')).not.toContain('SECRET');
  expect(readFileSync(file, 'utf8')).toMatch(/^preact \d.*\(MIT\)\n\n.*MIT License/m);
  await reader.goto(pathToFileURL(file).href);
  expect(await reader.evaluate(() => navigator.onLine)).toBe(false);
}
async function readExport() {
  await page.bringToFront();
  const { name, text } = await downloaded(wb, () => chooseExport(page, 'HTML'));
  await reader.bringToFront();
  await read(saved(name, text));
}

test('a report’s file opens offline, and a page’s text stays text in it', async () => {
  const breakOut = '</title></script><!--<script>globalThis.attacked=1</script>';
  await showReport(page, { ...hostileReport(), title: breakOut });
  await readExport();
  expect(await reader.getByRole('heading', { level: 1 }).textContent()).toBe(breakOut);
  await reader.getByRole('grid').press('ArrowDown');
  await reader.getByRole('tab', { name: 'Headers' }).click();
  expect(await reader.getByRole('complementary').textContent()).toContain(`etag${MARKUP}`);
  expect(await reader.locator('img, a:not([href^="#/"])').count()).toBe(0);
  expect(await reader.evaluate(() => globalThis.attacked)).toBeUndefined();
});

test('a comparison of any two reports exports as HTML and as Markdown', async () => {
  await page.bringToFront();
  const ids = [];
  for (const each of [pageOf('/old', false), pageOf('/new', true)]) {
    await showReport(page, each);
    ids.push(page.url().split('/').at(-1));
  }
  await page.evaluate((route) => location.assign(route), `#/compare/${ids.join('/')}`);
  await page.getByRole('heading', { name: 'Comparison' }).waitFor();
  const markdown = await downloaded(wb, () => chooseExport(page, 'Markdown'));
  expect(markdown.text).toContain('`lodash`');
  expect(markdown.text).not.toContain('SECRET');
  await readExport();
  expect(await reader.locator('.figure').textContent()).toBe('+25.0 kB');
  await reader.getByRole('link', { name: /^Before/ }).click();
  await expect.poll(() => reader.locator('.figure').textContent()).toBe('302 kB');
});

test('the command’s file leads from the verdict on a site to a page, and to a package in it', async () => {
  const lines = (name, reports) => saved(name, reports.map((each) => JSON.stringify(each)).join('\n'));
  const before = lines('before.jsonl', [pageOf('/', false), pageOf('/cart', false), pageOf('/gone', false)]);
  const after = lines('after.jsonl', [pageOf('/', false), pageOf('/cart', true)]);
  const file = join(wb.profile, 'site.html');
  const { code } = await weighbridge(['compare', before, after, '--max-growth', '10kB', '--html', file]);
  expect(code).toBe(1);
  await read(file);
  const section = (name) => reader.getByRole('region', { name });
  expect(await reader.getByRole('alert').textContent()).toContain('1 of 2 pages grew by more than 10.0 kB');
  expect(await section('Missing pages').textContent()).toContain('/gone');
  expect(await section('Shared files').textContent()).toContain('/app.js');
  expect(await seriousViolations(reader)).toEqual([]);
  expect(await overflowWhenZoomed(reader)).toBe(0);

  await section('Pages that changed').getByRole('link', { name: '/cart' }).click();
  expect(await section('By package').textContent()).toContain('lodash');
  await reader.getByRole('link', { name: /^After/ }).click();
  expect(await section('Findings').textContent()).toContain('Text sent uncompressed');
  await reader.getByRole('option', { name: /^app\.js/ }).click();
  expect(await reader.getByRole('table', { name: 'Contents' }).textContent()).toMatch(/lodash *70\.0 kB25\.0 kB/);
  await reader.getByRole('option', { name: /^index\.js/ }).click();
  await expect
    .poll(() => reader.getByRole('navigation', { name: 'Treemap level' }).getByRole('button').last().textContent())
    .toBe('react');
});
