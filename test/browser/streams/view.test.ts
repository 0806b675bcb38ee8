import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterEach, beforeAll, expect, test } from 'vitest';
import { routes } from '../../../src/bridge/report-routes';
import { csv, DEMO_IV, DEMO_KEY, encrypt, reading, report } from '../../../src/cli/demo/payload-data';
import { seriousViolations } from '../../support/accessibility';
import { noise } from '../../support/lab';
import { forgetPopupState } from '../../support/scripts';
import { sha256 } from '../../support/streams';
import { until } from '../../support/until';
import { jobs, site, startLab, wb } from './lab';

const CONTENT = noise(600_000);

startLab({ toolbar: true, network: true });

let page;
let tabId;
let view;
beforeAll(async () => {
  ({ page, tabId } = await wb.openTab(site.page().url));
});
afterEach(async () => {
  await view?.close();
  await forgetPopupState(wb);
});

const button = (name) => view.getByRole('button', { name, exact: true });
const text = (words) => view.getByText(words).first().waitFor();
const cells = (table) => view.getByRole('table', { name: table }).locator('th, td').allTextContents();
const halfHeld = (name, content) => site.file(name, content, (turn) => turn || { holdAt: 300_000 });

async function openWith(address) {
  view = await wb.openView(tabId, 'streams');
  await button('Other address or file').click();
  await view.getByLabel('Address').fill(address);
}

async function openRealPopup() {
  view = await wb.openPopup(tabId);
}

async function closeRealPopup() {
  await view.close();
  await until(() => wb.control.evaluate(() => chrome.extension.getViews({ type: 'popup' }).length === 0));
}

test('the real popup keeps a half-filled form, and its job goes on while it is closed', async () => {
  const file = halfHeld('a.bin', CONTENT);
  await openRealPopup();
  await view.getByRole('tab', { name: 'Streams' }).click();
  await button('Other address or file').click();
  await view.getByLabel('Address').fill(file.url);
  await closeRealPopup();

  await openRealPopup();
  await view.getByLabel('Expected checksum').fill(sha256(CONTENT));
  await view.keyboard.press('Enter');
  await text('Running in the page');
  await closeRealPopup();

  file.finish();
  await jobs.ended((await jobs.ask('jobs.list', {}))[0].id);

  await openRealPopup();
  await text('Checksum matches');
  await text('Done in the page');
  expect(file.requests).toHaveLength(1);
});

test('a GET request in the report has its tasks, and a POST is never sent again', async () => {
  const [table, form] = [site.file('readings.csv', Buffer.from(csv(30))), site.file('form', CONTENT)];
  await page.evaluate(
    (urls) => Promise.all(['GET', 'POST'].map((method, i) => fetch(urls[i], { method }).then((body) => body.blob()))),
    [table.url, form.url],
  );
  async function openRequest({ url }) {
    const { id } = await until(async () =>
      (await wb.send('weight.report', { tabId })).requests.find((row) => row.url === url),
    );
    await view?.close();
    view = await wb.openPage(`src/report/index.html${routes.request(tabId, id)}`);
  }
  await openRequest(table);
  await button('Records').click();
  await text('30 records');

  await openRequest(form);
  await text('Only GET requests are sent again');
  expect(await button('Checksum').count()).toBe(0);
  expect(form.requests).toHaveLength(1);
});

test('the view opens on the page’s requests, searches their responses, and sorts a table at full width', async () => {
  const table = site.file('winds.csv', Buffer.from(csv(12)), () => ({ headers: { 'content-type': 'text/csv' } }));
  await page.evaluate((url) => fetch(url).then((body) => body.blob()), table.url);
  view = await wb.openView(tabId, 'streams');
  await view.getByRole('button', { name: /^winds\.csv/ }).click();
  await button('Find').click();
  await view.getByLabel('Text to find').fill('absent');
  await view.keyboard.press('Enter');
  await text('looking for absent');
  expect(await view.getByText('No match', { exact: true }).getAttribute('class')).not.toMatch(/\bno\b/);

  await button('Records').click();
  await text('12 records');
  const [wide] = await Promise.all([wb.context.waitForEvent('page'), button('Full width').click()]);
  await wide.getByRole('button', { name: 'celsius' }).click();
  const sorted = Array.from({ length: 12 }, (_, i) => reading(i + 1).celsius).sort((a, b) => a - b);
  expect(await wide.locator('td:nth-child(3)').allTextContents()).toEqual(sorted.map(String));
  expect(await seriousViolations(wide)).toEqual([]);
  await wide.close();

  await view.bringToFront();
  await view.getByLabel('Search all responses').fill('12,Ridge');
  await view.keyboard.press('Enter');
  await view.getByRole('table', { name: 'Matches' }).getByRole('cell', { name: 'winds.csv' }).waitFor();
  expect(await seriousViolations(view)).toEqual([]);
});

test('a right click opens a link in the popup, whose Pick files goes on in the side panel', async () => {
  const file = site.file('a.bin', CONTENT);
  await page.bringToFront();
  await (await wb.worker()).evaluate(
    async ({ linkUrl, id }) => {
      await chrome.contextMenus.update('link', {});
      chrome.contextMenus.onClicked.dispatch({ menuItemId: 'link', linkUrl }, await chrome.tabs.get(id));
    },
    { linkUrl: file.url, id: tabId },
  );
  const surface = (name) =>
    until(async () =>
      (await wb.connect())
        .contexts()[0]
        .pages()
        .find((each) => each.url().endsWith(`popup/${name}.html`)),
    );
  view = await surface('index');
  expect(await view.getByLabel('Address').inputValue()).toBe(file.url);
  await button('Pick files').click({ noWaitAfter: true });
  const panel = await surface('panel');
  expect(await panel.getByLabel('Address').inputValue()).toBe(file.url);
  await until(() => view.isClosed());
  const [dialog] = await Promise.all([
    panel.waitForEvent('filechooser'),
    panel.getByRole('button', { name: 'Pick files here' }).click(),
  ]);
  await dialog.setFiles('package.json');
  await panel.getByText('package.json').waitFor();
  expect(file.requests).toEqual([]);
  await panel.evaluate(() => void setTimeout(close));
});

test('the form offers what suits the payload, unpacks it, and exports the rows shown', async () => {
  await openWith(site.file('a.csv.gz.b64', Buffer.from(gzipSync(csv(300)).toString('base64'))).url);
  await text('With Base64, Gunzip');
  expect(await view.locator('.stream-choices button').allTextContents()).toEqual([
    'Records',
    'Checksum',
    'Find',
    'Save',
    'Compare',
  ]);
  await view.getByLabel('Filter').fill('row.id < 3');
  await button('Start').click();
  await text('2 of 300 records');
  await text('where row.id < 3');
  await button('Export these rows').click();
  expect(await downloaded('records.csv')).toBe(`\ufeff${csv(2).replaceAll('\n', '\r\n')}`);
});

async function downloaded(name, encoding = 'utf8') {
  const done = (query) => chrome.downloads.search({ query: [query], state: 'complete' });
  const { filename } = await until(async () => (await wb.control.evaluate(done, name))[0]);
  return readFileSync(filename, encoding);
}

test('picked files are compared, and stay readable after the view that picked them has closed', async () => {
  const paths = ['one', 'two'].map((name) => join(wb.profile, name));
  writeFileSync(paths[0], 'same, then this');
  writeFileSync(paths[1], 'same, then that');
  await openWith('');
  await view.locator('input[type=file]').setInputFiles(paths);
  await button('Compare').click();
  await button('Start').click();
  await text('Different at byte 13');
  await view.close();
  const [{ id }] = await jobs.ask('jobs.list', {});
  expect(await jobs.again(id)).toMatchObject({ state: 'done', results: [{ firstDifference: 13 }] });
});

test('a paused download shows its partial data, and asks for its key before it resumes', async () => {
  await openWith(halfHeld('a.enc', encrypt('ctr', CONTENT)).url);
  await button('Save').click();
  await button('More tasks and options').click();
  await view.getByLabel('Add a transform').selectOption('aes-ctr');
  await view.getByLabel('Key', { exact: true }).fill(DEMO_KEY);
  await view.getByLabel('IV').fill(DEMO_IV);
  await button('Start').click();
  await text('300 kB of 600 kB');
  expect(JSON.stringify(await view.evaluate(() => chrome.storage.session.get()))).not.toContain(DEMO_KEY);
  await button('Pause').press('Enter');
  await text('Paused · 300 kB of 600 kB kept');
  await button('Remove partial data').waitFor();
  // The same button has become Resume, and still has the focus.
  await view.keyboard.press('Enter');
  await view.getByLabel('Key', { exact: true }).fill(DEMO_KEY);
  await view.keyboard.press('Enter');
  await text(sha256(CONTENT));
  await button('Remove').click();
  await text('No jobs yet');
});

test('a mistake is named before anything is fetched, and an upload shows its destination first', async () => {
  await openWith('javascript:alert(1)');
  await button('Start').click();
  await text('is not an http, https, ws, wss, blob or data address');
  const destination = site.file('files', CONTENT);
  await button('More tasks and options').click();
  await button('Upload').click();
  await view.getByLabel('Destination').fill(destination.url);
  await text(`Sends the whole payload to ${destination.url}`);
  expect(destination.requests).toEqual([]);
  expect(await jobs.ask('jobs.list', {})).toEqual([]);
});

test('markup and formulas in names and records stay text', async () => {
  const markup = '<img src=x onerror=alert(1)>';
  const content = Buffer.from(`${markup},link\n=1+1,javascript:alert(1)\n`);
  await openWith(site.file(`${encodeURIComponent(markup)}.csv`, content).url);
  await button('Start').click();
  await text('Done in the page');
  expect(await cells('Records')).toEqual([markup, 'link', '=1+1', 'javascript:alert(1)']);
  expect(await view.locator('article h3 bdi').textContent()).toBe(`${markup}.csv`);
  expect(await view.locator('article :is(img, a)').count()).toBe(0);
});

test('every kind of card passes axe, and fits a side panel at 200% zoom', async () => {
  await jobs.run('hash', site.file('a', CONTENT, () => ({ status: 404 })).url);
  await jobs.run(['hash', 'find'], site.file('a', CONTENT).url, { hex: '0000', expect: 'a'.repeat(64) });
  await jobs.run('records', site.file('a.csv', Buffer.from(`Title\n${csv(40)}bad\n`)).url);
  await jobs.run('pdf', site.file('wind.pdf', await report()).url, { pages: '1' });
  await jobs.start('save', halfHeld('a.bin', CONTENT).url);
  view = await wb.openPage(`src/popup/panel.html?tab=${tabId}#streams`);
  await view.setViewportSize({ width: 200, height: 400 });
  await button('Other address or file').click();
  await view.getByLabel('Address').fill(site.page().url.concat('.csv.gz'));
  await button('More tasks and options').click();
  for (let i = 0; i < 3; i++) await button('Details').first().press('Enter');
  await button('Save page 1').press('Enter');
  expect(await downloaded('wind page 1.png', 'latin1')).toMatch(/^.PNG/);
  expect(await seriousViolations(view)).toEqual([]);
  expect(await view.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(200);
});

test('the popup loads no stream code until it is needed', async () => {
  view = await wb.context.newPage();
  const scripts = [];
  view.on('request', (request) => request.resourceType() === 'script' && scripts.push(new URL(request.url()).pathname));
  const hasEngine = () => scripts.some((path) => /jobs\.start|DecompressionStream/.test(readFileSync(`dist${path}`)));
  await view.goto(wb.urlOf(`src/popup/index.html?tab=${tabId}`));
  await button('Save report').waitFor();
  expect(hasEngine()).toBe(false);
  await view.getByRole('tab', { name: 'Streams' }).click();
  await text('No jobs yet');
  expect(hasEngine()).toBe(true);
});
