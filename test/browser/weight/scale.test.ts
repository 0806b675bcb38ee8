import { expect, test } from 'vitest';
import { MAX_ROWS } from '../../../src/core/weight/recording/ledger';
import { js, run } from '../../support/cases';
import { useWeighing } from '../../support/weighing';

const lab = useWeighing();
const LONG = 600_000;

test('a tab with 20,000 requests keeps a right total, folds its small rows, and the popup opens', {
  timeout: LONG,
}, async () => {
  const { site, page, tabId } = await lab.open({
    '/': run(`let n = 0;
      await Promise.all(Array.from({ length: 12 }, async () => { while (n++ < 19998) await get('/asset?size=100&chunked&i=' + n); }));
      await get('/asset?size=500000'); document.title = 'done';`),
  });
  await expect.poll(() => page.title(), { timeout: LONG, interval: 500 }).toBe('done');
  await lab.expectTotal(tabId, site.bytesSent);
  await lab.stored(tabId);
  await lab.wb.stopWorker();
  const report = await lab.expectTotal(tabId, site.bytesSent);
  expect(report.totals.requests).toBe(20_000);
  expect(report.requests).toHaveLength(MAX_ROWS + 2);
  const popup = await lab.wb.openPopup(tabId);
  await popup.getByText('20,000', { exact: true }).waitFor();
  await popup.getByRole('button', { name: /asset\?size=500000/ }).waitFor();
});

test('50 tabs that load at once never mix', { timeout: LONG }, async () => {
  const sites = await Promise.all(
    Array.from({ length: 50 }, (_, i) =>
      lab.site({ '/': `<script src="/asset?${js}&size=${(i + 1) * 1000}&chunked"></script>` }),
    ),
  );
  const tabs = await lab.wb.control.evaluate(
    (urls) => Promise.all(urls.map((url) => chrome.tabs.create({ url, active: false }))),
    sites.map(({ url }) => url),
  );
  for (const [i, { id }] of tabs.entries()) {
    await expect.poll(async () => (await lab.report(id))?.totals.requests, { timeout: 200_000 }).toBe(2);
    await lab.expectTotal(id, sites[i].bytesSent);
  }
});

test('500 navigations grow neither memory nor storage', { timeout: LONG }, async () => {
  const { site, page, tabId } = await lab.open({ '/': `<script src="/asset?${js}&size=100"></script>` });
  const worker = await lab.wb.worker();
  async function footprintAfter(navigations) {
    for (let i = 0; i < navigations; i++) await page.goto(`${site.url}?${crypto.randomUUID()}`);
    await lab.stored(tabId);
    const storage = await lab.wb.control.evaluate(() => chrome.storage.session.getBytesInUse(null));
    return { storage, heap: await worker.heapBytes() };
  }
  const warm = await footprintAfter(100);
  const later = await footprintAfter(400);
  expect(later.storage).toBeLessThan(warm.storage + 3000);
  // A leak of one page a navigation is 2 MB here. The allowance is for compiled code.
  expect(later.heap).toBeLessThan(warm.heap + 600_000);
});
