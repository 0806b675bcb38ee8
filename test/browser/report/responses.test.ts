import { readdirSync, readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { seriousViolations } from '../../support/accessibility';
import { launch } from '../../support/browser';
import { comment, noise, serve } from '../../support/lab';
import { picture } from '../../support/picture';
import { downloaded, openReportPage, pickFiles } from '../../support/report-page';

const FONTS = 'node_modules/pdfjs-dist/standard_fonts';
const FONT = readFileSync(`${FONTS}/${readdirSync(FONTS).find((name) => name.endsWith('.ttf'))}`);
const ATTACK = '<img src="/attacked" onerror="globalThis.attacked=1"><script>globalThis.attacked=1</script>';
const SVG = `<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><script>fetch('/attacked')</script></svg>`;

/** A bundle of two lines, one from a package and one of the site's own. */
const bundle = (mapUrl) => `var big="${noise(6000).toString('hex')}";\nvar own=1;\n//# sourceMappingURL=${mapUrl}`;
const MAP = JSON.stringify({
  version: 3,
  sources: ['../node_modules/big/index.js', '../src/own.js'],
  names: [],
  mappings: 'AAAA;ACAA',
});

const fetched = [];
const sent = (type, body, headers) => (request, response) => {
  fetched.push(request.url);
  response.writeHead(200, { 'content-type': type, 'content-length': Buffer.byteLength(body), ...headers }).end(body);
};
let holdMap;
const files = ({ third }) => ({
  '/': `<style>@font-face{font-family:f;src:url(/face.ttf)}p{font-family:f}</style>
    <textarea>${ATTACK}</textarea><img src=/photo.bmp width=50><img src=/logo.svg>
    <script src=/app.js></script><script src=/cdn.js></script><script src=/private.js></script>
    <script src=/long.js></script><script src=${third}/tags.js></script>
    <script>for (const path of ['/data.json', '/data.bin']) fetch(path).then((response) => response.arrayBuffer())</script>`,
  '/app.js': bundle('app.js.map'),
  '/app.js.map': async (request, response) => {
    await holdMap;
    sent('application/json', MAP)(request, response);
  },
  '/cdn.js': bundle(`${third}/cdn.js.map`),
  '/cdn.js.map': sent('application/json', MAP),
  '/private.js': bundle('private.js.map'),
  '/long.js': `${comment(100_000)}\nconst needle = "é";`,
  '/tags.js': `document.body.append(Object.assign(document.createElement('script'), { src: '/asset?size=60000&type=text/javascript' }))`,
  '/data.json': sent('application/json', '{"id":12345678901234567890,"shop":{"tool":"Needle"}}', {
    'x-served-by': 'edge-7',
    'set-cookie': 'session=SECRET',
  }),
  '/data.bin': sent('application/octet-stream', Buffer.concat([Buffer.from('\0asm'), noise(6000)])),
  '/photo.bmp': picture(400),
  '/logo.svg': sent('image/svg+xml', SVG),
  '/face.ttf': sent('font/ttf', FONT),
  '/attacked': sent('text/plain', ''),
});

let wb;
let site;
let tab;
let page;
beforeAll(async () => {
  [wb, site] = await Promise.all([launch({ network: true }), serve(files)]);
  tab = await wb.openTab(site.url);
  await wb.send('weight.exact', { tabId: tab.tabId, inspect: true });
  page = await openReportPage(wb, `#/tab/${tab.tabId}`);
  await inspection()
    .getByText(/^Inspected/)
    .waitFor();
});
afterAll(async () => {
  site.close();
  await wb.close();
});

const inspection = () => page.getByRole('region', { name: 'Inspection' });
const detail = () => page.getByRole('complementary', { name: 'Request detail' });
const panel = () => detail().getByRole('tabpanel');
async function open(name, tabName) {
  await page.getByRole('tab', { name: 'Table' }).click();
  await page.getByRole('grid').locator('td.name').getByText(name).click();
  if (tabName) await detail().getByRole('tab', { name: tabName }).click();
}
const expectAccessible = async (part = '.detail') => expect(await seriousViolations(page, part)).toEqual([]);
const expectPanel = (text) => expect.poll(() => panel().textContent()).toContain(text);

test('each kind of body has its preview, and a page’s markup never runs', async () => {
  await open('localhost', 'Preview');
  await expectPanel(ATTACK);
  await open('logo.svg');
  expect(await panel().getByRole('img').getAttribute('src')).toMatch(/^data:image\/svg/);
  await open('data.json');
  await expectPanel('id: 12345678901234567890');
  await panel().getByText('shop:').click();
  await expectPanel('tool: "Needle"');
  await expectAccessible();
  await open('data.bin');
  await expectPanel('00000000  00 61 73 6d');
  await panel().getByRole('button', { name: 'Next' }).click();
  await expectPanel('00001000');
  await expectAccessible();
  await open('face.ttf');
  await panel().locator('.font-sample').waitFor();
  await expect.poll(() => page.evaluate(() => [...document.fonts].map(({ status }) => status))).toEqual(['loaded']);
  await expectAccessible();
  expect(await page.evaluate(() => globalThis.attacked)).toBeUndefined();
  expect(fetched).not.toContain('/attacked');
});

test('all headers but cookies are shown', async () => {
  await open('data.json', 'Headers');
  await expectPanel('x-served-byedge-7');
  expect(await panel().textContent()).not.toContain('SECRET');
  await expectAccessible();
});

test('one box searches all responses, and a match opens far into a large body', async () => {
  await page.getByRole('searchbox', { name: 'Search all responses' }).fill('needle');
  const matches = page.getByRole('tabpanel', { name: 'Matches' });
  await matches.getByText('2 matches in 2 files').waitFor();
  await matches.getByRole('checkbox', { name: 'Match case' }).check();
  await matches.getByText('1 match in 1 file').waitFor();
  await matches.getByRole('button', { name: /const needle/ }).click();
  expect(await panel().locator('mark').textContent()).toBe('needle');
  expect(await panel().locator('.tok-string').last().textContent()).toBe('"é"');
  expect((await panel().locator('pre').textContent()).length).toBeLessThan(32_001);
  await expectAccessible('.split');
  await detail().getByRole('button', { name: 'Enlarge' }).click();
  await expectAccessible();
  await detail().getByRole('button', { name: 'Shrink' }).click();
});

test('contents come from the map, which the user can allow or pick where it was not fetched', async () => {
  await open('app.js', 'Contents');
  await expect.poll(() => panel().getByRole('row', { name: /^big/ }).textContent()).toMatch(/12\.0 kB/);
  await expectAccessible();
  await open('cdn.js');
  await expectPanel('The source map is on another site');
  expect(fetched).not.toContain('/cdn.js.map');
  await panel().getByRole('button', { name: 'Allow this map' }).click();
  await panel().getByRole('row', { name: /^big/ }).waitFor();
  await open('private.js');
  await expectPanel('The source map could not be fetched');
  await pickFiles(page, { 'notes.map': 'Dear diary' }, '.detail input[type=file]');
  await expectPanel('The source map could not be read');
  await pickFiles(page, { 'private.js.map': MAP }, '.detail input[type=file]');
  await panel().getByRole('row', { name: /^big/ }).waitFor();
});

test('an image finding gives its method, shows before and after, and saves the smaller file', async () => {
  await page.locator('.finding').getByText('Images larger than they are shown').click();
  const finding = page.locator('.finding[open]');
  expect(await finding.locator('.method').textContent()).toContain('WebP');
  const widthOf = (name) => finding.getByRole('img', { name }).evaluate((image) => image.naturalWidth);
  await expect.poll(() => widthOf('Before')).toBe(400);
  await expect.poll(() => widthOf('After')).toBe(100);
  const { name, bytes } = await downloaded(wb, () =>
    finding.getByRole('button', { name: 'Save the smaller file' }).click(),
  );
  expect(name).toBe('photo.webp');
  expect(bytes.toString('latin1', 8, 12)).toBe('WEBP');
  await expectAccessible('.columns');
});

test('weighing without an owner saves all that it would have loaded', async () => {
  await open('tags.js');
  await detail().getByRole('button', { name: 'Weigh without 127.0.0.1' }).click();
  await page.getByRole('heading', { name: 'Comparison' }).waitFor();
  expect(await page.locator('.figure').textContent()).toMatch(/^−60\.\d kB$/);
  expect(await page.locator('.verdict').textContent()).toContain('% lighter');
});

test('a live report is inspected on request, with progress, and Cancel keeps what was done', async () => {
  let release;
  holdMap = new Promise((resolve) => (release = resolve));
  const live = await wb.openTab(site.url, { waitUntil: 'networkidle' });
  page = await openReportPage(wb, `#/tab/${live.tabId}`);
  await inspection().getByRole('button', { name: 'Inspect' }).click();
  await expect
    .poll(() =>
      inspection()
        .getByRole('progressbar')
        .evaluate(({ value }) => value),
    )
    .toBeGreaterThan(0);
  await expectAccessible('[aria-label=Inspection]');
  await inspection().getByRole('button', { name: 'Cancel' }).click();
  await inspection()
    .getByText(/was cancelled.*fetched again/)
    .waitFor();
  await inspection()
    .getByText(/\d+ skipped/)
    .click();
  expect(await inspection().getByRole('list').textContent()).toContain('app.js');
  release();
  await inspection().getByRole('button', { name: 'Inspect again' }).click();
  await inspection()
    .getByText(/^Inspected/)
    .waitFor();
});

test('“Check it” weighs the page again for a finding that was not checked', async () => {
  const check = page.getByRole('button', { name: /^Check it: Unused/ });
  await check.click();
  await page.locator('.page-heading').getByText('Exact, first visit').waitFor();
  expect(await check.count()).toBe(0);
});

test('“Check it” on a saved report weighs its page in a new tab, and shows that', async () => {
  const { tabId } = await wb.openTab(site.url);
  const { id } = await wb.send('weight.exact', { tabId });
  page = await openReportPage(wb, `#/report/${id}`);
  await page.getByRole('button', { name: /^Check it: Unused/ }).click();
  await page.waitForURL(/#\/tab\/\d+/);
  const report = await wb.send('weight.report', { tabId: Number(/#\/tab\/(\d+)/.exec(page.url())[1]) });
  expect(report.id).not.toBe(id);
  expect(report.requests.find(({ url }) => url.endsWith('/app.js')).coverage.total).toBeGreaterThan(12_000);
});
