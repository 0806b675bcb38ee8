import { randomBytes } from 'node:crypto';
import { expect, test, vi } from 'vitest';
import { MAX_ROWS } from '../../src/core/counting/ledger';
import { js, run } from '../support/cases';
import { LONG_TEST_MS, untilDone, useWeighing } from '../support/weighing';

vi.setConfig({ testTimeout: LONG_TEST_MS });

const lab = useWeighing({ toolbar: true });
const REQUESTS = 20_000;

test('a tab with thousands of requests keeps a right total, folds its small rows, and the popup opens', async () => {
  const { site, page, tabId } = await lab.open({
    '/': run(`let n = 0;
      await Promise.all(Array.from({ length: 12 }, async () => { while (n++ < ${REQUESTS - 2}) await get('/asset?size=100&chunked&i=' + n); }));
      await get('/asset?size=500000'); document.title = 'done';`),
  });
  await untilDone(page, site);
  await lab.expectTotal(tabId, site.bytesSent);
  await lab.stored(tabId);
  await lab.wb.stopWorker();
  const report = await lab.expectTotal(tabId, site.bytesSent);
  expect(report.totals.requests).toBe(REQUESTS);
  expect(report.requests).toHaveLength(MAX_ROWS + 2);
  const popup = await lab.wb.openPopup(tabId);
  await popup.getByText(REQUESTS.toLocaleString('en'), { exact: true }).waitFor();
  await popup.getByRole('button', { name: /asset\?size=500000/ }).waitFor();
});

test('tabs that load at once never mix', async () => {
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
    await expect.poll(async () => (await lab.report(id))?.totals.requests).toBe(2);
    await lab.expectTotal(id, sites[i].bytesSent);
  }
});

test('navigations grow neither memory nor storage', async () => {
  // Long addresses make each page large in memory, so that a few navigations show a leak.
  // Without a title, Chrome would lay each address out in the tab.
  const padding = () => randomBytes(3500).toString('hex');
  const { site, page, tabId } = await lab.open({
    '/': `<title>Page</title><script src="/asset?${js}&size=100&${padding()}"></script>`,
  });
  const worker = await lab.wb.worker();
  async function footprintAfter(navigations) {
    for (let i = 0; i < navigations; i++) await page.goto(`${site.url}?${padding()}`);
    await lab.stored(tabId);
    const storage = await lab.wb.control.evaluate(() => chrome.storage.session.getBytesInUse(null));
    return { storage, heap: await worker.heapBytes() };
  }
  const warm = await footprintAfter(20);
  const later = await footprintAfter(60);
  expect(later.storage).toBeLessThan(warm.storage + 3000);
  // A leak of one page a navigation is over 800 kB here. The allowance is for compiled code.
  expect(later.heap).toBeLessThan(warm.heap + 600_000);
});
