// Drives the report page as a user does.
import { randomUUID } from 'node:crypto';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { until } from './until';

export async function openReportPage(wb, route = '') {
  const page = await wb.openPage(`src/report/index.html${route}`);
  await page.setViewportSize({ width: 1350, height: 850 });
  return page;
}

/** Picks files, given as `{name: content}`. They go through the disk, since Playwright's own way is slow and limited. */
export async function pickFiles(page, contents, input = 'header input[type=file]') {
  const folder = mkdtempSync(join(tmpdir(), 'weighbridge-files-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const files = Object.entries(contents).map(([name, content]) => {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  });
  await page.locator(input).waitFor({ state: 'attached' });
  const session = await page.context().newCDPSession(page);
  const { result } = await session.send('Runtime.evaluate', { expression: `document.querySelector('${input}')` });
  await session.send('DOM.setFileInputFiles', { objectId: result.objectId, files });
  await session.detach();
}

/** Imports one report, and waits until it is on show. */
export async function showReport(page, report) {
  const name = `${randomUUID()}.json`;
  const input = await page.locator('header input[type=file]').elementHandle();
  await input.evaluate(
    (element, [fileName, text]) => {
      const chosen = new DataTransfer();
      chosen.items.add(new File([text], fileName));
      element.files = chosen.files;
      element.dispatchEvent(new Event('change'));
    },
    [name, JSON.stringify(report)],
  );
  await page.locator('.page-heading').getByText(name).waitFor();
}

/** Takes the one file that `act` downloads out of the downloads folder. */
export async function downloaded(wb, act) {
  await act();
  const finished = (name) => !name.endsWith('.crdownload') && !name.startsWith('.');
  const names = () => (existsSync(wb.downloads) ? readdirSync(wb.downloads) : []);
  const name = await until(() => names().every(finished) && names()[0]);
  const bytes = readFileSync(join(wb.downloads, name));
  rmSync(join(wb.downloads, name));
  return { name, bytes, text: bytes.toString() };
}

export async function chooseExport(page, label) {
  await page.getByRole('button', { name: 'Export', exact: true }).click();
  await page.getByRole('button', { name: new RegExp(`^${label} `) }).click();
}

export async function deleteHistory(page) {
  await page.getByRole('link', { name: 'History', exact: true }).click();
  await page.getByRole('button', { name: 'Delete all' }).click();
  await page.getByRole('dialog').getByRole('button', { name: 'Delete' }).click();
  await page.getByText('No reports yet').waitFor();
}

/** How far the page reaches past the window's edge at 200% zoom, where a 1280 px window holds 640 CSS pixels. */
export async function overflowWhenZoomed(page) {
  const size = page.viewportSize();
  await page.setViewportSize({ width: 640, height: 400 });
  const overflow = await page.evaluate(async () => {
    for (let i = 0; i < 3; i++) await new Promise(requestAnimationFrame);
    return document.documentElement.scrollWidth - document.documentElement.clientWidth;
  });
  await page.setViewportSize(size);
  return overflow;
}
