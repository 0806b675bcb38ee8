// What a user does around an exact recording: scroll first, choose a phone, click twice, open a second view.
import { afterEach, expect, test } from 'vitest';
import { js } from '../../support/cases';
import { openReportPage } from '../../support/report-page';
import { until } from '../../support/until';
import { download, rowsFor, useWeighing } from '../../support/weighing';

const lab = useWeighing();
afterEach(() => lab.wb.control.evaluate(() => chrome.storage.local.clear()));

const ICONLESS = '<!doctype html><link rel=icon href=data:,>';
const script = (size) => `<script src="/asset?${js}&size=${size}"></script>`;
const html = (response, body) => response.writeHead(200, { 'content-type': 'text/html' }).end(ICONLESS + body);
const button = (view, name) => view.getByRole('button', { name });
const stored = (key) =>
  lab.wb.control.evaluate(async (name) => (await chrome.storage.local.get(name))[name]?.value, key);

test.each(['', '#end'])(
  'a page that was scrolled is weighed from its top, and the user is put back (%s)',
  async (hash) => {
    const { page, tabId, site } = await lab.open({
      '/': `${ICONLESS}${script(100_000)}<p style=height:12000px></p><img id=end loading=lazy width=99 height=99 src="/asset?size=600000">`,
    });
    if (hash) await page.goto(site.url + hash);
    await page.evaluate(() => scrollTo(0, 11_000));
    const report = await lab.exact(tabId, { wait: 0.3 });
    expect(rowsFor(report, '600000')).toEqual([]);
    expect(await page.evaluate(() => scrollY)).toBe(11_000);
    await expect.poll(async () => rowsFor(await lab.report(tabId), '600000')[0]?.step).toBe('back where you were');
    expect((await lab.report(tabId)).steps[0].transferBytes).toBe(report.totals.transferBytes);
  },
);

test('after a phone’s recording the popup says what the tab shows, and Desktop and Reload lead back', async () => {
  const { page, tabId, site } = await lab.open(({ third }) => ({
    '/': ({ headers }, response) =>
      html(
        response,
        /Mobile/.test(headers['user-agent']) ? `<script>location.replace('${third}/m')</script>` : 'Desktop',
      ),
    '/m': `${ICONLESS}Phone`,
  }));
  const own = `${site.url}?shop=1`;
  await page.goto(own);
  const view = await lab.wb.openView(tabId);
  await view.getByLabel('Phone').check();
  await lab.exact(tabId, { device: 'mobile' });
  await view.getByText('This tab still shows the phone’s page.').waitFor();
  expect(await view.getByLabel('Phone').isChecked()).toBe(true);
  await lab.stored(tabId);
  await lab.wb.stopWorker();
  expect(await lab.exact(tabId, { wait: 0 })).toMatchObject({ url: own, conditions: { device: 'desktop' } });
  await view.getByText('This tab still shows').waitFor({ state: 'detached' });

  await lab.exact(tabId, { device: 'mobile' });
  await button(view, 'Reload').click();
  await page.waitForURL(own);
  await view.getByText('This tab still shows').waitFor({ state: 'detached' });

  await button(view, 'First against repeat visit').click();
  const compared = await until(() => lab.wb.context.pages().find((each) => each.url().includes('#/compare/')));
  await compared.close();
  expect(await lab.report(tabId)).toMatchObject({ visit: 'warm', conditions: { device: 'mobile' } });
});

test('a reduced page says so and offers no budget, and a pattern that blocked nothing is named', async () => {
  const { tabId } = await lab.open({ '/': ICONLESS + script(9000) });
  await lab.exact(tabId, { block: '/asset,typo.test', wait: 0 });
  const view = await lab.wb.openView(tabId);
  await view.getByText('This tab still shows the page with part of it blocked.').waitFor();
  await view.getByText('Nothing was blocked by typo.test.').waitFor();
  await button(view, 'Saved').waitFor();
  expect(await button(view, /Set a budget/).count()).toBe(0);
});

test('two open views keep each other’s budgets and options, and a double click acts once', async () => {
  const { tabId } = await lab.open({ '/': ICONLESS + script(9000) });
  const editor = await openReportPage(lab.wb, '#/budgets');
  await button(editor, 'Add a budget').dblclick();
  await editor.getByLabel('Site', { exact: true }).fill('other.test');
  const [one, two] = [await lab.wb.openView(tabId), await lab.wb.openView(tabId)];
  await button(one, /Set a budget/).dblclick();
  await one.getByText(/^For localhost:\d+\/ on a desktop\.$/).waitFor();
  await button(editor, 'Save').click();
  await editor.getByText('Saved 2 budgets').waitFor();
  expect((await stored('budgets')).map(({ host }) => host.split(':')[0]).sort()).toEqual(['localhost', 'other.test']);

  for (const view of [one, two]) await button(view, /^Options/).click();
  await one.getByLabel('Block').fill('ads.test');
  await two.getByLabel('Keep recording').check();
  await expect
    .poll(async () => (await stored('recording options'))[0][1])
    .toEqual({ block: ['ads.test'], keepRecording: true });
  await expect.poll(() => two.getByLabel('Block').inputValue()).toBe('ads.test');

  await button(one, 'Weigh exactly').dblclick({ delay: 100 });
  await expect.poll(async () => (await lab.report(tabId)).totals.requests).toBe(2);
  await button(one, 'Stop recording').dblclick({ delay: 100 });
  await one.getByText('stopped by hand').waitFor();
  await button(one, 'Weigh exactly').click({ trial: true });
  expect(await lab.wb.debuggerAttached(tabId)).toBe(false);
});

test.each([1, 2])('a budget of format %i still judges by prefix, on any device', async (formatVersion) => {
  const site = await lab.site({ '/apple-pie': ICONLESS + script(9000) });
  const limit = { path: '/app', resourceSizes: [{ resourceType: 'total', budget: 5 }] };
  const value = [formatVersion === 2 ? { host: 'localhost', ...limit } : limit];
  await lab.wb.control.evaluate((budgets) => chrome.storage.local.set({ budgets }), { formatVersion, value });
  const view = await lab.wb.openView((await lab.wb.openTab(`${site.url}apple-pie`)).tabId);
  await button(view, /^Over budget by 4\.\d+ kB/).waitFor();
  await view.getByText(/\/app .*on any device/).waitFor();
});

test('each click after quiet is a step, one that the cache served says so, and so does another window size', async () => {
  const files = ({ third }) => [30_000, 50_000].map((size) => `${third}/asset?size=${size}&cache=max-age=600`);
  const { page, tabId, site } = await lab.open((origins) => ({
    '/': `${ICONLESS}${files(origins)
      .map((url, i) => `<button onclick="fetch('${url}', { mode: 'no-cors' })">Get ${i}</button>`)
      .join('')}`,
  }));
  await download(page, files(site)[0], { mode: 'no-cors' });
  await page.reload();
  await lab.exact(tabId);
  await page.getByText('Get 0').click();
  const steps = async () => (await lab.report(tabId)).steps.map(({ name }) => name);
  await expect.poll(steps).toEqual(['load', 'interaction']);
  await page.waitForFunction(
    () => performance.now() - performance.getEntriesByType('resource').at(-1)?.responseEnd > 1500,
  );
  await page.getByText('Get 1').click();
  await expect.poll(steps).toEqual(['load', 'interaction', 'interaction (2)']);
  const view = await lab.wb.openView(tabId);
  await view.getByText(/The steps came partly from the cache. Without it they take about 80\.\d kB/).waitFor();
  await view.getByText('1 request, cached').waitFor();

  await lab.exact(tabId, { viewport: '900x700' });
  await view.getByText(/No change shown: last time’s window was Desktop, \d+ × \d+/).waitFor();
});

test('a refused leave-page prompt and a dropped connection are named as what they are', async () => {
  let drops = false;
  const { page, tabId } = await lab.open({
    '/': (request, response) =>
      drops
        ? request.socket.destroy()
        : html(response, '<button onclick="onbeforeunload = (e) => e.preventDefault()">Edit</button>'),
  });
  await page.getByText('Edit').click();
  page.once('dialog', (dialog) => dialog.dismiss());
  await expect(lab.exact(tabId)).rejects.toThrow('the answer was to stay');
  await page.evaluate('onbeforeunload = null');
  drops = true;
  await expect(lab.exact(tabId)).rejects.toThrow('The server closed the connection early');
  await expect.poll(() => lab.notices(tabId)).toContain('load-failed');
  expect(await lab.notices(tabId)).not.toContain('stopped');
});
