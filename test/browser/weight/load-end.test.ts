// When a load is over. These pages mostly wait, so each mode weighs them all in one command.
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { js } from '../../support/cases';
import { weighbridge } from '../../support/cli';
import { serve } from '../../support/lab';

const get = (url) => `fetch('${url}').then((response) => response.arrayBuffer())`;
const later = (ms, code) => `<script>onload = () => setTimeout(() => { ${code} }, ${ms})</script>`;
const SCRIPT = `<script src="/asset?${js}&size=400000"></script>`;
const answer = (status, headers, body) => (_request, response) =>
  response.writeHead(status, { 'content-length': body.length, ...headers }).end(body);
const html = (body, headers, status = 200) =>
  answer(status, { 'content-type': 'text/html', ...headers }, `<link rel=icon href=data:,>${body}`);
const PDF = `%PDF-1.4
1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj
2 0 obj<</Type/Pages/Kids[3 0 R]/Count 1>>endobj
3 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 200 200]>>endobj
trailer<</Root 1 0 R>>
%%EOF`;

/** A player ten minutes from its end, whose one segment so far has arrived whole. It films that segment itself. */
const PLAYER = `<video muted autoplay></video><canvas></canvas><script type=module>
  const [video, canvas] = document.querySelectorAll('video, canvas');
  const type = 'video/webm;codecs=vp8';
  const camera = new MediaRecorder(canvas.captureStream(), { mimeType: type });
  const drawing = setInterval(() => canvas.getContext('2d').fillText(Date.now(), 9, 9), 30);
  const source = new MediaSource();
  video.src = URL.createObjectURL(source);
  await new Promise((open) => source.addEventListener('sourceopen', open));
  source.duration = 600;
  const buffer = source.addSourceBuffer(type);
  camera.ondataavailable = async ({ data }) => buffer.appendBuffer(await data.arrayBuffer());
  camera.start(200);
  // Requests keep the recording open until the player has started.
  for (let i = 0; video.paused; i++) {
    await (await fetch('/asset?size=3000&segment=' + i)).blob();
    await new Promise((done) => setTimeout(done, 200));
  }
  camera.ondataavailable = null;
  camera.stop();
  clearInterval(drawing);
</script>`;

const PAGES = {
  unanswered: () => ({ '/': `<script>${get('/held')}</script>`, '/held': () => {} }),
  playing: () => ({ '/': PLAYER }),
  polling: () => ({ '/': `<script>setInterval(() => ${get('/asset?size=20')}, 400)</script>` }),
  // No timing tells when a worker's requests began, and these are answered over 7 s.
  queue: () => ({
    '/': '<script>new Worker("/worker.js")</script>',
    '/worker.js': `for (let i = 0; i < 84; i++) fetch('/item?id=' + i).then((response) => response.text())`,
    '/item': (request, response) => setTimeout(answer(200, {}, 'small'), 500, request, response),
  }),
  meta: () => ({ '/': '<meta http-equiv=Refresh content="2; URL=/home">', '/home': SCRIPT }),
  header: () => ({ '/': html('', { refresh: '2;url=/home' }), '/home': SCRIPT }),
  distant: () => ({ '/': '<meta http-equiv=refresh content="300;url=/home">' }),
  dashboard: () => ({
    '/': `<meta http-equiv=refresh content=2><script src="/asset?${js}&size=400000&cache=max-age=600"></script>`,
  }),
  busy: () => ({
    '/': later(0, `for (const end = Date.now() + 2000; Date.now() < end; ); ${get('/asset?size=300000')}`),
  }),
  password: () => ({
    '/': `${SCRIPT}<img src=/secret>`,
    '/secret': html('No', { 'www-authenticate': 'Basic realm="x"' }, 401),
  }),
  pdf: () => ({
    // The slow answer keeps the recording open until the viewer, which takes the debugger away, has started.
    '/': `<embed src=/a.pdf><script>${get('/slow')}.then(() => ${get('/asset?size=400000')})</script>`,
    '/slow': (request, response) => setTimeout(html(''), 3000, request, response),
    '/a.pdf': answer(200, { 'content-type': 'application/pdf' }, PDF),
  }),
  late: () => ({ '/': later(1500, get('/asset?size=500000')) }),
};

const sites = [];
const runs = {};

async function weigh(names, ...flags) {
  const served = await Promise.all(names.map((name) => serve(PAGES[name])));
  sites.push(...served);
  const run = await weighbridge(['weigh', ...served.map(({ url }) => url), '--json', '--jobs', '2', ...flags]);
  const pages = names.map((name, i) => {
    const report = run.lines[i];
    return [name, { ...report, sent: served[i].bytesSent(), codes: report.notices?.map(({ code }) => code) }];
  });
  return { ...run, ...Object.fromEntries(pages) };
}

beforeAll(async () => {
  const both = ['unanswered', 'playing', 'polling', 'queue', 'meta', 'header', 'busy', 'password'];
  [runs.exact, runs.live, runs.wait] = await Promise.all([
    weigh([...both, 'pdf', 'distant', 'dashboard']),
    weigh(both, '--live'),
    weigh(['unanswered', 'late'], '--wait', '4'),
  ]);
}, 240_000);
afterAll(() => {
  for (const site of sites) site.close();
});

describe.each(['exact', 'live'])('in %s mode', (mode) => {
  test('a load that ends with something missing is still done', () => {
    expect(runs[mode].code, runs[mode].stderr).toBe(0);
  });

  test('a request that has no answer marks the total', () => {
    const { requests, totals } = runs[mode].unanswered;
    expect(totals).toMatchObject({ requests: 2, unknownRequests: 1 });
    expect(requests[1]).toMatchObject({ url: expect.stringContaining('/held'), state: 'open', transferBytes: null });
  });

  test('media that is still playing marks the total', () => {
    expect(runs[mode].playing).toMatchObject({ partial: true, codes: ['playing'] });
  });

  test('a page that only polls has settled, with a notice', () => {
    expect(runs[mode].polling).toMatchObject({ partial: false, totals: { unknownRequests: 0 }, codes: ['polling'] });
  });

  test('a slow queue of small requests is no polling, and is waited for to its end', () => {
    const { queue } = runs[mode];
    expect(queue).toMatchObject({ codes: [], totals: { transferBytes: queue.sent, requests: 86, unknownRequests: 0 } });
  });

  test.each(['meta', 'header'])('a pending refresh by %s is followed', (kind) => {
    const { url, totals, codes } = runs[mode][kind];
    expect({ url, codes }).toEqual({ url: expect.stringMatching(/\/home$/), codes: ['moved-on'] });
    expect(totals.transferBytes).toBeGreaterThan(400_000);
  });

  test('a busy page is waited for, and the report says for how long', () => {
    const { totals, sent, stoppedAfterLoadMs } = runs[mode].busy;
    expect(totals.transferBytes).toBe(sent);
    expect(sent).toBeGreaterThan(300_000);
    expect(stoppedAfterLoadMs).toBeGreaterThan(2000);
  });

  test('an image that asks for a password holds nothing up', () => {
    const { partial, requests } = runs[mode].password;
    expect(partial).toBe(false);
    expect(requests.find(({ url }) => url.endsWith('/secret')).status).toBe(401);
  });
});

test('a refresh that is minutes off is no part of the load', () => {
  expect(runs.exact.distant).toMatchObject({ codes: [], totals: { requests: 1 } });
});

test('a page that reloads itself is reported as its first load, and not as one from the cache', () => {
  const { codes, totals } = runs.exact.dashboard;
  expect(codes).toEqual(['reloads-itself']);
  expect(totals.transferBytes).toBeGreaterThan(400_000);
});

test('when a PDF takes the debugger away, the rest is measured live and the report is whole', () => {
  const { partial, codes, totals, sent } = runs.exact.pdf;
  expect({ partial, codes }).toEqual({ partial: false, codes: ['debugger-lost'] });
  expect(totals).toMatchObject({ transferBytes: sent, unknownRequests: 0 });
});

test('--wait takes what has arrived by then as the answer', () => {
  const { unanswered, late } = runs.wait;
  expect(unanswered).toMatchObject({ partial: false, totals: { unknownRequests: 0 }, conditions: { wait: 4 } });
  expect(late.totals.transferBytes).toBe(late.sent);
  expect(late.sent).toBeGreaterThan(500_000);
  expect(late.stoppedAfterLoadMs).toBeGreaterThanOrEqual(4000);
});
