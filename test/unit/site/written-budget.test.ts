// Budgets by step and device, and those that a run writes.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { weigh } from '../../../src/cli/library';
import { checkBudgets, explainVerdict, shortVerdict } from '../../../src/core/budgets/budget';
import { budgetsForFile, checkFirstVisit } from '../../../src/core/budgets/site-budgets';
import { withStepTotals } from '../../../src/core/report/steps';
import { PAGE, report, row, SCRIPT } from '../../support/reports';
import { temporaryFolder } from '../../support/temporary-folder';

const KIB = 1024;
const PHONE = { conditions: { device: 'mobile', width: 412, height: 823, pixelRatio: 1.75 } };
const total = (budget, scope) => ({ ...scope, resourceSizes: [{ resourceType: 'total', budget }] });
function journey(load, cart, fields) {
  const rows = [row('/', load * KIB, { step: 'load' }), row('/cart.js', cart * KIB, { ...SCRIPT, step: 'cart' })];
  const steps = withStepTotals(
    ['load', 'cart'].map((name) => ({ name, startMs: 0 })),
    rows,
  );
  return report(rows, { steps, ...fields });
}

test('a step has a budget of its own, and a click does not count against the load', () => {
  const budgets = [total(100, { step: 'load' }), total(50, { step: 'cart' })];
  expect(checkBudgets(journey(100, 50), budgets).verdict).toBe('under');
  expect(explainVerdict(checkBudgets(journey(10, 51), budgets))).toBe('cart, total: 51 KiB of 50 KiB, over by 1 KiB');
  expect(shortVerdict(checkFirstVisit(journey(10, 51), budgets))).toBe('Over budget: Total in “cart” by 1.02 kB');
});

test('a budget with no step keeps its meaning beside one that has a step', () => {
  const budgets = [total(120), total(50, { step: 'cart' })];
  expect(checkBudgets(journey(100, 50), budgets).verdict).toBe('over');
  expect(checkFirstVisit(journey(100, 50), budgets).verdict).toBe('under');
});

test('a step that was not taken is said to be unchecked', () => {
  const result = checkBudgets(journey(1, 1), [total(50, { step: 'crat' })]);
  expect([result.verdict, explainVerdict(result)]).toEqual(['unchecked', expect.stringContaining('“crat”')]);
});

test('an export for Lighthouse has neither steps nor devices', () => {
  const budgets = [total(100, { step: 'load', device: 'mobile' }), total(50, { step: 'cart' })];
  expect(budgetsForFile(budgets, undefined, 'mobile')).toEqual([total(100)]);
});

const folder = temporaryFolder();
let runs = 0;
async function written(reports, options) {
  const [input, writeBudget] = ['jsonl', 'json'].map((extension) => join(folder, `${++runs}.${extension}`));
  writeFileSync(input, reports.map((each) => JSON.stringify(each)).join('\n'));
  const refusal = await weigh([input], { writeBudget, ...options }).then(
    () => undefined,
    ({ message }) => message,
  );
  return {
    refusal,
    input,
    writeBudget,
    budgets: existsSync(writeBudget) && JSON.parse(readFileSync(writeBudget, 'utf8')),
  };
}

test('limits are written by page, device and step, and the run that wrote them meets them', async () => {
  const { budgets, input, writeBudget } = await written([journey(200, 5), journey(100, 5, PHONE)]);
  expect(
    budgets.map(({ path, device, step, resourceSizes }) => [path, device, step, ...resourceSizes.map(Object.values)]),
  ).toEqual([
    ['/$', 'desktop', 'load', ['total', 220], ['image', 220]],
    ['/$', 'desktop', 'cart', ['total', 6]],
    ['/$', 'mobile', 'load', ['total', 110], ['image', 110]],
    ['/$', 'mobile', 'cart', ['total', 6]],
  ]);
  expect((await weigh([input], { budget: writeBudget })).map(({ budget }) => budget.verdict)).toEqual([
    'under',
    'under',
  ]);
  expect(checkBudgets(journey(150, 5, PHONE), budgets).verdict).toBe('over');
});

test('plain pages give a file for Lighthouse, in which each route finds its own limit', async () => {
  const pages = ['#/cart', '', 'a*b$c?token=SECRET'].map((path, i) =>
    report([row('/', (i + 1) * KIB)], { url: PAGE + path }),
  );
  const { budgets } = await written(pages, { headroom: '1KiB' });
  expect(budgets).toEqual([total(3, { path: '/$' }), total(4, { path: '/a*$' }), total(2, { path: '/#/cart$' })]);
  expect(pages.map((page) => checkBudgets(page, budgets).lines[0].limit / KIB)).toEqual([2, 3, 4]);
});

test.each([
  ['lower bound', report([row('/a.png', null)])],
  ['looks broken: /a.js answers 404', report([row('/a.js', 0, { ...SCRIPT, status: 404 })])],
  ['looks broken: It throws', report([row('/', 9)], { pageErrors: [{ message: 'Oh', url: null, line: null }] })],
  ['error page', report([row('/', 9, { type: 'document', status: 500 })])],
  ['It crashed', { url: PAGE, mode: 'exact', error: { message: 'It crashed.' } }],
])('no budget is written, with the words "%s"', async (words, page) => {
  expect(await written([page])).toMatchObject({ refusal: expect.stringContaining(words), budgets: false });
});
