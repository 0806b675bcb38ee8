import { run } from '../support/cases';
import { serve } from '../support/lab';
import { until } from '../support/until';

/** Loads a page of `count` requests in a new tab, and waits until the recorder has stored them all. */
export async function loadManyRequests(wb, count) {
  let finish;
  const finished = new Promise((resolve) => (finish = resolve));
  const site = await serve(() => ({
    '/': run(`let n = 2;
      await Promise.all(Array.from({ length: 12 }, async () => { while (n++ < ${count}) await get('/asset?size=100&i=' + n); }));
      await get('/done');`),
    '/done': (_req, res) => res.writeHead(204).end(finish),
  }));
  const { id } = await wb.evaluate((url) => chrome.tabs.create({ url }), site.url);
  await finished;
  const stored = async (tab) => {
    const { [`${tab}:busy`]: busy, [`${tab}:summary`]: shown } = await chrome.storage.session.get([
      `${tab}:busy`,
      `${tab}:summary`,
    ]);
    return !busy && shown?.summary.totals.transferBytes;
  };
  await until(async () => (await wb.evaluate(stored, `tab:${id}`)) === site.bytesSent());
  site.close();
  return id;
}
