import { serve } from './lab';
import { until } from './until';

/** `right`: within 1% (2% live). `flagged`: too low, and the report says so. Anything else is `wrong`. */
export function verdictOf({ transferBytes, unknownRequests, partial = false }, sent, live) {
  const error = (transferBytes - sent) / sent;
  if (Math.abs(error) <= (live ? 0.02 : 0.01)) return 'right';
  return error < 0 && (unknownRequests > 0 || partial) ? 'flagged' : 'wrong';
}

/** Weighs a case in a tab of its own, and compares its total with the bytes that its server sent. */
export async function judge(wb, files, { live = false, http2 = false } = {}) {
  const site = await serve(files, { http2 });
  const { id: tabId } = await wb.evaluate(() => chrome.tabs.create({ url: 'about:blank', active: false }));
  try {
    await until(async () => (await wb.evaluate((id) => chrome.tabs.get(id), tabId)).status === 'complete');
    const report = await wb.send(live ? 'weight.live' : 'weight.exact', { tabId, url: site.url });
    const sent = site.bytesSent();
    return { sent, report, verdict: verdictOf({ ...report.totals, partial: report.partial }, sent, live) };
  } finally {
    await wb.evaluate((id) => chrome.tabs.remove(id), tabId);
    site.close();
  }
}
