import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { seriousViolations } from '../../support/accessibility';
import { launch } from '../../support/browser';
import { serve } from '../../support/lab';
import { picture } from '../../support/picture';
import { openReportPage } from '../../support/report-page';
import { until } from '../../support/until';

let wb;
beforeAll(async () => {
  wb = await launch();
});
afterAll(() => wb.close());

/** Starts "First against repeat visit", and waits until the given visit hangs on a script that never comes. */
async function stuckAt(visit) {
  const stuckLoad = visit === 'first' ? 2 : 3;
  let loads = 0;
  const site = await serve(() => ({
    '/': '<script src=/app.js></script>',
    '/app.js': (_, res) => ++loads === stuckLoad || res.writeHead(200, { 'cache-control': 'no-store' }).end(),
  }));
  onTestFinished(site.close);
  const tab = await wb.openTab(site.url);
  const visits = await openReportPage(wb, `#/visits/${tab.tabId}`);
  await until(() => loads === stuckLoad);
  await visits.getByText(`Recording the ${visit} visit`).waitFor();
  return { ...tab, visits, laterLoads: () => loads - stuckLoad };
}

test('Stop in the first visit ends both, and reloading the page starts nothing', async () => {
  const { tabId, visits, laterLoads } = await stuckAt('first');
  expect(await seriousViolations(visits)).toEqual([]);
  await visits.getByRole('button', { name: 'Stop' }).press('Enter');
  await visits.getByText('The recording was stopped, so there is nothing to compare.').waitFor();
  await visits.reload();
  await visits.getByText('This recording has ended').waitFor();
  expect([laterLoads(), await wb.debuggerAttached(tabId)]).toEqual([0, false]);
});

test('stopping the repeat visit from the popup compares nothing', async () => {
  const { tabId, visits } = await stuckAt('repeat');
  const view = await wb.openView(tabId);
  await view.getByRole('button', { name: 'Stop recording' }).click();
  await visits.getByText('The recording was stopped, so there is nothing to compare.').waitFor();
  expect(await wb.debuggerAttached(tabId)).toBe(false);
});

test('closing the tab in the repeat visit compares nothing', async () => {
  const { page, visits } = await stuckAt('repeat');
  await page.close();
  await visits.getByText('The tab was closed, so there is nothing to compare.').waitFor();
});

test('the first visit’s report has its images checked', async () => {
  const site = await serve(() => ({ '/': '<img src=/photo width=40>', '/photo': picture(400) }));
  onTestFinished(site.close);
  const { tabId } = await wb.openTab(site.url);
  const visits = await openReportPage(wb, `#/visits/${tabId}`);
  await visits.getByRole('link', { name: /^Before/ }).click();
  await visits.locator('.finding').getByText('Images larger than they are shown').waitFor();
});
