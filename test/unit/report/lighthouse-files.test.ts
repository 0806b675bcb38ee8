// Files that Lighthouse and Lighthouse CI write or read.
import { expect, test } from 'vitest';
import { findingsOf } from '../../../src/core/findings/findings';
import { readBudgetFile } from '../../../src/core/formats/budget-file';
import { chunksOf, importFile, PAGE } from '../../support/reports';

const item = (path, transferSize, fields) => ({
  url: new URL(path, PAGE).href,
  protocol: 'h2',
  networkRequestTime: 10,
  networkEndTime: 35,
  finished: true,
  transferSize,
  resourceSize: 3 * transferSize,
  statusCode: 200,
  mimeType: 'text/javascript',
  resourceType: 'Script',
  ...fields,
});
const result = (items, fields) => ({
  lighthouseVersion: '12.8.2',
  fetchTime: '2026-01-15T12:00:00.000Z',
  mainDocumentUrl: `${PAGE}home`,
  audits: { 'network-requests': { details: { items } } },
  ...fields,
});
const RESULT = result([
  item('/', 100, { statusCode: 301, resourceType: undefined, mimeType: '' }),
  item('/home', 2000, { resourceType: 'Document', mimeType: 'text/html' }),
  item('https://cdn.test/app.js', 50_000),
  item('/cached.js', 0, { resourceSize: 900 }),
  item('/blocked.js', 0, { statusCode: -1 }),
  item('/clip', 7000, { finished: false, resourceType: 'Media' }),
]);
const importJson = (json) => importFile(JSON.stringify(json));

test('a Lighthouse result gives its requests, and says what it cannot tell', async () => {
  const [report] = await importJson(RESULT);
  expect(report).toMatchObject({
    url: `${PAGE}home`,
    startedAt: Date.parse(RESULT.fetchTime),
    imported: { recorder: 'Lighthouse' },
    notices: [{ code: 'from-lighthouse' }],
    totals: { transferBytes: 59_100, requests: 6, unknownRequests: 1 },
    requests: [
      { status: 301, transferBytes: 100 },
      { type: 'document', startMs: 10, durationMs: 25 },
      { type: 'script', thirdParty: true, transferBytes: 50_000, decodedBytes: 150_000 },
      { cache: 'hit', transferBytes: 0 },
      { state: 'failed', status: null },
      { state: 'open', transferBytes: null, minimumBytes: 7000 },
    ],
  });
  const found = findingsOf(report).ranked.map(({ id }) => id);
  expect(found).not.toContain('caching');
  expect(found).not.toContain('uncompressed');
});

test.each([
  ['an answer of PageSpeed Insights', { lighthouseResult: RESULT }],
  ['a user flow', { steps: [{ lhr: result([]) }, { lhr: RESULT }] }],
])('%s gives the result in it', async (_name, json) => {
  expect(await importJson(json)).toMatchObject([{ totals: { transferBytes: 59_100 } }]);
});

test.each([
  [{ ...RESULT, runtimeError: { code: 'NO_FCP', message: 'Nothing was painted' } }, 'Nothing was painted'],
  [{ ...RESULT, audits: {} }, 'Performance category'],
])('a Lighthouse result with no measurement is refused (%#)', async (json, cause) => {
  await expect(importJson(json)).rejects.toThrow(cause);
});

const BUDGETS = [{ resourceSizes: [{ resourceType: 'total', budget: 100 }] }];
const read = (json) => readBudgetFile('b.json', chunksOf(JSON.stringify(json)));
const assertions = {
  'resource-summary:script:size': ['error', { maxNumericValue: 51_200 }],
  'resource-summary.third-party.count': ['error', { maxNumericValue: 5 }],
  'resource-summary:image:size': ['warn', { maxNumericValue: 1 }],
  'total-byte-weight': ['error', { maxNumericValue: 102_400 }],
  'first-contentful-paint': ['error', { maxNumericValue: 2000 }],
};

test.each([
  ['one budget with no list', BUDGETS[0]],
  ['an object', { budgets: BUDGETS }],
  ['a Lighthouse configuration', { extends: 'lighthouse:default', settings: { budgets: BUDGETS } }],
  ['a lighthouserc file', { ci: { collect: { settings: { budgets: BUDGETS } } } }],
])('budgets are found in %s', async (_name, json) => {
  expect(await read(json)).toEqual(BUDGETS);
});

test('the assertions on weight that fail a Lighthouse CI build become a budget', async () => {
  expect(await read({ ci: { assert: { assertions } } })).toEqual([
    {
      resourceSizes: [
        { resourceType: 'script', budget: 50 },
        { resourceType: 'total', budget: 100 },
      ],
      resourceCounts: [{ resourceType: 'third-party', budget: 5 }],
    },
  ]);
});

test.each([
  ['names another file', { assert: { budgetsFile: './budget.json' } }, 'another file, ./budget.json'],
  ['has no limits', { assert: { preset: 'lighthouse:recommended' } }, 'has no budgets'],
  ['has a matrix', { assert: { assertMatrix: [{ assertions }] } }, 'assertMatrix'],
  ['has limits in two places', { assert: { assertions }, collect: { settings: { budgets: BUDGETS } } }, 'both'],
])('a lighthouserc file that %s is refused', async (_name, ci, cause) => {
  await expect(read({ ci })).rejects.toThrow(cause);
});
