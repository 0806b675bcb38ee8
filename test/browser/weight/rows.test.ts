import { describe, test } from 'vitest';
import { initiatorChain } from '../../../src/core/report/initiators';
import { cases, js, run } from '../../support/cases';
import { noise } from '../../support/lab';
import { until } from '../../support/until';
import { download, rowsFor, useWeighing } from '../../support/weighing';

const lab = useWeighing({
  network: true,
  concurrent: true,
  args: ['--host-resolver-rules=MAP *.test 127.0.0.1, MAP *.googletagmanager.com 127.0.0.1'],
});

const statusAndBody = ({ status, transferBytes, headerBytes }) => ({ status, body: transferBytes - headerBytes });

async function exactly(files, options) {
  const site = await lab.site(files);
  const { page, tabId } = await lab.wb.openTab();
  return { site, page, tabId, report: await lab.exact(tabId, { url: site.url, ...options }) };
}

async function live(files, requests) {
  const opened = await lab.open(files);
  await until(async () => (await lab.report(opened.tabId))?.totals.requests === requests);
  return { ...opened, report: await lab.expectTotal(opened.tabId, opened.site.bytesSent) };
}

describe.concurrent.each([
  ['exact', (files) => exactly(files)],
  ['live', live],
])('in %s mode', (_mode, weigh) => {
  test('a file in several ranges weighs the sum of the ranges', async ({ expect }) => {
    const { report, site } = await weigh(cases.ranges, 3);
    expect(rowsFor(report, '/asset').map(statusAndBody)).toEqual(Array(2).fill({ status: 206, body: 100_000 }));
    expect(report.totals.transferBytes).toBe(site.bytesSent());
  });

  test('302, 302, 200 are three rows, each with its own bytes', async ({ expect }) => {
    const { report, site } = await weigh(cases.redirects, 4);
    const rows = rowsFor(report, '/asset');
    expect(rows.map(statusAndBody).sort((a, b) => b.status - a.status)).toEqual([
      { status: 302, body: 0 },
      { status: 302, body: 0 },
      { status: 200, body: 200_000 },
    ]);
    expect(rows.filter(({ redirectUrl }) => rows.some(({ url }) => url === redirectUrl))).toHaveLength(2);
    expect(report.totals.transferBytes).toBe(site.bytesSent());
  });

  test('a script that five frames share counts only for its real downloads', async ({ expect }) => {
    const files = {
      '/': '<iframe src=/frame></iframe>'.repeat(5),
      '/frame': `<script src="/asset?${js}&size=200000&cache=max-age=600"></script>`,
    };
    const { report, site } = await weigh(files, 11);
    expect(report.totals.transferBytes).toBe(site.bytesSent());
    expect(report.totals.transferBytes).toBeLessThan(210_000);
  });

  test('an inline data: image adds no row and no bytes', async ({ expect }) => {
    const { report, site } = await weigh(
      { '/': `<img src="data:image/png;base64,${noise(9000).toString('base64')}">` },
      1,
    );
    expect(report.totals).toMatchObject({ requests: 1, transferBytes: site.bytesSent() });
  });

  test('a row tells its owner, party, frame, encoding, timing and file name, and no secret', async ({ expect }) => {
    const files = ({ first, third }) => ({
      '/': `<script src="${first.replace('localhost', 'www.googletagmanager.com')}/asset?${js}&size=900"></script>
        <iframe src="${third}/frame"></iframe>`,
      '/frame': `<script src="/asset?${js}&size=40000&encoding=gzip"></script>
        ${run(`await get('/file#secret', { headers: { authorization: 'Bearer secret' } })`)}`,
      '/file': (_req, res) =>
        res
          .writeHead(200, {
            'content-disposition': "attachment; filename*=UTF-8''na%C3%AFve.csv",
            'x-token': 'secret',
            'content-length': 11,
          })
          .end('secret body'),
    });
    const { site, tabId } = await weigh(files, 5);
    await expect.poll(async () => rowsFor(await lab.report(tabId), 'gzip')[0].decodedBytes).toBe(40_000);
    const report = await lab.report(tabId);
    expect(rowsFor(report, 'googletag')).toMatchObject([
      { site: 'googletagmanager.com', owner: 'Google Tag Manager', thirdParty: true, context: 'page' },
    ]);
    const [script] = rowsFor(report, 'gzip');
    expect(script).toMatchObject({ method: 'GET', status: 200, type: 'script', encoding: 'gzip', cache: 'network' });
    expect(script).toMatchObject({ context: 'frame', contextUrl: `${site.third}/frame`, thirdParty: true });
    expect(script.startMs).toBeGreaterThan(0);
    expect(script.durationMs).toBeGreaterThanOrEqual(script.waitMs);
    expect(report.requests[0]).toMatchObject({ type: 'document', thirdParty: false });
    expect(rowsFor(report, '/file')[0].fileName).toBe('naïve.csv');
    expect(JSON.stringify(report)).not.toContain('secret');
  });
});

// A tab in the background loads no media, so these run by themselves.
test.for([
  ['still streaming', ''],
  ['aborted', `<script>v.oncanplay = () => { v.removeAttribute('src'); v.load(); }</script>`],
])('a video that is %s weighs its bytes so far', async ([_state, script], { expect }) => {
  // A valid start of a WAV file, so that the player keeps reading.
  const header = Buffer.from(
    '52494646ffffff7f57415645666d7420100000000100010044ac000088580100020010006461746100ffff7f',
    'hex',
  );
  const site = await lab.site({
    '/': `<body onload="v.src='/video'"><video id=v preload=auto></video>${script}`,
    '/video': (_req, res) => {
      res.writeHead(200, { 'content-type': 'audio/wav', 'content-length': 50_000_000 });
      res.write(Buffer.concat([header, noise(400_000)]));
    },
  });
  const { page, tabId } = await lab.wb.openTab();
  // The player decides when to stop reading, so a second debugger counts what the page is handed.
  const witness = await lab.wb.context.newCDPSession(page);
  let videoId;
  let handed = 0;
  witness.on('Network.requestWillBeSent', ({ type, requestId }) => {
    if (type === 'Media') videoId = requestId;
  });
  witness.on('Network.dataReceived', ({ requestId, dataLength }) => {
    if (requestId === videoId) handed += dataLength;
  });
  await witness.send('Network.enable');
  const report = await lab.exact(tabId, { url: site.url });
  expect(handed).toBeGreaterThan(0);
  expect(rowsFor(report, '/video')).toMatchObject([{ type: 'media', transferBytes: null, decodedBytes: handed }]);
  const unread = header.length + 400_000 - handed;
  expect(report.totals.transferBytes).toBeGreaterThanOrEqual(site.bytesSent() - unread);
  expect(report.totals.transferBytes).toBeLessThanOrEqual(site.bytesSent());
});

const CACHEABLE = {
  '/': `<script src="/asset?${js}&size=200000&cache=max-age=600"></script>
    <script src="/asset?${js}&size=100000&cache=no-cache&etag"></script>`,
};

test.concurrent('a 304 for an image that Chrome cannot decode costs only its headers', async ({ expect }) => {
  const image = '/asset?size=30000&cache=no-cache&etag';
  const { site, page, tabId } = await lab.open({ '/': '', '/picture': `<img src="${image}">` });
  // As an image, Chrome would give up on it, and at times leave only its start in the cache.
  await download(page, image);
  const before = site.bytesSent();
  const report = await lab.exact(tabId, { url: `${site.url}picture`, warm: true });
  expect(rowsFor(report, '/asset')).toMatchObject([{ status: 304 }]);
  expect(report.totals).toMatchObject({ transferBytes: site.bytesSent() - before, unknownRequests: 0 });
});

test.concurrent('a compressed body that is read as a blob has its decoded size', async ({ expect }) => {
  const { tabId } = await exactly({
    '/': run(`await (await fetch('/asset?size=70000&encoding=gzip&type=text/plain')).blob()`),
  });
  await expect.poll(async () => rowsFor(await lab.report(tabId), 'gzip')[0].decodedBytes).toBe(70_000);
});

test.concurrent('a cold reload downloads again what the memory and disk caches held, in frames too', async ({
  expect,
}) => {
  const { site, tabId } = await lab.open(({ third }) => ({
    '/': `${CACHEABLE['/']}<iframe src="${third}/frame"></iframe>`,
    '/frame': CACHEABLE['/'],
  }));
  const first = site.bytesSent();
  const report = await lab.exact(tabId);
  expect(report).toMatchObject({ visit: 'cold', partial: false, totals: { transferBytes: first } });
  expect(site.bytesSent()).toBe(2 * first);
});

test.concurrent('workers and service workers are counted once and labelled, and the page loads as usual', async ({
  expect,
}) => {
  const { report, site, page } = await exactly((origins) => ({
    ...cases['service-worker'](origins),
    // A service worker that took control first would make the worker's request for it.
    '/': cases['service-worker'](origins)['/'].replace(
      'await navigator',
      `await new Promise((done) => (new Worker('/worker.js').onmessage = done)); await navigator`,
    ),
    '/worker.js': `${cases.worker(origins)['/worker.js']}.then(() => postMessage(0))`,
  }));
  const downloads = report.requests.filter(({ minimumBytes }) => minimumBytes > 300_000);
  expect(downloads.map(({ context }) => context).sort()).toEqual(['service-worker', 'worker']);
  expect(report.requests).toContainEqual(expect.objectContaining({ cache: 'service-worker', transferBytes: 0 }));
  expect(report.totals.transferBytes).toBe(site.bytesSent());
  expect(await download(page, '/asset?size=10')).toBe(10);
});

test.concurrent('a site with its service worker installed loads through it when warm, and past it when cold', async ({
  expect,
}) => {
  const { page, tabId } = await lab.open(cases['service-worker']);
  await page.waitForFunction(() => performance.getEntriesByType('resource').some(({ name }) => name.includes('size=')));
  const warm = await lab.exact(tabId, { warm: true });
  expect(warm.requests.filter(({ minimumBytes }) => minimumBytes > 300_000)).toMatchObject([
    { context: 'service-worker' },
  ]);
  expect(
    warm.requests
      .filter(({ url }) => url === warm.url)
      .map(({ cache }) => cache)
      .sort(),
  ).toEqual(['network', 'service-worker']);
  const cold = await lab.exact(tabId);
  expect(cold.notices.map(({ code }) => code)).toContain('worker-bypassed');
  expect(cold.requests[0]).toMatchObject({ cache: 'network', context: 'page' });
});

test.concurrent('each request has its initiator, and a script is charged for what it loads', async ({ expect }) => {
  const { report } = await exactly(({ third }) => ({
    '/': '<script src=/tags.js></script><link rel=stylesheet href=/site.css>',
    '/site.css': (_req, res) => res.setHeader('content-type', 'text/css').end('p { background: url(/paper) }'),
    '/tags.js': `new Worker('/worker.js');
      document.documentElement.append(Object.assign(document.createElement('iframe'), { src: '${third}/ad' }));`,
    '/worker.js': `import('/module.js')`,
    '/module.js': `fetch('/data').then((response) => response.text())`,
    '/ad': '<img src=/banner>',
  }));
  const chainOf = (path) => initiatorChain(report, rowsFor(report, path)[0]).map(({ url }) => new URL(url).pathname);
  expect(chainOf('/paper')).toEqual(['/', '/site.css', '/paper']);
  expect(chainOf('/banner')).toEqual(['/', '/tags.js', '/ad', '/banner']);
  // Chrome does not say which script started a worker.
  expect(rowsFor(report, '/worker.js')[0].initiator).toMatchObject({ type: 'other', url: report.url });
  expect(chainOf('/data')).toEqual(['/', '/worker.js', '/module.js', '/data']);
  expect(rowsFor(report, '/ad')[0].initiator).toMatchObject({ type: 'script', line: 2 });
});

test.concurrent('WebSocket traffic is counted, and shown apart', async ({ expect }) => {
  const { report } = await exactly(cases.websocket);
  expect(report.requests.filter(({ type }) => type === 'websocket')).toMatchObject([{ decodedBytes: 300_000 }]);
});

// These two run alone. If another tab's first visit empties the memory cache in mid-load, the page reads a file twice.
test('a warm reload costs nothing for a hit, and only headers for a 304', async ({ expect }) => {
  const { site, tabId } = await lab.open(CACHEABLE);
  const before = site.bytesSent();
  const report = await lab.exact(tabId, { warm: true });
  expect(rowsFor(report, 'max-age')).toMatchObject([{ cache: 'hit', transferBytes: 0, decodedBytes: 200_000 }]);
  expect(rowsFor(report, 'etag')).toMatchObject([{ cache: 'revalidated', status: 304, decodedBytes: 100_000 }]);
  expect(report.totals.transferBytes).toBe(site.bytesSent() - before);
});

test('live mode tells a hit from a 304, and claims the cached size for neither', async ({ expect }) => {
  const { page, tabId } = await lab.open(CACHEABLE);
  await page.reload();
  const cacheStates = async () => rowsFor(await lab.report(tabId), '/asset').map(({ cache }) => cache);
  await expect.poll(async () => (await cacheStates()).sort()).toEqual(['hit', 'revalidated']);
  const report = await lab.report(tabId);
  expect(report.totals.transferBytes).toBeLessThan(1000);
  expect(rowsFor(report, 'max-age')).toMatchObject([{ transferBytes: 0 }]);
  expect(rowsFor(report, 'etag')).toMatchObject([{ status: 304 }]);
  await expect.poll(async () => rowsFor(await lab.report(tabId), 'etag')[0].decodedBytes).toBe(100_000);
});
