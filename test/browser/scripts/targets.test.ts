import { afterAll, afterEach, beforeAll, expect, onTestFinished, test } from 'vitest';
import { launch } from '../../support/browser';
import { serve } from '../../support/lab';
import { button, finished, resultOf, runSnippet, setOption, startSnippet } from '../../support/scripts';
import { until } from '../../support/until';

let wb;
let site;
let firstTabs;
const tabIds = () => wb.control.evaluate(async () => (await chrome.tabs.query({})).map(({ id }) => id));

beforeAll(async () => {
  wb = await launch();
  site = await serve(({ third }) => ({
    '/': '<script>document.title = location.hash.slice(1)</script>',
    '/frames': `<iframe src=${third}/></iframe><script src="/asset?type=text/javascript&size=50000"></script>`,
  }));
  firstTabs = await tabIds();
});
afterEach(async () => {
  await wb.control.evaluate(
    (ids) => chrome.tabs.remove(ids),
    (await tabIds()).filter((id) => !firstTabs.includes(id)),
  );
});
afterAll(async () => {
  site.close();
  await wb.close();
});

async function viewOn(url, scope = 'frame') {
  await wb.control.evaluate(() => chrome.storage.local.remove('drafts'));
  const tab = await wb.openTab(url);
  const view = await wb.openView(tab.tabId, 'scripts');
  await view.getByLabel('Run in', { exact: true }).selectOption(scope);
  return { ...tab, view };
}

test('the tabs of a site answer one by one, at the limit, and only those that are ticked', async () => {
  const [two, three] = [await wb.openTab(`${site.url}#Two`), await wb.openTab(`${site.url}#Three`)];
  await wb.openTab(`${site.third}/#Other site`);
  const { view, page } = await viewOn(`${site.url}#Unticked`, 'site');
  await view.getByLabel('Unticked').uncheck();
  expect(await view.getByRole('checkbox').count()).toBe(3);
  await setOption(view, 'Tabs at once', 1);
  await startSnippet(
    view,
    'window.started = true; progress("waiting"); await waitFor("#go"); return document.title + "!"',
  );
  await resultOf(view).getByText('waiting').waitFor();
  expect(await three.page.evaluate(() => globalThis.started)).toBeUndefined();
  await two.page.evaluate(() => document.body.setAttribute('id', 'go'));
  await resultOf(view).getByText('"Two!"').waitFor();
  await until(() => three.page.evaluate(() => globalThis.started));
  await three.page.close();
  expect((await finished(view))[1]).toContain('The tab was closed');
  expect(await page.evaluate(() => globalThis.started)).toBeUndefined();
});

test('Cancel reports the tabs that were waiting for the interval', async () => {
  await wb.openTab(`${site.url}#First`);
  const { view } = await viewOn(`${site.url}#Second`, 'site');
  await setOption(view, 'Interval (ms)', 600_000);
  await startSnippet(view, '"ran"');
  await resultOf(view).getByText('"ran"').waitFor();
  await button(view, 'Cancel').click();
  expect((await finished(view))[1]).toMatch(/Second.*cancelled before it started/s);
});

test('a discarded tab is reported and not woken, and pages that Chrome forbids are not ticked', async () => {
  const asleep = await wb.control.evaluate(
    async (url) => (await chrome.tabs.create({ url, active: false })).id,
    `${site.url}#Asleep`,
  );
  await until(() => wb.control.evaluate(async (id) => (await chrome.tabs.get(id)).title === 'Asleep', asleep));
  const discarded = await wb.control.evaluate(async (id) => (await chrome.tabs.discard(id)).id, asleep);
  await wb.openTab('chrome://version');
  const { view } = await viewOn(`${site.url}#Awake`, 'window');
  await expect.poll(() => view.getByRole('checkbox').count()).toBe((await tabIds()).length);
  expect(await view.getByRole('checkbox', { checked: true }).count()).toBe(2);
  await button(view, 'DOM size').click();
  expect(await finished(view)).toEqual([
    expect.stringMatching(/Asleep.*discarded/s),
    expect.stringMatching(/Awake.*elements/s),
  ]);
  expect(await wb.control.evaluate(async (id) => (await chrome.tabs.get(id)).discarded, discarded)).toBe(true);
});

test('a page of Chrome’s own gets its reason before anything runs, and a worker still runs', async () => {
  const { view } = await viewOn('chrome://version');
  await view.getByText('Scripts cannot run here').waitFor();
  expect(await runSnippet(view, '1')).toContain('Chrome does not let extensions work on its own pages');
  expect(await runSnippet(view, '6 * 7', 'worker')).toMatch(/42$/);
});

test('closing the popup in the middle of a run detaches the debugger from the tab and its frames', async () => {
  const { view, tabId } = await viewOn(`${site.first}/frames`, 'frames');
  await startSnippet(view, 'progress("waiting"); await sleep(1e6)');
  await expect.poll(() => resultOf(view).getByText('waiting').count()).toBe(2);
  const frameAttached = () =>
    wb.control.evaluate(async (url) => {
      const { id } = (await chrome.debugger.getTargets()).find((target) => target.url === url);
      return chrome.debugger.sendCommand({ targetId: id }, 'Page.getFrameTree').then(
        () => true,
        () => false,
      );
    }, `${site.third}/`);
  expect(await frameAttached()).toBe(true);
  await view.close();
  await expect.poll(frameAttached).toBe(false);
  await expect.poll(() => wb.debuggerAttached(tabId)).toBe(false);
});

test('another extension’s frame is named as the cause, and the way on works', async () => {
  const shared = await launch({ extensions: ['test/support/framing-extension'] });
  onTestFinished(() => shared.close());
  const { page, tabId } = await shared.openTab(site.url);
  await expect.poll(() => page.title()).toBe('framed');
  const view = await shared.openView(tabId, 'scripts');
  expect(await runSnippet(view, 'document.title')).toMatch(/Another extension has put a frame.*Allow User Scripts/);
  await shared.configure({ userScriptsAccess: true });
  expect(await runSnippet(view, 'document.title')).toContain('"framed"');
});

test('a site that the user has not allowed is refused, also where the debugger could get in', async () => {
  await wb.configure({ hostAccess: 'ON_CLICK' });
  const { view, page } = await viewOn(site.url);
  expect(await runSnippet(view, 'window.ran = true')).toContain('Site access');
  await button(view, 'Actions').click();
  await button(view, 'DOM size').click();
  expect((await finished(view))[0]).toContain('Site access');
  expect(await page.evaluate(() => globalThis.ran)).toBeUndefined();
  await wb.configure({ hostAccess: 'ON_ALL_SITES' });
});
