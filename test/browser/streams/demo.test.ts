import { expect, onTestFinished, test } from 'vitest';
import { serveDemo } from '../../../src/cli/demo/demo';
import { parseRequest } from '../../../src/cli/stream/request';
import { isActive } from '../../../src/core/streams/job';
import { TASKS, TRANSFORMS } from '../../../src/core/streams/registry';
import { seriousViolations } from '../../support/accessibility';
import { jobs, startLab, wb } from './lab';

startLab();

test('the demo site has a command that works for every task and transform', async () => {
  const demo = await serveDemo();
  onTestFinished(demo.close);
  const { page, tabId } = await wb.openTab(`${demo.url}payloads`);
  expect(await seriousViolations(page)).toEqual([]);
  const tried = new Set();
  for (const command of await page.locator('pre').allTextContents()) {
    const words = command.match(/'[^']*'|\S+/g).map((word) => word.replaceAll("'", ''));
    const { spec } = parseRequest(words.slice(2));
    const [id] = await jobs.ask('jobs.start', { spec, tabId });
    // One download is slow on purpose, and is only seen to begin.
    const job = await jobs.when(id, (now) => !isActive(now) || (command.includes('slow') && now.progress.bytesRead));
    expect([command, job.error, job.views[0]?.answer === 'no']).toEqual([command, null, spec.tasks[0] === 'compare']);
    for (const step of [...spec.via, ...spec.tasks]) tried.add(step);
    await jobs.clear();
  }
  expect(tried).toEqual(new Set(Object.keys({ ...TASKS, ...TRANSFORMS })));
});
