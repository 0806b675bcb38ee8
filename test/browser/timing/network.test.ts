// A busy machine only makes a load slower, so these tests hold times to what the link allows at best.
import { expect, test } from 'vitest';
import { seriousViolations } from '../../support/accessibility';
import { weighbridge } from '../../support/cli';
import { picture } from '../../support/picture';
import { openReportPage } from '../../support/report-page';
import { rowsFor, useWeighing } from '../../support/weighing';

const lab = useWeighing();
const READ = (name) => `fetch('/asset?size=1000&${name}').then((response) => response.arrayBuffer())`;
const html = (text) => (_, response) => response.writeHead(200, { 'content-type': 'text/html' }).end(text);

test('the link slows every frame and worker, bytes stay exact, and the tab is quick again afterwards', async () => {
  const site = await lab.site(({ third }) => ({
    '/hero.bmp': picture(300),
    '/': html(`<!doctype html><link rel=icon href=data:,><link rel=stylesheet href="/asset?size=40000&type=text/css">
      <h1>Shop</h1><img id=hero src=/hero.bmp><iframe src=${third}/frame></iframe>
      <script>new Worker('/worker.js'); navigator.serviceWorker.register('/sw.js')</script>`),
    '/frame': `<script>${READ('frame')}</script>`,
    '/worker.js': READ('worker'),
    '/sw.js': `oninstall = (event) => event.waitUntil(${READ('sw')})`,
  }));
  const { page, tabId } = await lab.wb.openTab();
  const report = await lab.exact(tabId, { url: site.url, network: '2Mbps,400ms' });
  expect(report).toMatchObject({ partial: false, conditions: { network: '2Mbps,400ms' } });
  expect(report.totals.transferBytes).toBe(site.bytesSent());
  for (const name of ['frame', 'worker', 'sw'])
    expect(rowsFor(report, `&${name}`)[0].durationMs, name).toBeGreaterThan(390);

  const hero = rowsFor(report, 'hero')[0];
  expect(report.timing).toMatchObject({ runs: 1, lcpElement: 'img#hero', lcpUrl: hero.url });
  expect(report.timing.fcpMs).toBeGreaterThan(800);
  expect(report.timing.lcpMs).toBeGreaterThan(800 + hero.transferBytes / 250);
  expect(report.timing.loadMs).toBe(
    await page.evaluate(() => Math.round(performance.getEntriesByType('navigation')[0].loadEventStart)),
  );
  expect(report.requests.filter((row) => row.renderBlocking).map(({ type }) => type)).toEqual(['stylesheet']);
  // This would take the link two minutes.
  expect(await page.evaluate(async () => (await (await fetch('/asset?size=30000000')).blob()).size)).toBe(30_000_000);

  const view = await openReportPage(lab.wb, `#/report/${report.id}`);
  await view.getByText('The largest paint is img#hero, from hero.bmp.').waitFor();
  await view.getByRole('tab', { name: 'Waterfall' }).click();
  await expect
    .poll(() => view.locator('.waterfall .tag').allTextContents())
    .toEqual(expect.arrayContaining(['blocks rendering', 'largest paint']));
  expect(await view.locator('.waterfall .moment').count()).toBe(3);
  expect(await seriousViolations(view)).toEqual([]);
});

test('live mode shows the times that the page saw, and the popup times several loads on a link', async () => {
  let loads = 0;
  const { page, tabId } = await lab.open({
    '/': '<script src=/count.js></script>',
    '/count.js': (_, response) => response.end(`${loads++}`),
  });
  const paint = () => page.evaluate(() => performance.getEntriesByName('first-contentful-paint')[0]?.startTime);
  await expect.poll(paint).toBeDefined();
  expect((await lab.report(tabId)).timing).toBeUndefined();
  const popup = await lab.wb.openView(tabId);
  await popup.locator('.times').getByText('Largest paint').waitFor();
  expect((await lab.report(tabId)).timing.fcpMs).toBe(Math.round(await paint()));

  await popup.getByRole('button', { name: 'Options' }).click();
  await popup.getByRole('combobox', { name: /Network/ }).selectOption('Slow 4G');
  await popup.getByRole('textbox', { name: /Runs/ }).fill('2');
  await popup.getByRole('button', { name: 'Weigh exactly' }).click();
  await expect.poll(async () => (await lab.report(tabId)).timing?.runs, { timeout: 60_000 }).toBe(2);
  const { timing, conditions } = await lab.report(tabId);
  expect([loads, conditions.network]).toEqual([3, 'slow-4g']);
  expect(timing.ranges.loadMs[0]).toBeGreaterThan(300);
});

test('the command makes each run a first visit, one at a time, and gives the bytes of one', async () => {
  const cookies = [];
  const site = await lab.site({
    '/': '<script src=/seen.js></script>',
    '/seen.js': ({ headers }, response) => response.end(`document.cookie = 'seen=${cookies.push(headers.cookie)}'`),
  });
  const { lines, stderr } = await weighbridge([
    'weigh',
    site.url,
    '--network',
    'Slow-4G',
    '--runs',
    '3',
    '--jobs',
    '2',
    '--json',
  ]);
  const [{ timing, totals }] = lines;
  expect(cookies).toEqual([undefined, undefined, undefined]);
  expect(totals.transferBytes).toBe(site.bytesSent() / 3);
  expect(timing.runs).toBe(3);
  const [least, most] = timing.ranges.loadMs;
  expect([300, least, timing.loadMs, most]).toEqual([300, least, timing.loadMs, most].sort((a, b) => a - b));
  expect(stderr).toContain('one at a time');
});
