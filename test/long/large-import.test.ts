import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openReportPage } from '../support/report-page';
import { entry, har } from '../support/reports';
import { useWeighing } from '../support/weighing';

const lab = useWeighing();

test('a HAR file of 200 MB imports with every request', async ({ onTestFinished }) => {
  const folder = mkdtempSync(join(tmpdir(), 'weighbridge-import-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, 'large.har');
  const heavy = entry('/', { _transferSize: 1000, content: { size: 1, text: 'x'.repeat(100_000) } });
  writeFileSync(path, har(Array(2000).fill(heavy)));
  expect(statSync(path).size).toBeGreaterThan(200e6);

  const page = await openReportPage(lab.wb, '#/history');
  // Playwright would send the file's content through the protocol.
  const session = await lab.wb.context.newCDPSession(page);
  await page.locator('input[type=file]').first().waitFor({ state: 'attached' });
  const { result } = await session.send('Runtime.evaluate', {
    expression: 'document.querySelector("input[type=file]")',
  });
  await session.send('DOM.setFileInputFiles', { objectId: result.objectId, files: [path] });
  await page.getByText('2.00 MB').first().waitFor({ timeout: 300_000 });
  expect(await page.locator('body').textContent()).toContain('2,000 requests');
});
