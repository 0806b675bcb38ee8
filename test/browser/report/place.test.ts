import { expect, test } from 'vitest';
import { openReportPage, showReport } from '../../support/report-page';
import { report, row } from '../../support/reports';
import { useWeighing } from '../../support/weighing';

const lab = useWeighing();

test('a request’s detail comes into a narrow window, and it and the filter outlast a reload and Back', async () => {
  const page = await openReportPage(lab.wb);
  await page.setViewportSize({ width: 700, height: 700 });
  await showReport(page, report([row('/hero.png', 9000), row('/logo.png', 5000)]));
  const [filter, detail] = [page.locator('.toolbar input'), page.locator('.detail')];
  await filter.fill('hero');
  await page.getByRole('row', { name: /hero\.png/ }).click();
  await expect
    .poll(() => detail.evaluate((element) => innerHeight - element.getBoundingClientRect().top))
    .toBeGreaterThan(300);
  await page.waitForFunction(() => /hero.*selectedId":"|selectedId":".*hero/.test(JSON.stringify(history.state)));

  const goAndReturn = async () => {
    await page.getByRole('link', { name: 'Budgets' }).click();
    await page.getByText('No budgets').waitFor();
    await page.goBack();
  };
  for (const leave of [() => page.reload(), goAndReturn]) {
    await leave();
    expect(await filter.inputValue()).toBe('hero');
    expect(await detail.textContent()).toContain('hero.png');
  }
});
