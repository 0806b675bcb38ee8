import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from 'vitest';
import { launch } from '../../support/browser';
import { fillLocalStorage, launchWithQuota } from '../../support/build-copy';
import { serve } from '../../support/lab';
import { downloaded } from '../../support/report-page';
import { button, forgetPopupState, runSnippet, typeSnippet } from '../../support/scripts';
import { until } from '../../support/until';

let wb;
let site;
let page;
let tabId;
let view;
beforeAll(async () => {
  [wb, site] = await Promise.all([launch(), serve(() => ({ '/': '' }))]);
  ({ page, tabId } = await wb.openTab(site.url));
});
beforeEach(async () => {
  await wb.control.evaluate(() => chrome.storage.local.remove(['snippets', 'drafts']));
  await forgetPopupState(wb);
  view = await wb.openView(tabId, 'scripts');
});
afterEach(() => view.close());
afterAll(async () => {
  site.close();
  await wb.close();
});

const editorText = () => view.getByRole('textbox', { name: 'Code' }).innerText();
const listed = () => view.getByRole('list', { name: 'Saved snippets' }).locator('.script-link').allInnerTexts();
const showLibrary = () => view.getByRole('button', { name: /^Library/ }).click();
const importFile = (buffer) =>
  view.locator('input[type=file]').setInputFiles({ name: 'a.json', mimeType: 'application/json', buffer });

async function save(name, code, world) {
  await typeSnippet(view, code, world);
  await view.getByLabel('Snippet name').fill(name);
  await view.getByLabel('Snippet name').press('Enter');
  await button(view, 'Saved').waitFor();
}

test('snippets are saved, renamed, and deleted with undo', async () => {
  await save('One', '1');
  await save('Two', '2');
  await showLibrary();
  const rename = async (from, to) => {
    await button(view, `Rename ${from}`).click();
    await view.getByLabel(`New name for ${from}`).fill(to);
    await view.keyboard.press('Enter');
  };
  await rename('One', 'Two');
  await view.getByText('“Two” is taken').waitFor();
  await rename('One', 'Uno');
  await expect.poll(listed).toEqual(['Two', 'Uno']);
  await button(view, 'Delete Uno').click();
  await expect.poll(listed).toEqual(['Two']);
  await button(view, 'Undo').click();
  await button(view, 'Uno').click();
  await expect.poll(editorText).toBe('1');
});

test('saving under another snippet’s name, or opening one over a draft, loses nothing', async () => {
  await save('One', '1');
  await save('Two', '2');
  await save('One', '3');
  await typeSnippet(view, 'unsaved');
  await showLibrary();
  expect(await listed()).toEqual(['One', 'One (2)', 'Two']);
  await button(view, 'One').click();
  await expect.poll(editorText).toBe('1');
  await button(view, 'Undo').click();
  await expect.poll(editorText).toBe('unsaved');
});

test('an export imports again, runs nothing by itself, and a bad file changes nothing', async () => {
  await save('Mark', 'document.title = "ran"', 'isolated');
  await showLibrary();
  const file = await downloaded(wb, () => button(view, 'Export').click());
  await button(view, 'Delete Mark').click();
  await importFile(Buffer.from('<html>'));
  await view.getByText('The file is not JSON').waitFor();
  expect(await listed()).toEqual([]);
  await importFile(file.bytes);
  await view.getByText('Imported 1 snippet.').waitFor();
  await button(view, 'Mark').click();
  expect(await view.getByLabel('World').inputValue()).toBe('isolated');
  expect(await page.title()).toBe('');
});

test('full storage is reported, and the code stays in the editor', async () => {
  const limited = await launchWithQuota();
  await view.close();
  view = await limited.openView((await limited.openTab(site.url)).tabId, 'scripts');
  await save('Kept', '1');
  const stored = (key) => limited.control.evaluate(async (name) => (await chrome.storage.local.get(name))[name], key);
  await until(async () => (await stored('drafts')).value.savedAs);
  await fillLocalStorage(limited);
  await typeSnippet(view, '"longer than the room left"');
  await view.getByText('The draft could not be stored').waitFor();
  await button(view, 'Save').click();
  await view.getByText('Storage is full').waitFor();
  expect(await editorText()).toBe('"longer than the room left"');
  expect(await stored('snippets')).toEqual({ formatVersion: 1, value: [{ name: 'Kept', code: '1', world: 'main' }] });
});

test('a page finds no trace of a saved snippet, or of one that runs in the isolated world', async () => {
  await page.evaluate(() => {
    globalThis.seen = [];
    addEventListener('message', ({ data }) => seen.push(data));
    new MutationObserver((records) => seen.push(records.length)).observe(document, {
      subtree: true,
      childList: true,
      attributes: true,
    });
    for (const method of ['addEventListener', 'dispatchEvent']) document[method] = (...args) => seen.push(args);
  });
  await save('Secret', '"secret"');
  expect(await runSnippet(view, 'progress(1); await sleep(500); return "secret"', 'isolated')).toContain('"secret"');
  const found = await page.evaluate(
    async (url) => [
      seen,
      localStorage.length,
      typeof chrome.runtime,
      await fetch(url).then(
        () => 'read',
        () => 'refused',
      ),
    ],
    wb.urlOf('src/content/snippet.js'),
  );
  expect(found).toEqual([[], 0, 'undefined', 'refused']);
});

test('snippets and the draft survive an update, and run in a tab that stayed open', async () => {
  await save('Title', 'location.port');
  await until(() => wb.control.evaluate(async () => (await chrome.storage.local.get('drafts')).drafts?.value.savedAs));
  await wb.restartExtension();
  view = await wb.openView(tabId, 'scripts');
  await button(view, 'Saved').waitFor();
  await button(view, 'Run').click();
  await view.getByText(`"${new URL(site.url).port}"`).waitFor();
});

test('a draft typed for an incognito tab is kept, but not on disk', async () => {
  await wb.restartExtension(() => wb.configure({ incognitoAccess: true }));
  view = await wb.openView(tabId, 'scripts');
  const { tabs } = await view.evaluate((url) => chrome.windows.create({ url, incognito: true }), site.url);
  await view.goto(wb.urlOf(`src/popup/index.html?tab=${tabs[0].id}#scripts`));
  await typeSnippet(view, 'private');
  const stored = (area) => view.evaluate(async (name) => JSON.stringify(await chrome.storage[name].get()), area);
  await expect.poll(() => stored('session')).toContain('"code":"private"');
  await view.reload();
  expect(await editorText()).toBe('private');
  expect(await stored('local')).not.toContain('private');
});
