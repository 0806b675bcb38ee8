// Chrome does not prerender in a tab that a test library has attached to, so this drives the command's own browser.
import { afterAll, beforeAll, expect, test } from 'vitest';
import { serve } from '../../support/lab';
import { speculating } from '../../support/unasked-cases';
import { launchUnattached } from '../../support/unattached';

let wb;
beforeAll(async () => {
  wb = await launchUnattached();
});
afterAll(() => wb.close());

test.for([
  ['prerender', ['prerender', 'prerender'], 'prerendered'],
  ['prefetch', ['prefetch'], 'prefetched'],
])(
  'a %s counts on the page that started it, and again on its own when opened',
  async ([action, purposes, notice], { onTestFinished }) => {
    const site = await serve(speculating(action));
    onTestFinished(site.close);
    const { id: tabId } = await wb.evaluate((url) => chrome.tabs.create({ url }), site.url);
    const report = () => wb.send('weight.report', { tabId });
    const missing = async (sentBefore) => {
      const { totals } = await report();
      return totals.unknownRequests || site.bytesSent() - sentBefore - totals.transferBytes;
    };
    await expect
      .poll(async () => (await report())?.requests.map(({ purpose }) => purpose))
      .toEqual([undefined, ...purposes]);
    await expect.poll(() => missing(0)).toBe(0);
    const [firstPage] = (await report()).requests;

    await wb.evaluate(
      (id) => chrome.scripting.executeScript({ target: { tabId: id }, func: () => location.assign('/next') }),
      tabId,
    );
    await expect.poll(async () => (await report()).notices.map(({ code }) => code)).toEqual([notice]);
    await expect.poll(async () => (await report()).totals.requests).toBe(2);
    await expect.poll(() => missing(firstPage.transferBytes)).toBe(0);
  },
);
