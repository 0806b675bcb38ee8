import { expect, onTestFinished, test } from 'vitest';
import { seriousViolations } from '../support/accessibility';
import { launch } from '../support/browser';
import { launchUnattached } from '../support/unattached';
import { until } from '../support/until';

test('a person who installs it gets the welcome page, and not again on an update', async () => {
  const wb = await launch({ pinned: false });
  onTestFinished(() => wb.close());
  const welcomePages = () => wb.context.pages().filter((page) => page.url() === wb.urlOf('src/welcome/index.html'));
  const page = await until(() => welcomePages()[0]);
  await expect.poll(() => page.getByRole('heading', { level: 3 }).allTextContents()).toEqual(['Live', 'Exact']);
  expect(await page.getByRole('main').textContent()).toContain('Pin it to the toolbar');
  expect(await seriousViolations(page)).toEqual([]);

  await page.close();
  await wb.restartExtension();
  await wb.openTab();
  expect(welcomePages()).toEqual([]);
});

test('the command’s browser gets none', async () => {
  const wb = await launchUnattached();
  onTestFinished(() => wb.close());
  // Chrome answers this after the questions that the service worker asks on installation.
  expect(await wb.evaluate(() => chrome.action.getUserSettings())).toEqual({ isOnToolbar: true });
  const { targetInfos } = await wb.protocol.send('Target.getTargets');
  expect(targetInfos.filter(({ url }) => url.includes('welcome'))).toEqual([]);
});
