import fc from 'fast-check';
import { expect, test } from 'vitest';
import { js, run } from '../../support/cases';
import { download, LONG_TEST_MS, untilDone, useWeighing } from '../../support/weighing';

const lab = useWeighing();
const script = (size) => `<script src="/asset?${js}&size=${size}&chunked"></script>`;

test('the total survives the service worker stopping mid-load, with a response half received', async () => {
  let finish;
  const { site, page, tabId } = await lab.open({
    '/': `${script(100_000)}${run(`await get('/half'); await get('/asset?size=50000')`)}`,
    '/half': (_req, res) => {
      res.write(Buffer.alloc(30_000));
      finish = () => res.end(Buffer.alloc(0));
    },
  });
  await expect.poll(async () => (await lab.report(tabId)).totals).toMatchObject({ requests: 3, unknownRequests: 1 });
  await lab.stored(tabId);
  await lab.wb.stopWorker();
  finish();
  await download(page, '/asset?size=10');
  await lab.expectTotal(tabId, site.bytesSent);
});

const stops = fc.sample(fc.integer({ min: 0, max: 59 }), { seed: 7, numRuns: 5 });

test.each(['live', 'exact'].flatMap((mode) => stops.map((stop) => [mode, stop])))(
  'in %s mode, a load whose service worker is stopped at request %i ends right, or says that it is a lower bound',
  async (mode, stopAt) => {
    let stopping;
    const site = await lab.site({
      '/': run(`for (let i = 0; i < 60; i++) await get('/step?' + i); document.title = 'done'`),
      '/step': async (req, res) => {
        if (req.url.endsWith(`?${stopAt}`)) stopping = lab.wb.stopWorker();
        if (req.url.endsWith('?59')) await stopping;
        res.write(Buffer.alloc(10_000));
        res.end();
      },
    });
    const { page, tabId } = await lab.wb.openTab();
    if (mode === 'live') await page.goto(site.url);
    else await lab.exact(tabId, { url: site.url }).catch(() => {});
    await expect.poll(() => page.title()).toBe('done');
    await expect
      .poll(async () => {
        const { url, totals, partial } = await lab.report(tabId);
        const missing = site.bytesSent() - totals.transferBytes;
        return url === site.url && (missing === 0 || (missing > 0 && (partial || totals.unknownRequests > 0)));
      })
      .toBe(true);
    await expect.poll(() => lab.wb.debuggerAttached(tabId)).toBe(false);
  },
);

test('with session storage full of something else, the count stays right until the worker stops, and then says so', async () => {
  const { site, page, tabId } = await lab.open({ '/': script(100_000) });
  await lab.expectTotal(tabId, site.bytesSent);
  await lab.stored(tabId);
  await lab.wb.control.evaluate(async () => {
    // Chrome counts nothing for very short strings.
    for (let size = 1 << 23, i = 0; size >= 32; i++) {
      await chrome.storage.session.set({ [`filler${i}`]: 'x'.repeat(size) }).catch(() => (size >>= 1));
    }
  });
  try {
    for (let i = 0; i < 30; i++) await download(page, `/asset?size=10000&${crypto.randomUUID()}`);
    await lab.expectTotal(tabId, site.bytesSent);
    const view = await lab.wb.openView(tabId);
    await expect.poll(() => view.locator('#total').textContent()).toBe('406 kB');
    await lab.wb.stopWorker();
    const { totals, partial } = await lab.report(tabId);
    expect(partial || totals.transferBytes === site.bytesSent()).toBe(true);
  } finally {
    await lab.wb.control.evaluate(async () => {
      const keys = await chrome.storage.session.getKeys();
      await chrome.storage.session.remove(keys.filter((key) => key.startsWith('filler')));
    });
  }
});

test('pages that would fill session storage are folded, and their totals survive the worker', {
  timeout: LONG_TEST_MS,
}, async () => {
  const files = {
    '/': run(`const noise = () => Array.from({ length: 300 }, () => crypto.randomUUID()).join('');
      for (let i = 0; i < 300; i++) await Promise.all([1, 2, 3, 4].map(() => get('/asset?size=100&' + noise())));
      document.title = 'done';`),
  };
  const { site, page, tabId } = await lab.open(files);
  await untilDone(page, site);
  await lab.expectTotal(tabId, site.bytesSent);
  await expect.poll(() => lab.notices(tabId)).toEqual(['folded']);
  await lab.stored(tabId);
  await lab.wb.stopWorker();
  expect((await lab.expectTotal(tabId, site.bytesSent)).totals.requests).toBe(1201);
});
