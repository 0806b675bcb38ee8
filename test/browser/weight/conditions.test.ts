import { expect, test } from 'vitest';
import { seriousViolations } from '../../support/accessibility';
import { js } from '../../support/cases';
import { weighbridge } from '../../support/cli';
import { picture } from '../../support/picture';
import { rowsFor, useWeighing } from '../../support/weighing';

const lab = useWeighing();
const CACHED = `${js}&cache=max-age=600`;
const SCREEN =
  '({ width: innerWidth, ratio: devicePixelRatio, touch: navigator.maxTouchPoints, agent: navigator.userAgent })';

/** A page that loads another picture and another script on a phone, with a frame and a worker that tell what they see. */
const responsive = (heard) => (origins) => ({
  '/': `<meta name=viewport content="width=device-width"><title>Shop</title>
    <picture><source media="(max-width: 600px)" srcset=/small.bmp><img src=/large.bmp width=100></picture>
    <script src=/sniffed.js></script><iframe src=${origins.third}/frame></iframe>
    <script>fetch('/tell?page=' + JSON.stringify(${SCREEN})); new Worker('/worker.js')</script>`,
  '/frame': `<img src=/icon.bmp><script>fetch('/tell?frame=' + JSON.stringify(${SCREEN}))</script>`,
  '/worker.js': `fetch('/tell?worker=' + JSON.stringify({ agent: navigator.userAgent }))`,
  '/icon.bmp': picture(4),
  '/small.bmp': picture(240),
  // The page asks for this as soon as it is wide again, which must not spoil the server's count.
  '/large.bmp': () => {},
  '/sniffed.js': ({ headers }, response) =>
    response.end(' '.repeat(headers['sec-ch-ua-mobile'] === '?1' ? 1000 : 90_000)),
  '/tell': ({ url, headers }, response) => {
    const [[who, seen]] = new URL(url, origins.first).searchParams;
    heard[who] = { ...JSON.parse(seen), header: headers['user-agent'], hint: headers['sec-ch-ua-mobile'] };
    response.writeHead(204).end();
  },
});

test('a phone gets the phone’s bytes, in every frame, and the tab is a desktop again afterwards', async () => {
  const heard = {};
  const site = await lab.site(responsive(heard));
  const { page, tabId } = await lab.wb.openTab();
  const report = await lab.exact(tabId, { url: site.url, device: 'mobile' });
  expect(report).toMatchObject({
    partial: false,
    notices: [{ code: 'frame-ratio' }],
    conditions: { device: 'mobile', width: 412, height: 823, pixelRatio: 1.75 },
  });
  expect(rowsFor(report, site.url).filter(({ type }) => type === 'image')).toMatchObject([
    { url: `${site.url}small.bmp`, oversized: { needed: [200, 200] } },
  ]);
  expect(report.totals).toMatchObject({ transferBytes: site.bytesSent(), unknownRequests: 0 });
  expect(rowsFor(report, 'sniffed')[0].decodedBytes).toBe(1000);

  const phone = { agent: expect.stringContaining('Mobile'), header: expect.stringContaining('Mobile') };
  expect(heard).toMatchObject({
    page: { ...phone, hint: '?1', width: 412, ratio: 1.75, touch: 5 },
    frame: { ...phone, hint: '?1', touch: 5 },
    worker: phone,
  });
  await expect
    .poll(() => page.evaluate(SCREEN))
    .toMatchObject({ ratio: 1, touch: 0, agent: expect.not.stringContaining('Mobile') });
  const shown = await lab.wb.send('weight.gather', { tabId });
  expect(rowsFor(shown, 'small.bmp')[0].oversized.needed).toEqual([200, 200]);
});

test('the command gives a cross-site frame the phone’s pixel ratio too', async () => {
  const heard = {};
  const site = await lab.site(responsive(heard));
  const { lines } = await weighbridge(['weigh', site.url, '--device', 'mobile', '--viewport', '390x844@3', '--json']);
  expect(lines[0]).toMatchObject({ notices: [], conditions: { device: 'mobile', width: 390, pixelRatio: 3 } });
  expect(heard).toMatchObject({ page: { width: 390, ratio: 3, hint: '?1' }, frame: { ratio: 3, hint: '?1' } });
});

test('a phone is undone when the recording is stopped while a snippet still holds the debugger', async () => {
  const { page, tabId } = await lab.open({ '/': '<meta name=viewport content="width=device-width">' });
  const desktop = await page.evaluate(SCREEN);
  await lab.wb.control.evaluate((name) => {
    globalThis.lease = chrome.runtime.connect({ name });
  }, `debugger-lease:${tabId}`);
  const reloaded = page.waitForEvent('load');
  const recording = lab.exact(tabId, { device: 'mobile', viewport: '390x844@3', keepRecording: true });
  await reloaded;
  expect(await page.evaluate(SCREEN)).toMatchObject({ width: 390, ratio: 3 });
  await lab.wb.send('weight.stop', { tabId });
  await recording;
  await expect.poll(() => page.evaluate(SCREEN)).toEqual(desktop);
  expect(await lab.wb.debuggerAttached(tabId)).toBe(true);
  await lab.wb.control.evaluate(() => globalThis.lease.disconnect());
});

test('a first visit leaves another site’s cache alone, and loads again for a cached origin that it did not know', async () => {
  const other = await lab.open({ '/': `<script src="/asset?${CACHED}&size=70000"></script>` });
  const { site, page, tabId } = await lab.open(({ third }) => ({
    '/': `<script src="/asset?${CACHED}&size=50000"></script><script src="${third}/asset?${CACHED}&size=90000"></script>`,
  }));
  const { totals } = await lab.expectTotal(tabId, site.bytesSent);
  await page.goto('about:blank');
  expect(await lab.exact(tabId, { url: site.url })).toMatchObject({ partial: false, notices: [], totals });

  const before = other.site.bytesSent();
  await other.page.close();
  await lab.wb.openTab(other.site.url);
  expect(other.site.bytesSent() - before).toBeLessThan(1000);
});

/** An app whose service worker stores all of it, and takes over from the next load on. */
const OFFLINE_APP = {
  '/app/': `<script src=main.js></script><script>navigator.serviceWorker.register('sw.js')</script>`,
  '/app/main.js': ' '.repeat(200_000),
  '/app/sw.js': `oninstall = (e) => e.waitUntil(caches.open('app').then((cache) => cache.addAll(['./', 'main.js'])));
    onfetch = (e) => e.respondWith(caches.match(e.request))`,
};

test.each([
  ['does not control the page yet', 'app/'],
  ['belongs to another site’s frame', ''],
])('a first visit bypasses a service worker that %s', async (_name, path) => {
  const site = await lab.site(({ third }) => ({ ...OFFLINE_APP, '/': `<iframe src=${third}/app/></iframe>` }));
  const { page, tabId } = await lab.wb.openTab(site.url + path);
  await page
    .frames()
    .at(-1)
    .evaluate(() => navigator.serviceWorker.ready.then(() => {}));
  const report = await lab.exact(tabId);
  expect(rowsFor(report, 'main.js')).toMatchObject([{ cache: 'network', decodedBytes: 200_000 }]);
  expect(report).toMatchObject({ partial: false, notices: [{ code: 'worker-bypassed' }] });
});

test('a kept recording cannot load again, so it is marked when a service worker from before answers', async () => {
  const site = await lab.site(OFFLINE_APP);
  const { page, tabId } = await lab.wb.openTab(`${site.url}app/`);
  await page.evaluate(() => navigator.serviceWorker.ready.then(() => {}));
  await page.goto('about:blank');
  const loaded = page.waitForURL('**/app/');
  const recording = lab.exact(tabId, { url: `${site.url}app/`, keepRecording: true });
  await loaded;
  await expect.poll(async () => rowsFor(await lab.report(tabId), 'main.js')).toMatchObject([{ state: 'done' }]);
  await lab.wb.send('weight.stop', { tabId });
  expect(await recording).toMatchObject({ partial: true, notices: [{ code: 'not-cold' }] });
});

test('a blocked tag manager takes its children with it, as known zeros that are no errors', async () => {
  const site = await lab.site(({ first, third }) => ({
    '/': `<script src="${third}/manager.js"></script><iframe src="${third}/advert"></iframe>
      <script src="/asset?${js}&size=5000&from=127.0.0.1"></script>`,
    '/manager.js': `document.write('<script src="${first}/asset?${js}&size=300000"></script>')`,
    '/advert': `<script src="${first}/asset?${js}&size=200000"></script>`,
  }));
  const { tabId } = await lab.wb.openTab();
  const report = await lab.exact(tabId, { url: site.url, block: ['127.0.0.1'] });
  expect(report).toMatchObject({
    partial: false,
    conditions: { block: ['127.0.0.1'] },
    totals: { transferBytes: site.bytesSent(), requests: 4, unknownRequests: 0 },
  });
  expect(site.bytesSent()).toBeLessThan(7000);
  const zero = { blocked: true, transferBytes: 0, error: null };
  expect(report.requests.filter(({ thirdParty }) => thirdParty)).toMatchObject([zero, zero]);
  await (await lab.wb.openView(tabId)).getByText('without 127.0.0.1').waitFor();
});

test('the popup remembers the device and options for each site, and says what is wrong with one', async () => {
  const { tabId } = await lab.open({ '/': '<meta name=viewport content="width=device-width">' });
  const view = await lab.wb.openView(tabId);
  await view.getByRole('radio', { name: 'Phone' }).check();
  await view.getByRole('button', { name: 'Options' }).click();
  await view.getByLabel('Wait').fill('soon');
  await view.getByText('It takes a number of seconds').waitFor();
  await view.getByLabel('Wait').fill('0.5');
  expect(await seriousViolations(view)).toEqual([]);
  await expect.poll(() => view.evaluate(async () => JSON.stringify(await chrome.storage.local.get()))).toContain('0.5');

  await view.reload();
  await view.getByRole('button', { name: 'Options (1)' }).waitFor();
  await view.getByRole('button', { name: 'Weigh exactly' }).click();
  await expect.poll(async () => (await lab.report(tabId)).conditions).toMatchObject({ device: 'mobile', wait: 0.5 });

  const elsewhere = await lab.wb.openView((await lab.open({ '/': '' })).tabId);
  await elsewhere.getByRole('button', { name: 'Options', exact: true }).waitFor();
  expect(await elsewhere.getByRole('radio', { name: 'Desktop' }).isChecked()).toBe(true);
});
