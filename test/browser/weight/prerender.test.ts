// Chrome does not prerender in a tab that a test library has attached to, so this drives the command's own browser.
import { expect, test } from 'vitest';
import { js } from '../../support/cases';
import { serve } from '../../support/lab';
import { launchUnattached } from '../../support/unattached';

test('a prerendered page keeps its downloads apart until it is opened', async () => {
  const purposes = [];
  const site = await serve(() => ({
    '/': `<script type=speculationrules>{"prerender":[{"urls":["/next"]}]}</script>`,
    '/next': `<script src="/asset?${js}&size=200000&chunked"></script><script>fetch('/seen')</script>`,
    '/seen': (req, res) => {
      purposes.push(req.headers['sec-purpose']);
      res.writeHead(204).end();
    },
  }));
  const wb = await launchUnattached();
  try {
    const { id: tabId } = await wb.evaluate((url) => chrome.tabs.create({ url }), site.url);
    const report = () => wb.send('weight.report', { tabId });
    await expect.poll(() => purposes).toEqual(['prefetch;prerender']);
    const before = await report();
    expect(before.requests.map(({ url }) => url)).toEqual([site.url]);

    await wb.evaluate(
      (id) => chrome.scripting.executeScript({ target: { tabId: id }, func: () => location.assign('/next') }),
      tabId,
    );
    await expect.poll(async () => (await report()).notices.map(({ code }) => code)).toEqual(['prerendered']);
    await expect
      .poll(async () => (await report()).totals)
      .toMatchObject({
        transferBytes: site.bytesSent() - before.totals.transferBytes,
        unknownRequests: 0,
        requests: 3,
      });
  } finally {
    site.close();
    await wb.close();
  }
});
