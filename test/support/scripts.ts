// Drives the Scripts view as a user does.
import { until } from './until';

export const button = (view, name) => view.getByRole('button', { name, exact: true });
export const resultOf = (view) => view.getByRole('region', { name: 'Result', exact: true });

export async function typeSnippet(view, code, world = 'main') {
  const editor = view.getByRole('textbox', { name: 'Code' });
  if (!(await editor.isVisible())) await button(view, 'Snippet').click();
  await view.getByLabel('World').selectOption(world);
  await editor.press('ControlOrMeta+a');
  await view.keyboard.insertText(code);
}

export async function startSnippet(view, code, world) {
  await typeSnippet(view, code, world);
  await view.keyboard.press('Control+Enter');
}

/** Waits for the run to end, and gives the text of each frame's result. */
export async function finished(view) {
  await until(async () => (await resultOf(view).getAttribute('aria-busy')) === 'false', 60_000);
  return view.getByRole('article').allInnerTexts();
}

/** Runs a snippet, and gives the text of the first frame's result. */
export async function runSnippet(view, code, world) {
  await startSnippet(view, code, world);
  return (await finished(view))[0];
}

export async function setOption(view, label, value) {
  if (!(await view.getByLabel(label).isVisible())) await button(view, 'Options').click();
  await view.getByLabel(label).fill(String(value));
  await view.getByLabel(label).blur();
}

/** The cells of the result's table, without its heading. */
export const tableRows = (view) =>
  resultOf(view)
    .locator('tbody tr')
    .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));

/** Empties what the popup keeps while it is closed, so that the next one starts afresh. */
export const forgetPopupState = (wb) =>
  wb.control.evaluate(async () =>
    chrome.storage.session.remove((await chrome.storage.session.getKeys()).filter((key) => key.startsWith('popup:'))),
  );
