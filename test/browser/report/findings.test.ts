import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { launch } from '../../support/browser';
import { noise, serve } from '../../support/lab';
import { picture } from '../../support/picture';
import { openReportPage } from '../../support/report-page';

const LONG = 'cache=max-age=31536000';
const script = (query, origin = '') => `<script src="${origin}/asset?type=text/javascript&${query}"></script>`;
const fetches = (...urls) =>
  `<script>(async () => { for (const url of ${JSON.stringify(urls)}) await (await fetch(url)).blob(); })()</script>`;
const text = (type, body) => (_request, response) =>
  response
    .writeHead(200, { 'content-type': type, 'content-encoding': 'gzip', 'cache-control': 'max-age=31536000' })
    .end(gzipSync(body));

const FILLER = noise(10_000).toString('hex');
const FUNCTIONS = Array.from(
  { length: 100 },
  (_, i) => `function part${i}() { return '${FILLER.substr(i * 200, 200)}'; }`,
);
/** Calls this many of the hundred functions, and uses these of the two classes. */
const code = (calls, classes) => `<link rel=stylesheet href=/style.css><p class="${classes}">Used</p>
  <script src=/code.js></script><script>for (let i = 0; i < ${calls}; i++) globalThis['part' + i]()</script>`;
const SHARED = {
  '/photo.bmp': picture(200),
  // Debugger statements must not keep the page from settling.
  '/code.js': text('text/javascript', `${FUNCTIONS.join('\n')}\ndebugger; setInterval(() => { debugger }, 300);`),
  '/style.css': text('text/css', `.used { --a: ${FILLER} } .idle { --a: ${FILLER} }`),
};

/** For each finding, the part of a page that triggers it and the same part put right. */
const PARTS = ({ third }) => ({
  'Text sent uncompressed': [script(`size=30000&${LONG}`), script(`size=30000&encoding=gzip&${LONG}`)],
  'Downloaded more than once': [
    fetches('/asset?size=9000', '/asset?size=9000'),
    fetches(`/asset?size=9000&${LONG}`, `/asset?size=9000&${LONG}`),
  ],
  'Static files with no or short caching': [
    script('size=8000&encoding=gzip&cache=max-age=60'),
    script(`size=8000&encoding=gzip&${LONG}`),
  ],
  'Images larger than they are shown': ['<img src=/photo.bmp width=25>', '<img src=/photo.bmp width=200>'],
  Redirects: [fetches('/asset?to=/asset?to=/asset'), fetches('/asset')],
  'Bytes spent on errors': [fetches('/asset?size=3000&status=404'), fetches('/asset?size=3000')],
  'Heavy third parties': [
    script(`size=200000&encoding=br&${LONG}`, third),
    script(`size=20000&encoding=br&${LONG}`, third),
  ],
  'Unused JavaScript and CSS': [code(30, 'used'), code(100, 'used idle')],
});

let wb;
beforeAll(async () => {
  wb = await launch();
});
afterAll(() => wb.close());

/** Records a page made of every faulty part (0) or every mended one (1), and opens its report. */
async function reportOn(version) {
  const site = await serve((origins) => ({
    ...SHARED,
    '/': Object.values(PARTS(origins))
      .map((part) => part[version])
      .join(''),
  }));
  onTestFinished(site.close);
  const { tabId } = await wb.openTab(site.url);
  const { id, notices, requests } = await wb.send('weight.exact', { tabId, coverage: true });
  expect(notices).toEqual([]);
  expect(await wb.debuggerAttached(tabId)).toBe(false);
  const page = await openReportPage(wb, `#/tab/${tabId}`);
  await page.getByRole('heading', { name: 'Findings' }).waitFor();
  return { page, id, requests };
}

const titles = (page) => page.locator('.finding summary span:first-child').allTextContents();
const requestsOf = (page, title) => page.locator('.finding', { hasText: title }).locator('li').allTextContents();

test('a page with every fault has every finding, in the tab and in the history', async () => {
  const { page, id, requests } = await reportOn(0);
  const all = Object.keys(PARTS({})).sort();
  expect((await titles(page)).sort()).toEqual(all);
  expect(await requestsOf(page, 'Images larger')).toEqual(['photo.bmp200 × 200 pixels where 50 × 50 would do~113 kB']);
  expect((await requestsOf(page, 'Unused')).sort()).toEqual([
    expect.stringMatching(/^code\.jsAbout \d+% unused/),
    expect.stringMatching(/^style\.cssAbout 50% unused/),
  ]);
  const { coverage } = requests.find(({ url }) => url.endsWith('code.js'));
  expect(coverage.unused / coverage.total).toBeCloseTo(0.7, 1);
  expect(await requestsOf(page, 'Redirects')).toHaveLength(2);
  const kept = await openReportPage(wb, `#/report/${id}`);
  await expect.poll(async () => (await titles(kept)).sort()).toEqual(all);
});

test('the same page put right has none, and leaves out only the checks that need an inspection', async () => {
  const { page } = await reportOn(1);
  const shown = await page.getByRole('region', { name: 'Findings' }).textContent();
  expect(shown).toContain('The checks found nothing to fix.');
  const unchecked = await page.locator('.unchecked p').allTextContents();
  expect(unchecked.flatMap((line) => /^Not checked: (.*?)\. /.exec(line)[1].split('; ')).sort()).toEqual([
    'Fonts larger than their use',
    'Heavy packages',
    'Images in heavy formats',
    'Packages in several bundles',
    'Unminified JavaScript and CSS',
  ]);
});
