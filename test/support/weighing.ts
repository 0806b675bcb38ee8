import { afterAll, afterEach, beforeAll, expect, vi } from 'vitest';
import { launch } from './browser';
import { serve } from './lab';

/** One browser for a test file, and sites and tabs that last for one test, or with `concurrent` for the file. */
export function useWeighing({ concurrent = false, ...options } = {}) {
  const sites = [];
  const lab = {
    wb: undefined,
    async site(files, serveOptions) {
      sites.push(await serve(typeof files === 'function' ? files : () => files, serveOptions));
      return sites.at(-1);
    },
    /** Serves the files and opens their front page. */
    async open(files, gotoOptions) {
      const site = await lab.site(files);
      return { site, ...(await lab.wb.openTab(site.url, gotoOptions)) };
    },
    report: (tabId) => lab.wb.send('weight.report', { tabId }),
    exact: (tabId, more) => lab.wb.send('weight.exact', { tabId, ...more }),
    /** Waits until the tab's report has a known total of this many bytes, and returns the report. */
    async expectTotal(tabId, bytes) {
      // Unlike `expect.poll`, this needs no test of its own, so tests that run at once can share it.
      return vi.waitFor(
        async () => {
          const report = await lab.report(tabId);
          expect(report).toMatchObject({ partial: false, totals: { transferBytes: bytes(), unknownRequests: 0 } });
          return report;
        },
        { timeout: 30_000, interval: 50 },
      );
    },
    notices: async (tabId) => (await lab.report(tabId))?.notices.map(({ code }) => code),
    sessionStorage: () => lab.wb.control.evaluate(() => chrome.storage.session.get()),
    /** Waits until all that the recorder knows of a tab is in storage. */
    stored: (tabId) => expect.poll(async () => (await lab.sessionStorage())[`tab:${tabId}:busy`]).toBe(false),
    badge: (tabId) => lab.wb.control.evaluate((id) => chrome.action.getBadgeText({ tabId: id }), tabId),
  };
  beforeAll(async () => {
    lab.wb = await launch(options);
  });
  afterEach(async () => {
    if (concurrent) return;
    await lab.wb.control.evaluate(async () => {
      const [own, all] = await Promise.all([chrome.tabs.getCurrent(), chrome.tabs.query({})]);
      await chrome.tabs.remove(all.map(({ id }) => id).filter((id) => id !== own.id));
    });
    for (const site of sites.splice(0)) site.close();
  });
  afterAll(() => {
    for (const site of sites) site.close();
    return lab.wb.close();
  });
  return lab;
}

export const rowsFor = (report, text) => report.requests.filter(({ url }) => url.includes(text));

/** Reads a whole response in a page. */
export const download = (page, url, init) =>
  page.evaluate(async (args) => (await (await fetch(...args)).arrayBuffer()).byteLength, [url, init]);

/** For a test of thousands of requests. It is no limit on speed, which the benchmarks judge. */
export const LONG_TEST_MS = 600_000;

/** Waits until a page of many requests calls itself "done". It fails if the requests stop, and not if they are slow. */
export async function untilDone(page, site) {
  const isDone = async () => (await page.title()) === 'done';
  while (!(await isDone())) {
    const sent = site.bytesSent();
    await expect.poll(async () => site.bytesSent() > sent + 50_000 || (await isDone()), { interval: 500 }).toBe(true);
  }
}
