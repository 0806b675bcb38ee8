// Try the fixes, as a user does it: from the popup to the result, the zip, the history and an export.
import { strFromU8, unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { landscape } from '../../../src/cli/demo/picture';
import { seriousViolations } from '../../support/accessibility';
import { file } from '../../support/inspecting';
import { chooseExport, downloaded, openReportPage } from '../../support/report-page';
import { useWeighing } from '../../support/weighing';

const lab = useWeighing();

const WORDY = '  /* A comment that minifying takes out, and that makes the file worth the trouble. */\n'.repeat(150);
const SHOP = ({ third }) => ({
  '/': `<img src=/hills.png width=200><script src=/app.js></script><script src=${third}/tag.js></script><p>Signed in as SECRET`,
  '/hills.png': file('image/png', landscape(800, 400, 1)),
  '/app.js': `${WORDY}document.title = 'Shop';\n`,
  '/tag.js': `${WORDY}var tag;\n`,
});
const HEADLINE = /^[\d.]+ kB → [\d.]+ kB, and it looks the same$/;
const SLOWLY = { timeout: 100_000 };

test('a trial goes on without the popup, and its fixes can be seen, switched off and saved', async () => {
  const { page: tab, tabId, site } = await lab.open(SHOP);
  let popup = await lab.wb.openView(tabId);
  await popup.getByRole('button', { name: 'Try the fixes' }).click();
  await popup.getByRole('button', { name: 'Stop recording' }).waitFor();
  await popup.close();
  await expect.poll(async () => (await lab.report(tabId))?.trial, SLOWLY).toBeDefined();
  expect(await tab.locator('img').evaluate(({ currentSrc }) => currentSrc)).toBe(`${site.url}hills.png`);
  popup = await lab.wb.openView(tabId);
  const first = await popup.getByText(HEADLINE).textContent();
  const { id } = await lab.report(tabId);

  const page = await openReportPage(lab.wb, `#/tab/${tabId}`);
  await page.getByRole('button', { name: 'See the result' }).click();
  const widthOf = (name) =>
    page.getByRole('img', { name }).evaluate((image) => image.decode().then(() => image.naturalWidth));
  expect(await widthOf('The page, with the fixes')).toBe(await widthOf('The page, as it was'));
  await page.getByRole('slider').press('Home');
  expect(await page.locator('.slider').getAttribute('style')).toContain('--split: 0%');
  expect(await page.getByRole('region', { name: 'Third parties' }).textContent()).toContain('tag.js');
  expect(await seriousViolations(page, 'main')).toEqual([]);

  const lighter = page.getByRole('region', { name: 'Lighter files' });
  await lighter.getByRole('button', { name: /^hills/ }).click();
  expect(await widthOf('The image, with the fixes')).toBeLessThanOrEqual(await widthOf('The image, as it was'));
  await page
    .locator('ins')
    .getByText(/\.avif|\.webp/)
    .waitFor();
  await lighter.getByRole('button', { name: /^app\.js/ }).click();
  await page.locator('ins').getByText("document.title='Shop'").waitFor();

  const zipped = async () =>
    unzipSync((await downloaded(lab.wb, () => page.getByRole('button', { name: 'Save the files' }).click())).bytes);
  const folder = new URL(site.url).host.replace(':', '_');
  const zip = await zipped();
  expect(strFromU8(zip[`${folder}/app.js`])).toMatch(/^document\.title='Shop'/);
  expect(strFromU8(zip['FIXES.md'])).toMatch(/hills\.png.*What to paste.*gzip on.*Third parties.*tag\.js/s);
  expect(
    Object.values(zip)
      .map((bytes) => strFromU8(bytes))
      .join(),
  ).not.toContain('SECRET');

  await lighter.getByRole('checkbox', { name: /app\.js/ }).uncheck();
  await expect.poll(() => page.getByText(HEADLINE).textContent(), SLOWLY).not.toBe(first);
  expect(Object.keys(await zipped())).toEqual(Object.keys(zip).filter((path) => !path.endsWith('app.js')));
  const second = await page.getByText(HEADLINE).textContent();

  await lab.wb.send('trial.drop', { id });
  await page.getByText('The files are no longer in memory').waitFor();
  const kept = await openReportPage(lab.wb, `#/report/${id}`);
  await kept.getByText(second).waitFor();
  expect((await downloaded(lab.wb, () => chooseExport(kept, 'Markdown'))).text).toContain(second);
  expect((await downloaded(lab.wb, () => chooseExport(kept, 'JSON'))).text).not.toMatch(/base64|Shop';/);
});

test('a trial can be cancelled from the popup, which then offers it again', async () => {
  const { tabId } = await lab.open(SHOP);
  const { id } = await lab.exact(tabId, { inspect: true });
  const popup = await lab.wb.openView(tabId);
  await popup.getByRole('button', { name: 'Try the fixes' }).click();
  await popup
    .locator('.progress-line', { hasText: /Making|Trying/ })
    .getByRole('button', { name: 'Cancel' })
    .click();
  await popup.getByRole('button', { name: 'Try the fixes' }).waitFor();
  expect(await lab.wb.send('trial.status', { id })).toMatchObject({ state: 'cancelled' });
  expect((await lab.report(tabId)).trial).toBeUndefined();
  expect(await lab.wb.control.evaluate(async () => (await chrome.windows.getAll()).length)).toBe(1);
});
