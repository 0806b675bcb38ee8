import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkBudgets } from '../../../src/core/budgets/budget';
import { compareReports } from '../../../src/core/comparison/compare';
import { readBudgetFile } from '../../../src/core/formats/budget-file';
import { harPieces } from '../../../src/core/formats/har-write';
import { markdownOf } from '../../../src/core/formats/markdown-write';
import { summaryOf } from '../../../src/core/formats/summary';
import { harSchemaErrors } from '../../support/exported';
import { chunksOf, entry, har, hostileReport, importFile } from '../../support/reports';

const RUNS = { seed: 5, numRuns: 400 };

const pathsOf = (value, path = []) =>
  typeof value === 'object' && value
    ? Object.entries(value).flatMap(([key, inner]) => [[...path, key], ...pathsOf(inner, [...path, key])])
    : [];

/** The file with a few values replaced or a few bytes changed, or noise in its place. */
function damaged(text) {
  const value = fc.oneof(
    fc.jsonValue({ maxDepth: 2 }),
    fc.constantFrom(-1, 0, 1.5, 1e308, '', '\ud800', '__proto__', undefined),
  );
  const edits = fc.array(fc.tuple(fc.constantFrom(...pathsOf(JSON.parse(text))), value), {
    minLength: 1,
    maxLength: 3,
  });
  const replaced = edits.map((list) => {
    const root = JSON.parse(text);
    for (const [path, replacement] of list) {
      const parent = path.slice(0, -1).reduce((node, key) => node?.[key], root);
      if (typeof parent === 'object' && parent) parent[path.at(-1)] = structuredClone(replacement);
    }
    return JSON.stringify(root);
  });
  const spliced = fc
    .tuple(fc.nat(text.length), fc.nat(40), fc.uint8Array({ maxLength: 4 }))
    .map(([at, cut, bytes]) =>
      Buffer.concat([Buffer.from(text.slice(0, at)), bytes, Buffer.from(text.slice(at + cut))]),
    );
  return fc.oneof({ arbitrary: replaced, weight: 4 }, spliced, fc.uint8Array());
}

const FOREIGN = har(
  [
    entry('/', { status: 302, redirectURL: '/a', headersSize: 100, bodySize: 0 }, { pageref: 'p' }),
    entry(
      '/a',
      { _transferSize: 9000, headers: { 'Content-Disposition': 'attachment; filename=a' } },
      { pageref: 'p' },
    ),
  ],
  { pages: [{ id: 'p', title: 'Shop', startedDateTime: '2026-01-15T12:00:00Z' }] },
);

test.each([
  ['a HAR file', FOREIGN],
  ['our own HAR', [...harPieces([hostileReport()])].join('')],
  ['a JSON report', JSON.stringify(hostileReport())],
])('damage to %s gives a usable report or a clear error', (_name, text) =>
  fc.assert(
    fc.asyncProperty(damaged(text), fc.integer({ min: 16, max: 4000 }), async (content, chunkSize) => {
      const reports = await importFile(content, chunkSize).catch((error) => {
        expect(error.message).toMatch(/^Cannot import site\.har\. (It|Its|Entry \d+|The report in it) /);
        return [];
      });
      for (const report of reports) {
        expect(Object.values(report.totals).every((total) => total >= 0 && Number.isFinite(total))).toBe(true);
        expect(markdownOf(summaryOf(report, null))).not.toMatch(/NaN|undefined|Invalid Date/);
        expect(compareReports(report, report).requests).toEqual([]);
        const exported = [...harPieces([report])].join('');
        expect(harSchemaErrors(exported)).toEqual([]);
        expect((await importFile(exported))[0].totals).toEqual(report.totals);
      }
    }),
    RUNS,
  ),
);

test('damage to a budget file gives budgets that can be checked or a clear error', () => {
  const limits = [{ resourceType: 'third-party', budget: 5 }];
  const options = { firstPartyHostnames: ['*.example'] };
  const text = JSON.stringify([{ path: '/*', options, resourceSizes: limits, timings: [{ metric: 'x', budget: 1 }] }]);
  return fc.assert(
    fc.asyncProperty(damaged(text), async (content) => {
      const budgets = await readBudgetFile('b.json', chunksOf(content)).catch((error) => {
        expect(error.message).toMatch(/^Cannot read the budgets in b\.json\. (It|Its|A budget file|Budget \d)/);
        return [];
      });
      expect(checkBudgets(hostileReport(), budgets)?.lines.some(({ limit }) => !(limit >= 0))).toBeFalsy();
    }),
    RUNS,
  );
});
