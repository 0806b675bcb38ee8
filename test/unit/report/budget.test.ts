import { expect, test } from 'vitest';
import { budgetFor, checkOneBudget, describeLine } from '../../../src/core/budgets/budget';
import { readBudgetFile, writeBudgetFile } from '../../../src/core/formats/budget-file';
import { chunksOf, PAGE, report, row, SCRIPT } from '../../support/reports';

const sizes = (resourceType, budget) => ({ resourceSizes: [{ resourceType, budget }] });
const counts = (resourceType, budget) => ({ resourceCounts: [{ resourceType, budget }] });
const verdict = (rows, budget, fields) => checkOneBudget(report(rows, fields), budget).verdict;
const read = (content) => readBudgetFile('budget.json', chunksOf(content));

test.each([
  ['/', '/any?x', true],
  ['/shop', '/shop/cart', true],
  ['/shop', '/Shop', false],
  ['/shop$', '/shop/cart', false],
  ['/shop$', '/shop', true],
  ['/*.html', '/a/b.html?x', true],
  ['/*.html$', '/a/b.html?x', false],
  ['/a*a$', '/a', false],
  ['/s?q=', '/s?q=1', true],
  ['/café', '/café/menu', true],
])('the path %s against %s is %s', (path, target, matches) => {
  expect(budgetFor([{ path }], new URL(target, PAGE).href) !== undefined).toBe(matches);
});

test('the last matching budget wins', () => {
  expect(budgetFor([{ path: '/a' }, {}, { path: '/b' }], `${PAGE}a`)).toEqual({});
});

test('a size is in KiB, and fails only when strictly over', () => {
  expect(verdict([row('/', 10_240)], sizes('total', 10))).toBe('under');
  const [line] = checkOneBudget(report([row('/', 10_241)]), sizes('total', 10)).lines;
  expect(describeLine(line)).toBe('total: 10 KiB of 10 KiB, over by 1 B');
});

test('a lower bound can be over, but never under', () => {
  const rows = [row('/a', null, { minimumBytes: 2000 }), row('/a.js', 100, SCRIPT)];
  expect(verdict(rows, sizes('image', 1))).toBe('over');
  expect(verdict(rows, sizes('image', 10))).toBe('unknown');
  expect(verdict(rows, sizes('script', 10))).toBe('under');
  expect(verdict(rows, counts('total', 2))).toBe('under');
  expect(verdict(rows, counts('total', 2), { partial: true })).toBe('unknown');
});

test('fetches are "other", and a folded row counts as all its requests', () => {
  const folded = row('/', 10, { type: 'fetch', folded: { requests: 30, unknownRequests: 0 } });
  expect(checkOneBudget(report([folded]), counts('other', 29)).lines).toMatchObject([{ actual: 30, verdict: 'over' }]);
});

test('firstPartyHostnames decides what is third party', () => {
  const rows = ['/', 'https://cdn.test/', 'https://a.cdn.test/', 'https://notcdn.test/'].map((url) => row(url, 1));
  const actual = (options) => checkOneBudget(report(rows), { ...counts('third-party', 0), options }).lines[0].actual;
  expect(actual()).toBe(3);
  expect(actual({ firstPartyHostnames: ['shop.example', '*.cdn.test'] })).toBe(1);
});

test('timings are listed as not checked', () => {
  const result = checkOneBudget(report([]), { timings: [{ metric: 'interactive', budget: 1 }] });
  expect(result).toMatchObject({ verdict: 'unchecked', notChecked: ['interactive'] });
});

test('a budget file comes back as it was written, in any encoding', async () => {
  const budgets = [
    { path: '/*', ...sizes('script', 12.5), ...counts('total', 9), timings: [{ metric: 'x', budget: 1 }] },
  ];
  expect(await read(writeBudgetFile(budgets))).toEqual(budgets);
  expect(await read(Buffer.from(`\ufeff${writeBudgetFile(budgets)}`, 'utf16le'))).toEqual(budgets);
});

test.each([
  [{}, 'is a list'],
  [[5], 'Budget 1 must be an object'],
  [[{}, sizes('scripts', 1)], 'Budget 2: resourceSizes[0].resourceType must be one of total'],
  [[sizes('total', -1)], 'budget must be a number of 0 or more'],
  [[{ resourceSizes: [{ resourceType: 'total' }] }], 'budget is missing'],
  [[{ resourceSize: [] }], 'resourceSize is not a known field'],
  [[{ path: 'shop' }], 'must start with /'],
  [[{ path: '/*/*' }], 'only one *'],
  [[{ path: '/$a' }], 'only at its end'],
])('%j is refused', async (content, cause) => {
  await expect(read(JSON.stringify(content))).rejects.toThrow(cause);
});

test('the favicon is outside every budget', () => {
  const icons = [row('/favicon.ico?v=2', 5000), row('/icon.png', null, { purpose: 'favicon' })];
  expect(verdict(icons, { ...sizes('image', 0), ...counts('total', 0) })).toBe('under');
  expect(verdict([row('/resize?of=/favicon.ico', 5000)], sizes('image', 0))).toBe('over');
});
