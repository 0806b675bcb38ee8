// A service worker that passes a navigation on makes a request that names neither the tab nor its own site.
import { expect, test } from 'vitest';
import { comment } from '../../support/lab';
import { useWeighing } from '../../support/weighing';

const lab = useWeighing();
const PAGE = `<link rel=icon href=data:,><script>navigator.serviceWorker.register('/sw.js', { updateViaCache: 'all' })</script><!--${comment(200_000)}-->`;
const YEAR = { 'cache-control': 'max-age=31536000' };
const answer =
  (status, headers, body = '') =>
  (_request, response) =>
    response.writeHead(status, { 'content-length': body.length, 'cache-control': 'no-store', ...headers }).end(body);

test('the document counts on its own page, whoever led there, and is no Early Hint', async () => {
  let sentBefore;
  const noting = (respond) => (request, response) => {
    sentBefore ??= site.bytesSent();
    respond(request, response);
  };
  const site = await lab.site({
    '/': noting(answer(200, { 'content-type': 'text/html' }, PAGE)),
    '/moved': noting(answer(302, { location: '/' })),
    '/links': '<link rel=icon href=data:,>',
    '/sw.js': answer(
      200,
      { 'content-type': 'text/javascript', ...YEAR },
      'onfetch = (e) => e.respondWith(fetch(e.request))',
    ),
  });
  const { page, tabId } = await lab.wb.openTab(site.url);
  await page.evaluate(async () => void (await navigator.serviceWorker.ready));
  const ways = [
    () => page.evaluate((url) => location.assign(url), `${site.url}moved`),
    () => lab.wb.send('weight.live', { tabId, url: site.url, warm: true }),
    () => lab.exact(tabId, { url: site.url, warm: true }),
  ];
  for (const visit of ways) {
    await page.goto(`${site.third}/links`);
    sentBefore = undefined;
    await visit();
    await page.waitForURL(site.url);
    const { notices } = await lab.expectTotal(tabId, () => site.bytesSent() - sentBefore);
    expect(notices.map(({ code }) => code)).not.toContain('early-hints');
  }
});
