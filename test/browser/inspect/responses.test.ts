import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
// The built one, since vitest would leave the demo's style sheet empty.
import { serveDemo } from '../../../build/cli/demo.js';
import { FINDING_RULES, findingsOf } from '../../../src/core/findings/findings';
import { file, filesIn, inspect, inspected } from '../../support/inspecting';
import { bundleOf, codeOf } from '../../support/source-maps';
import { useWeighing } from '../../support/weighing';

const lab = useWeighing();

const { code, map } = bundleOf([
  ['../node_modules/chart/index.js', codeOf(30_000)],
  ['../src/app.js', codeOf(9000, 2)],
]);
const JSON_MAP = JSON.stringify(map);
const script = (address, headers) =>
  file('text/javascript', address ? `${code}\n//# sourceMappingURL=${address}` : code, headers);
const scripts = (...names) => names.map((name) => `<script src=/${name}.js></script>`).join('');
const keptReport = (id) =>
  lab.wb.control.evaluate(
    (key) =>
      new Promise((resolve) => {
        indexedDB.open('history').onsuccess = ({ target: { result: database } }) => {
          database.transaction('reports').objectStore('reports').get(key).onsuccess = ({ target }) =>
            resolve(target.result);
          database.close();
        };
      }),
    id,
  );

test('source maps are read from the script’s own origin, outside the page’s weight, and from elsewhere when allowed', async () => {
  const asked = [];
  const mapRoute = (request, response) => {
    asked.push(request.url);
    file('application/json', JSON_MAP)(request, response);
  };
  const site = await lab.site(({ third }) => ({
    '/': scripts('comment', 'header', 'inline', 'far', 'moved', 'gone', 'page', 'bare'),
    '/comment.js': script('own.map'),
    '/header.js': script(null, { SourceMap: '/own.map' }),
    '/inline.js': script(`data:application/json;charset=utf-8;base64,${btoa(JSON_MAP)}`),
    '/far.js': script(`${third}/far.map`),
    '/moved.js': script(`/asset?to=${third}/far.map`),
    '/gone.js': script('gone.map'),
    '/page.js': script('/'),
    '/bare.js': script(null),
    '/own.map': mapRoute,
    '/far.map': mapRoute,
  }));
  const { report, row, ask, tabId } = await inspect(lab, site.url, { coverage: true });
  const statesIn = ({ requests }) =>
    Object.fromEntries(
      requests.flatMap(({ url, sourceMap }) => (sourceMap ? [[url.slice(site.url.length, -3), sourceMap.state]] : [])),
    );

  expect(statesIn(report)).toEqual({
    comment: 'used',
    header: 'used',
    inline: 'used',
    far: 'elsewhere',
    moved: 'elsewhere',
    gone: 'missing',
    page: 'missing',
    bare: 'none',
  });
  expect(asked).toEqual(['/own.map', '/own.map']);
  expect(report.requests).toHaveLength(9);
  expect(row('comment.js').contents[0]).toMatchObject({ name: 'chart', bytes: 30_000, wireBytes: 30_000 });
  expect(row('comment.js').contents[0].unusedBytes).toBeGreaterThan(15_000);

  await ask('inspection.map', 'far.js', { file: null });
  await lab.wb.control.evaluate(
    ([payload, text]) =>
      chrome.runtime.sendMessage({ type: 'inspection.map', payload: { ...payload, file: new Blob([text]) } }),
    [{ reportId: report.id, requestId: row('bare.js').id }, JSON_MAP],
  );
  expect(statesIn(await lab.report(tabId))).toMatchObject({ far: 'used', bare: 'used' });
  expect(statesIn(await keptReport(report.id))).toMatchObject({ comment: 'used', far: 'used', bare: 'used' });
});

test('the bodies are those that the page, its frames and its workers received, and they go when the tab leaves', async () => {
  let answers = 0;
  const latin = Buffer.from('/* Grüße */', 'latin1');
  const { url } = await lab.site(({ third }) => ({
    '/': `<iframe src="${third}/frame"></iframe>${scripts('latin')}<script>new Worker('/worker.js');
      for (const body of 'ab') fetch('/echo', { method: 'POST', body }).then((response) => response.blob());
      fetch('/asset?size=33000000').then((response) => response.blob())</script>`,
    '/frame': scripts('framed'),
    '/framed.js': file('text/javascript', gzipSync('// a needle in a frame'), { 'content-encoding': 'gzip' }),
    '/latin.js': file('text/javascript; charset=iso-8859-1', latin, {
      'set-cookie': 'a=hidden',
      'x-auth-token': 'hidden',
      'x-served-by': 'lab',
    }),
    '/worker.js': `fetch('/worker.txt').then((response) => response.text())`,
    '/worker.txt': file('text/plain', 'a needle in a worker'),
    '/echo': (request, response) => file('text/plain', `needle ${++answers}`)(request, response),
  }));
  const { report, row, ask, page, tabId } = await inspect(lab, url);
  await lab.wb.stopWorker();

  const { files } = await lab.wb.send('inspection.search', { reportId: report.id, text: 'NEEDLE', matchCase: false });
  expect(files.map(({ matches }) => matches[0].after.trim()).sort()).toEqual(['1', '2', 'in a frame', 'in a worker']);
  expect(answers).toBe(2);
  expect(Buffer.from(await ask('inspection.body', 'latin.js', { offset: 3, length: 99 }))).toEqual(latin.subarray(3));
  const { headers } = await ask('inspection.response', 'latin.js');
  expect(headers).toContainEqual(['x-served-by', 'lab']);
  expect(String(headers)).not.toContain('hidden');
  expect(row('33000000').skipped.code).toBe('too-large');
  expect(JSON.stringify([await lab.report(tabId), await keptReport(report.id)])).not.toMatch(/needle|hidden/);

  await page.goto(`${url}frame`);
  await expect
    .poll(() =>
      ask('inspection.response', 'latin.js').then(
        () => 'held',
        ({ message }) => message,
      ),
    )
    .toContain('no longer in memory');
});

test('the popup inspects by default and can cancel, and the work can be taken up again with the popup closed', async () => {
  const waiting = [];
  let answering = false;
  const { tabId } = await lab.open({
    '/': scripts('app'),
    '/app.js': script('slow.map'),
    '/slow.map': (_request, response) => (answering ? response.end(JSON_MAP) : waiting.push(response)),
  });
  const popup = await lab.wb.openView(tabId);
  await popup.getByRole('button', { name: 'Weigh exactly' }).click();
  await popup.getByText('1 of 2 files').waitFor();
  expect((await lab.wb.send('weight.summary', { tabId })).recording).toBeNull();
  await popup.getByRole('button', { name: 'Cancel' }).click();
  const cancelled = await inspected(lab, tabId);
  expect(cancelled.inspection).toEqual({ state: 'cancelled', bodies: 'recorded', done: 1, total: 2, skipped: 1 });
  await popup.close();

  answering = true;
  await lab.wb.send('inspection.start', { tabId });
  await expect
    .poll(async () => (await lab.report(tabId)).inspection)
    .toEqual({ state: 'done', bodies: 'recorded', done: 2, total: 2, skipped: 0 });
  const app = (await lab.report(tabId)).requests.at(-1);
  expect(app.skipped).toBeUndefined();
  expect(app.contents[0].name).toBe('chart');
});

test('a live report is inspected by fetching its GETs again, and says so', async () => {
  let [posts, loads] = [0, 0];
  const { tabId, site } = await lab.open({
    '/': `${scripts('app', 'changing')}<script>fetch('/order', { method: 'POST' }).then((response) => response.text())</script>`,
    '/app.js': script('app.map'),
    '/app.map': file('application/json', JSON_MAP),
    '/changing.js': (request, response) => file('text/javascript', codeOf(5000 * ++loads))(request, response),
    '/order': (request, response) => file('text/plain', `order ${++posts}`)(request, response),
  });
  const { totals } = await lab.expectTotal(tabId, () => (posts ? site.bytesSent() : -1));
  await lab.wb.send('inspection.start', { tabId });
  const report = await inspected(lab, tabId);

  expect(report.inspection).toMatchObject({ state: 'done', bodies: 'refetched', skipped: 2 });
  expect(report.totals.transferBytes).toBe(totals.transferBytes);
  expect(report.requests.flatMap(({ skipped }) => skipped?.code ?? []).sort()).toEqual(['changed', 'not-get']);
  expect(posts).toBe(1);
  expect(report.requests.find(({ url }) => url.endsWith('app.js')).contents[0].name).toBe('chart');
});

test('the demo site shows every finding', async () => {
  const demo = await serveDemo();
  try {
    const { report } = await inspect(lab, demo.url, { coverage: true });
    const { report: development } = await inspect(lab, `${demo.url}development`);
    const ids = [report, development].flatMap((each) => findingsOf(each).ranked.map(({ id }) => id));
    expect([...new Set(ids)].sort()).toEqual(Object.keys(FINDING_RULES).sort());
    expect(findingsOf(development).ranked.map(({ id }) => id)).toEqual(['dev-server']);
    expect(filesIn(report, 'unused-fonts')).toEqual(['headline.ttf']);
  } finally {
    demo.close();
  }
});
