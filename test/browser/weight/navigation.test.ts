import { expect, onTestFinished, test } from 'vitest';
import { cases, js } from '../../support/cases';
import { noise } from '../../support/lab';
import { refusingAddress } from '../../support/ports';
import { download, rowsFor, useWeighing } from '../../support/weighing';

const lab = useWeighing({ network: true });
const script = (size) => `<script src="/asset?${js}&size=${size}&cache=max-age=0"></script>`;
/** A page with `no-store` may not enter the back/forward cache. */
const keepable = (body) => (_req, res) =>
  res.writeHead(200, { 'content-type': 'text/html' }).end(`<link rel=icon href=data:,>${body}`);
const paths = (report) => report.requests.map(({ url }) => new URL(url).pathname);

test('a new document starts a new report, with its redirects', async () => {
  const { site, page, tabId } = await lab.open({ '/': script(50_000), '/next': script(20_000) });
  const { id } = await lab.expectTotal(tabId, site.bytesSent);
  const before = site.bytesSent();
  await page.goto(`${site.url}asset?to=${site.third}/next`);
  // The page's timings come last, and must not put the document before its redirect.
  await expect.poll(async () => (await lab.report(tabId)).requests.at(-1).waitMs).not.toBeNull();
  const report = await lab.expectTotal(tabId, () => site.bytesSent() - before);
  expect(report.id).not.toBe(id);
  expect(report.url).toBe(`${site.third}/next`);
  expect(report.requests.map(({ status }) => status)).toEqual([302, 200, 200]);
});

test('pushState, a hash change, a 204 and a download keep the report', async () => {
  const { site, page, tabId } = await lab.open({
    '/': `${script(50_000)}<a href=/file>file</a> <a href=/none>none</a>`,
    '/none': (_req, res) => res.writeHead(204).end(),
    '/file': (_req, res) =>
      res
        .writeHead(200, { 'content-disposition': 'attachment; filename=a.bin', 'content-length': 70_000 })
        .end(noise(70_000)),
  });
  const { id } = await lab.report(tabId);
  await page.evaluate(() => {
    history.pushState(null, '', '/pushed');
    location.hash = 'moved';
  });
  for (const name of ['file', 'none']) {
    await page.getByText(name).click({ noWaitAfter: true });
    await expect.poll(async () => paths(await lab.report(tabId))).toContain(`/${name}`);
  }
  await download(page, '/asset?size=1000');
  const report = await lab.expectTotal(tabId, site.bytesSent);
  expect(report.id).toBe(id);
  expect(rowsFor(report, '/file')).toMatchObject([{ fileName: 'a.bin', type: 'other' }]);
});

test('leaving a page that is still loading gives the next one a whole report', async () => {
  const files = { '/': '<img src=/never>', '/never': () => {}, '/next': script(20_000) };
  const { site, page, tabId } = await lab.open(files, { waitUntil: 'domcontentloaded' });
  const before = site.bytesSent();
  await page.goto(`${site.url}next`);
  expect(paths(await lab.expectTotal(tabId, () => site.bytesSent() - before))).toEqual(['/next', '/asset']);
});

test('a page from the back/forward cache gets its own report back, and says so', async () => {
  const { site, page, tabId } = await lab.open({ '/': keepable(script(50_000)), '/next': keepable(script(9000)) });
  const first = await lab.expectTotal(tabId, site.bytesSent);
  await page.goto(`${site.third}/next`);
  await lab.stored(tabId);
  await lab.wb.stopWorker();
  await lab.wb.control.evaluate((id) => chrome.tabs.goBack(id), tabId);
  await expect.poll(() => lab.notices(tabId)).toContain('restored');
  expect(await lab.report(tabId)).toMatchObject({ id: first.id, totals: first.totals });
  await expect.poll(() => lab.badge(tabId)).toBe('50k');
});

test('an exact recording settles when the page goes back to the back/forward cache', async () => {
  // Starting a recording empties that cache, so the page both leaves and comes back during it.
  const site = await lab.site({
    '/': keepable(`${script(50_000)}<script>onload = () => setTimeout(() => location.assign('/next'))</script>`),
    '/next': keepable('<script>onload = () => setTimeout(() => history.back())</script>'),
  });
  const { tabId } = await lab.wb.openTab();
  const report = await lab.exact(tabId, { url: site.url, warm: true, timeout: 20 });
  expect(report).toMatchObject({ url: site.url, partial: false });
  expect(await lab.notices(tabId)).toContain('restored');
  expect(await lab.wb.debuggerAttached(tabId)).toBe(false);
});

test('a page that did not load says why', async () => {
  const { page, tabId } = await lab.open({ '/': script(50_000) });
  const gone = await refusingAddress();
  onTestFinished(gone.close);
  await page.goto(gone.url).catch(() => {});
  await expect.poll(async () => (await lab.report(tabId)).notices[0]?.message).toContain('connection was refused');
  expect((await lab.report(tabId)).totals.transferBytes).toBe(0);
});

test('two tabs that share a service worker each get the downloads made for them', async () => {
  const first = await lab.open(cases['service-worker']);
  await first.page.waitForFunction(() => navigator.serviceWorker.controller);
  const second = await lab.wb.openTab(first.site.url);
  await download(first.page, '/asset?size=70000');
  await download(second.page, '/asset?size=80000');
  const fetched = async ({ tabId }) =>
    (await lab.report(tabId)).requests
      .filter(({ url, cache }) => /size=[78]0000/.test(url) && cache === 'network')
      .map(({ decodedBytes, context }) => [decodedBytes, context]);
  await expect.poll(() => fetched(first)).toEqual([[70_000, 'service-worker']]);
  await expect.poll(() => fetched(second)).toEqual([[80_000, 'service-worker']]);
});

test('a closed tab leaves nothing in storage', async () => {
  const { site, page, tabId } = await lab.open({ '/': script(50_000) });
  await lab.stored(tabId);
  const traces = async () =>
    JSON.stringify(await lab.sessionStorage()).match(new RegExp(`tab:${tabId}:|${site.first}`));
  expect(await traces()).not.toBeNull();
  await lab.wb.stopWorker();
  await page.close();
  await expect.poll(traces).toBeNull();
});
