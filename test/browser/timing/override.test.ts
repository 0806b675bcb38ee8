import { readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { build } from 'vite';
import { expect, onTestFinished, test } from 'vitest';
import { weighbridge } from '../../support/cli';
import { serveFolder } from '../../support/folder';
import { comment } from '../../support/lab';
import { openReportPage } from '../../support/report-page';
import { temporaryFolder, writeFiles } from '../../support/temporary-folder';
import { rowsFor, useWeighing } from '../../support/weighing';

const lab = useWeighing();
const folder = temporaryFolder();
const DATES = {
  moment: "import moment from 'moment'; export const day = (date) => moment(date).format('YYYY-MM-DD')",
  intl: "export const day = (date) => new Intl.DateTimeFormat('sv').format(date)",
};

/** A Vite app whose lazy chunk imports from its entry, as most do. */
async function buildApp(dates) {
  const root = join(folder, dates);
  const files = {
    'index.html': '<!doctype html><link rel=icon href=data:,><h1>Orders</h1><script type=module src=/main.js></script>',
    'main.js':
      "import $ from 'jquery'; import { day } from './day.js'; $('h1').append(day(0)); import('./late.js').then(({ show }) => show())",
    'late.js': "import { day } from './day.js'; export const show = () => { document.title = day(86400000 * 1.5) }",
    'day.js': DATES[dates],
  };
  writeFiles(root, files);
  symlinkSync(resolve('node_modules'), join(root, 'node_modules'), 'junction');
  await build({ root, configFile: false, logLevel: 'silent' });
  const site = await serveFolder(join(root, 'dist'));
  onTestFinished(site.close);
  return { site, assets: join(root, 'dist/assets') };
}

test('replacing moment through an override saves what deploying the change does', async () => {
  const [live, next] = [await buildApp('moment'), await buildApp('intl')];
  expect(readdirSync(live.assets).filter((name) => readdirSync(next.assets).includes(name))).toEqual([]);
  const real = await weighbridge(['weigh', live.site.url, next.site.url, '--json']);
  const deployedSaving = live.site.bytesSent() - next.site.bytesSent();
  expect(deployedSaving).toBeGreaterThan(15_000);

  const baseline = join(folder, 'live.json');
  writeFileSync(baseline, JSON.stringify({ ...real.lines[0], run: undefined }));
  const flags = ['--override', `/assets/*=${next.assets}`, '--baseline', baseline, '--network', 'slow-4g', '--json'];
  const { lines, stderr } = await weighbridge(['weigh', live.site.url, ...flags]);
  const [tried] = lines;
  expect(Math.abs(-tried.change.bytes / deployedSaving - 1)).toBeLessThan(0.02);
  expect(tried).toMatchObject({
    title: '1970-01-02',
    totals: { requests: 3 },
    conditions: { override: ['assets in place of /assets/*'] },
  });
  const [entry] = rowsFor(tried, '/assets/index-');
  expect(entry).toMatchObject({ sizeSource: 'override', encoding: 'gzip', override: expect.stringMatching(/^index-/) });
  expect(entry.durationMs).toBeGreaterThan(140 + entry.transferBytes / 200);
  expect(stderr).toContain('not the real page');
});

test('a local file and the site’s own share one link', async () => {
  const site = await lab.site({
    '/': '<script async src=/app.js></script><script async src="/asset?size=200000&type=text/javascript"></script>',
    '/app.js': '1',
  });
  writeFiles(folder, {
    'heavy.js': `${comment(100_000)}document.head.append(Object.assign(document.createElement('script'), { src: '/asset?size=100000&type=text/javascript' }))`,
  });
  const flags = ['--override', `app.js=${join(folder, 'heavy.js')}`, '--network', 'slow-4g', '--json'];
  const [{ totals, timing }] = (await weighbridge(['weigh', site.url, ...flags])).lines;
  expect(totals.transferBytes).toBeGreaterThan(400_000);
  expect(timing.loadMs).toBeGreaterThan(2 * 150 + 400_000 / 200);
});

test('an override that matches nothing, or names no file, is an error', async () => {
  const site = await lab.site({ '/': '<script src=/app.js></script>', '/app.js': '1' });
  const overriding = (...overrides) =>
    weighbridge(['weigh', site.url, ...overrides.flatMap((each) => ['--override', each])]);
  expect(await overriding('app.js=missing.js')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('could not read missing.js'),
  });
  expect(site.bytesSent()).toBe(0);
  const { code, stderr } = await overriding('app.js=package.json', '/other.js=package.json');
  expect([code, stderr]).toEqual([2, expect.stringContaining('package.json in place of /other.js matched no request')]);
});

test('Try another file opens the comparison, counts what the file loads, and leaves nothing in a cache', async () => {
  const cached = (_, response) =>
    response
      .writeHead(200, { 'content-type': 'text/javascript', 'cache-control': 'max-age=9999, immutable' })
      .end(`${comment(90_000)}document.title = 'real'`);
  const { page, site, tabId } = await lab.open({ '/': '<script src=/app.js></script>', '/app.js': cached });
  const view = await openReportPage(lab.wb, `#/tab/${tabId}`);
  await view.getByRole('row', { name: /app\.js/ }).click();
  const mine = "document.title = 'mine'; fetch('/asset?size=30000').then((response) => response.arrayBuffer())";
  writeFiles(folder, { 'mine.js': mine });
  const choosing = view.waitForEvent('filechooser');
  await view.getByRole('button', { name: 'Try another file' }).click();
  await (await choosing).setFiles(join(folder, 'mine.js'));
  await view.getByRole('heading', { name: 'Comparison' }).waitFor();
  expect(await view.locator('.figure').textContent()).toMatch(/^−59\.\d kB$/);
  await view
    .getByText(
      `The later one is a try of a local change, and not the real page: mine.js in place of ${site.url}app.js.`,
    )
    .waitFor();
  expect(await page.title()).toBe('mine');
  await page.goto(`${site.url}?again`);
  expect(await page.title()).toBe('real');
});
