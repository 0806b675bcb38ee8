import { expect, test } from 'vitest';
import { js } from '../../support/cases';
import { download, rowsFor, useWeighing } from '../../support/weighing';

const lab = useWeighing();
const PAGE = `<script src="/asset?${js}&size=200000&chunked"></script>`;
const ENDLESS = { '/': `${PAGE}<script>setInterval(() => fetch('/asset?size=10'), 100)</script>` };
const codes = (report) => report.notices.map(({ code }) => code);

/** Starts a recording of a page that never settles, and waits until its script has been counted. */
async function underWay(options) {
  const opened = await lab.open(ENDLESS);
  const recording = lab.exact(opened.tabId, options);
  recording.catch(() => {});
  const counted = async () =>
    (await lab.report(opened.tabId)).requests.some(
      (row) => row.sizeSource === 'debugger' && row.transferBytes > 200_000,
    );
  await expect.poll(counted).toBe(true);
  return { ...opened, recording };
}

test('the debugger lets go when the page settles, and live mode carries on', async () => {
  const { site, page, tabId } = await lab.open({ '/': PAGE });
  const before = site.bytesSent();
  expect(await lab.exact(tabId)).toMatchObject({ mode: 'exact', notices: [] });
  expect(await lab.wb.debuggerAttached(tabId)).toBe(false);
  await download(page, '/asset?size=5000');
  expect(codes(await lab.expectTotal(tabId, () => site.bytesSent() - before))).toEqual(['live-after']);
});

test('"keep recording" counts what the user does, until it is stopped', async () => {
  const { site, page, tabId } = await lab.open({ '/': PAGE });
  const before = site.bytesSent();
  const reloaded = page.waitForEvent('load');
  const recording = lab.exact(tabId, { keepRecording: true });
  await reloaded;
  await expect(lab.exact(tabId)).rejects.toThrow('being weighed already');
  await download(page, `${site.third}/asset?size=90000&chunked&cors`);
  await lab.expectTotal(tabId, () => site.bytesSent() - before);
  expect(await lab.wb.debuggerAttached(tabId)).toBe(true);
  await lab.wb.send('weight.stop', { tabId });
  expect(await recording).toMatchObject({ partial: false, totals: { transferBytes: site.bytesSent() - before } });
  expect(await lab.wb.debuggerAttached(tabId)).toBe(false);
});

test('a chatty event stream does not hold up the recording', async () => {
  const { tabId } = await lab.open({
    '/': `<script>window.events = new EventSource('/events')</script>`,
    '/events': (_req, res) => {
      const timer = setInterval(() => res.write('data: tick\n\n'), 50);
      res.writeHead(200, { 'content-type': 'text/event-stream' }).on('close', () => clearInterval(timer));
    },
  });
  const report = await lab.exact(tabId);
  expect(report).toMatchObject({ partial: false, totals: { unknownRequests: 0 } });
  expect(codes(report)).toEqual(['still-open']);
});

test('a page that moves on by script is reported as its last document', async () => {
  const { site, tabId } = await lab.open({
    '/': '',
    '/first': `<script>location.replace('/last')</script>`,
    '/last': PAGE,
  });
  const report = await lab.exact(tabId, { url: `${site.url}first` });
  expect(report).toMatchObject({ url: `${site.url}last`, mode: 'exact', totals: { requests: 2, unknownRequests: 0 } });
  expect(codes(report)).toEqual(['moved-on']);
});

test.each([
  ['stopped', ({ tabId }) => lab.wb.send('weight.stop', { tabId })],
  ['closed', ({ page }) => page.close()],
  ['crashed', async ({ page }) => void (await page.context().newCDPSession(page)).send('Page.crash').catch(() => {})],
  [
    'detached',
    ({ tabId }) => lab.wb.control.evaluate((id) => chrome.tabs.update(id, { url: 'chrome://version' }), tabId),
  ],
])('a recording that ends as %s says so and keeps what it measured', async (code, interrupt) => {
  const run = await underWay();
  await interrupt(run);
  const report = await run.recording;
  expect(report).toMatchObject({ partial: true, url: run.site.url });
  expect(codes(report)).toEqual([code]);
  expect(rowsFor(report, 'size=200000')[0].transferBytes).toBeGreaterThan(200_000);
  expect(await lab.wb.debuggerAttached(run.tabId)).toBe(false);
});

test('a recording whose service worker is stopped says so, keeps its total and lets go of the debugger', async () => {
  const { tabId } = await underWay({ keepRecording: true });
  await expect.poll(() => lab.badge(tabId)).toBe('REC');
  const stored = async () => (await lab.sessionStorage())[`tab:${tabId}:summary`].summary;
  await expect.poll(async () => (await stored())?.totals.transferBytes).toBeGreaterThan(200_000);
  await expect.poll(async () => (await stored()).mode).toBe('exact');
  await lab.wb.stopWorker();
  await expect.poll(() => lab.notices(tabId)).toContain('interrupted');
  expect(await lab.wb.send('weight.summary', { tabId })).toMatchObject({ recording: null, summary: { partial: true } });
  await expect.poll(async () => (await lab.report(tabId)).totals.transferBytes).toBeGreaterThan(200_000);
  await expect.poll(() => lab.wb.debuggerAttached(tabId)).toBe(false);
});

test('a crashed tab keeps its report, and can be weighed again', async () => {
  const { site, page, tabId } = await lab.open({ '/': PAGE });
  const { totals } = await lab.expectTotal(tabId, site.bytesSent);
  const crashed = page.waitForEvent('crash');
  (await page.context().newCDPSession(page)).send('Page.crash').catch(() => {});
  await crashed;
  expect((await lab.report(tabId)).totals).toEqual(totals);
  expect(await lab.exact(tabId)).toMatchObject({ partial: false, totals });
});

test('a page that Chrome forbids is refused with the reason', async () => {
  const { tabId } = await lab.wb.openTab('chrome://version');
  await expect(lab.exact(tabId)).rejects.toThrow('does not let extensions work on its own pages');
});
