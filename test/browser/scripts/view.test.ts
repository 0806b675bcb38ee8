import { readFileSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from 'vitest';
import { seriousViolations } from '../../support/accessibility';
import { launch } from '../../support/browser';
import { serve } from '../../support/lab';
import {
  button,
  finished,
  forgetPopupState,
  resultOf,
  runSnippet,
  startSnippet,
  tableRows,
  typeSnippet,
} from '../../support/scripts';
import { until } from '../../support/until';

const MARKUP = '<img src=x onerror=alert(1)><a href=javascript:alert(1)>a</a>';
const WAITS = `window.runs = (window.runs ?? 0) + 1; progress('waiting'); await waitFor('#go'); return document.title + ' ' + runs`;
let wb;
let site;
let page;
let tabId;
let view;
beforeAll(async () => {
  wb = await launch({ toolbar: true });
  site = await serve(({ third }) => ({
    '/': '<title>First</title>',
    '/second': '<title>Second</title>',
    '/framed': `<iframe src=${third}/second></iframe>`,
    '/hostile': `<title>${MARKUP}</title><script type=text/plain>${MARKUP}</script>`,
  }));
});
beforeEach(async () => {
  await wb.control.evaluate(() => chrome.storage.local.remove('drafts'));
  await forgetPopupState(wb);
  ({ page, tabId } = await wb.openTab(site.url));
  view = await wb.openView(tabId, 'scripts');
});
afterEach(() => Promise.all([view.close(), page.close()]));
afterAll(async () => {
  site.close();
  await wb.close();
});

const letFinish = () => page.evaluate(() => document.body.setAttribute('id', 'go'));

test('the real popup runs an action and a snippet by keyboard, and comes back as it was closed', async () => {
  const popup = await wb.openPopup(tabId);
  await popup.getByRole('tab', { name: 'Weight' }).press('ArrowRight');
  await button(popup, 'DOM size').press('Enter');
  expect((await finished(popup))[0]).toContain('6 elements');
  await button(popup, 'Snippet').press('Enter');
  await popup.getByRole('textbox', { name: 'Code' }).pressSequentially('document.title');
  await popup.keyboard.press('Control+Enter');
  await resultOf(popup).getByText('"First"').waitFor();
  await popup.keyboard.press('Tab');
  expect(await popup.evaluate(() => document.activeElement.textContent)).toBe('Run');
  await popup.close();
  const again = await wb.openPopup(tabId);
  await resultOf(again).getByText('"First"').waitFor();
  expect(await again.getByRole('textbox', { name: 'Code' }).innerText()).toBe('document.title');
  await again.close();
});

test('Chrome accepts the popup’s shortcut, and it is the one that the manual gives', async () => {
  const [{ shortcut }] = await wb.control.evaluate(() => chrome.commands.getAll());
  const keys = shortcut.replace('⌥⇧', 'Alt+Shift+');
  expect(/Alt\+Shift\+\w/.exec(readFileSync('docs/scripts.md', 'utf8'))[0]).toBe(keys);
});

test('a running script moves along to a side panel that follows the active tab', async () => {
  const popup = await wb.openPopup(tabId);
  await popup.getByRole('tab', { name: 'Scripts' }).click();
  await startSnippet(popup, WAITS);
  await resultOf(popup).getByText('waiting').waitFor();
  await button(popup, 'Move to the side panel').click({ noWaitAfter: true });
  const panel = await until(async () =>
    (await wb.connect())
      .contexts()[0]
      .pages()
      .find((each) => each.url().includes('panel.html')),
  );
  await until(() => popup.isClosed());
  await letFinish();
  expect((await finished(panel))[0]).toContain('"First 1"');
  const second = await wb.openTab(`${site.first}/second`);
  await resultOf(panel).getByText('First', { exact: true }).waitFor();
  expect(await runSnippet(panel, 'document.title')).toContain('"Second"');
  await panel.evaluate(() => void setTimeout(close));
  await second.page.close();
});

test('the chosen tabs come back, and so does a result that came while the view was closed, all without the disk', async () => {
  const second = await wb.openTab(`${site.first}/second`);
  await view.bringToFront();
  await view.getByLabel('Run in', { exact: true }).selectOption('site');
  await view.getByLabel('Second').uncheck();
  await startSnippet(view, WAITS);
  await resultOf(view).getByText('waiting').waitFor();
  await view.close();
  await letFinish();
  view = await wb.openView(tabId, 'scripts');
  expect(await finished(view)).toEqual([expect.stringContaining('"First 1"')]);
  expect(await view.getByLabel('Second').isChecked()).toBe(false);
  expect(JSON.stringify(await view.evaluate(() => chrome.storage.local.get()))).not.toContain('First 1');

  await startSnippet(view, 'progress("waiting"); await sleep(1e6)', 'worker');
  await resultOf(view).getByText('waiting').waitFor();
  await view.reload();
  expect(await finished(view)).toEqual([expect.stringContaining('ended when the popup closed')]);
  await second.page.close();
});

test('a syntax error shows its line, in the message and in the editor', async () => {
  expect(await runSnippet(view, 'const a = 1;\nconst b = ;\nreturn a')).toMatch(/SyntaxError.*line 2/);
  expect(await view.locator('.failed-line').innerText()).toBe('const b = ;');
});

test('objects expand, lists of objects are tables, and both can be copied', async () => {
  await runSnippet(view, '({ outer: { inner: [document.body.getBoundingClientRect()] } })');
  for (const key of ['outer: ', 'inner: ', '0: ']) await resultOf(view).getByText(key, { exact: true }).click();
  await resultOf(view).getByText('left: 8', { exact: true }).waitFor();
  await runSnippet(view, 'pool(Array(150).keys(), 10, async (n) => ({ n, name: "row " + n }))');
  expect((await tableRows(view)).at(-1)).toEqual(['99', 'row 99']);
  await button(view, 'Show more (50 left)').click();
  expect(await tableRows(view)).toHaveLength(150);
  await button(view, 'Copy').click();
  await button(view, 'Copied').waitFor();
  await view.getByRole('textbox', { name: 'Code' }).press('ControlOrMeta+a');
  await view.keyboard.press('ControlOrMeta+v');
  await view.keyboard.press('Control+Enter');
  await expect.poll(async () => (await tableRows(view)).length).toBe(100);
  expect(await view.getByRole('textbox', { name: 'Code' }).innerText()).toContain('"name": "row 149"');
});

test('another origin’s window is not shown as an empty object', async () => {
  await page.goto(`${site.first}/framed`);
  expect(await runSnippet(view, '[frames[0], 7]')).toMatch(/0: \[Threw SecurityError.*1: 7/s);
});

test('an action’s result does not show under the editor, and is there on the way back', async () => {
  await button(view, 'DOM size').click();
  await finished(view);
  await button(view, 'Snippet').click();
  await resultOf(view).waitFor({ state: 'detached' });
  await button(view, 'Actions').click();
  expect((await finished(view))[0]).toContain('6 elements');
});

test('a worker has no page, privileges or network, and Cancel ends its endless loop', async () => {
  const probe = `[typeof document, typeof chrome, origin, await fetch("${site.url}", { mode: "no-cors" }).catch(() => "refused")].join()`;
  expect(await runSnippet(view, probe, 'worker')).toContain('"undefined,undefined,null,refused"');
  const workers = async () =>
    (await wb.cdp.send('Target.getTargets')).targetInfos.filter(({ url }) => url.startsWith('blob:null')).length;
  await expect.poll(workers).toBe(0);
  await startSnippet(view, 'console.log("looping"); for (;;);', 'worker');
  await resultOf(view).getByText('looping').waitFor();
  expect(await workers()).toBe(1);
  await button(view, 'Cancel').click();
  expect((await finished(view))[0]).toContain('cancelled');
  await expect.poll(workers).toBe(0);
});

test('a snippet in every frame leaves an exact recording exact', async () => {
  const recording = wb.send('weight.exact', { tabId, url: `${site.first}/framed`, keepRecording: true });
  await until(() => page.frames()[1]?.url().endsWith('/second'));
  await page.waitForLoadState();
  await view.getByLabel('Run in', { exact: true }).selectOption('frames');
  const download = 'return (await (await fetch("/asset?chunked&size=100000&" + Math.random())).blob()).size';
  await startSnippet(view, download);
  expect(await finished(view)).toEqual([expect.stringContaining('100000'), expect.stringContaining('100000')]);
  for (const frame of page.frames()) await frame.evaluate(`(async () => { ${download} })()`);
  const sources = ({ requests }) =>
    requests
      .filter(({ url, transferBytes }) => url.includes('/asset') && transferBytes > 100_000)
      .map(({ sizeSource }) => sizeSource);
  await expect.poll(async () => sources(await wb.send('weight.report', { tabId }))).toEqual(Array(4).fill('debugger'));
  await wb.send('weight.stop', { tabId });
  expect(await recording).toMatchObject({ mode: 'exact', partial: false });
  await expect.poll(() => wb.debuggerAttached(tabId)).toBe(false);
});

test('a page’s text stays text in values, tables, errors and the console', async () => {
  await page.goto(`${site.first}/hostile`);
  await button(view, 'Inline weight').click();
  expect((await finished(view))[0]).toContain('<img src=x');
  for (const code of [
    'document.title',
    '[{ [document.title]: document.title }]',
    'throw new Error(document.title)',
    'console.log(document.title)',
  ]) {
    expect(await runSnippet(view, code)).toContain(MARKUP);
    expect(await view.locator('img, a').count()).toBe(0);
  }
});

test('no screen has a serious accessibility violation, or scrolls sideways in a panel at 200% zoom', async () => {
  await view.goto(wb.urlOf(`src/popup/panel.html?tab=${tabId}#scripts`));
  await view.setViewportSize({ width: 320, height: 400 });
  const screens = [
    () => button(view, 'Storage').waitFor(),
    () =>
      button(view, 'Web vitals')
        .click()
        .then(() => finished(view)),
    () => typeSnippet(view, '// note\nconst a = "text" + 1').then(() => button(view, 'Save').click()),
    () => view.getByRole('button', { name: /^Library/ }).click(),
    () => runSnippet(view, 'console.error("e"); console.warn("w"); return { a: [1], s: "s", u: undefined }'),
    () => runSnippet(view, '[{ first: "x".repeat(300), second: "y".repeat(300) }]'),
    () =>
      view
        .getByLabel('Run in', { exact: true })
        .selectOption('site')
        .then(() => runSnippet(view, 'throw new Error("x", { cause: { a: 1 } })')),
  ];
  for (const show of screens) {
    await show();
    await view.evaluate(() => scrollTo(0, 0));
    expect(await seriousViolations(view)).toEqual([]);
    expect(await view.evaluate(() => document.documentElement.scrollWidth - document.documentElement.clientWidth)).toBe(
      0,
    );
  }
});
