// What the library does with no browser. The packed library is tried in test/browser/package.test.ts.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkBudget, compare, readReports, weigh } from '../../../src/cli/library';
import { describeRunProgress } from '../../../src/cli/weigh/present';
import { report, row } from '../../support/reports';
import { temporaryFolder } from '../../support/temporary-folder';

const page = (url, bytes) => JSON.stringify(report([row(url, bytes)], { url }));
const folder = temporaryFolder({
  'main/1.jsonl': page('http://localhost:1/a', 5000),
  'main/2.jsonl': page('http://localhost:2/b', 5000),
  'main/3.jsonl': '',
  'branch.json': page('http://localhost:3/b', 9000),
});
const [main, branch] = ['main', 'branch.json'].map((name) => join(folder, name));
const BUDGETS = [{ resourceSizes: [{ resourceType: 'total', budget: 8 }] }];

test('the parts give what weigh gives with a baseline and a budget', async () => {
  const [before, after] = [await readReports(main), await readReports([branch])];
  const whole = await weigh(branch, { baseline: before, maxGrowth: '1kB', budget: BUDGETS });
  expect(whole.change).toMatchObject({ bytes: 4000, growth: { verdict: 'over' } });
  expect(whole.budget.verdict).toBe('over');
  expect(compare(before[1], after[0], { maxGrowth: '1kB' })).toEqual(whole.change);
  expect(compare(before, after).map(({ status }) => status)).toEqual(['compared', 'missing']);
  expect(checkBudget(after[0], BUDGETS)).toEqual(whole.budget);
});

test('a failure rejects for one page, and is one result in a list', async () => {
  await expect(weigh('missing.har')).rejects.toThrow('no such file');
  expect(await weigh(['missing.har', branch])).toMatchObject([{ error: {} }, { totals: { transferBytes: 9000 } }]);
});

test.each([
  [{ maxgrowth: '1kB' }, 'There is no option "maxgrowth"'],
  [{ maxGrowth: '1kB' }, 'Name them with --baseline'],
  [{ maxGrowth: '10', baseline: main }, 'such as 10kB or 5%'],
  [{ baseline: [{ error: {} }] }, 'baseline takes reports'],
  [{ jobs: 0 }, '--jobs takes a whole number from 1 to 64'],
  [{ limit: '1.5' }, '--limit takes a whole number'],
  [{ shard: '0/2' }, '--shard takes i/n'],
  [{ shard: '3/2' }, '--shard takes i/n'],
  [{ timeout: -1 }, '--timeout takes a number of seconds'],
  [{ crawl: true, shard: '1/2' }, 'Save its pages with --write-urls'],
  [{ base: '/docs/' }, 'Name the folder too'],
  [{ device: 'desktop,tablet' }, 'not "tablet"'],
  [{ headroom: '10', writeBudget: 'b.json' }, '--headroom takes a share or a size'],
  [{ html: true }, '--html takes the path of a file'],
  [{ signal: AbortSignal.abort(new Error('Enough')) }, 'Enough'],
])('weigh refuses %j', async (options, advice) => {
  await expect(weigh([branch], options)).rejects.toThrow(advice);
});

test('progress gives the time left once a page is done', () => {
  expect(describeRunProgress({ done: 0, total: 24, current: '/a' }, 900)).toBe('Weighed 0 of 24 pages: /a');
  expect(describeRunProgress({ done: 8, total: 24, current: '/b' }, 10_000)).toBe(
    'Weighed 8 of 24 pages, about 20 s left: /b',
  );
});
