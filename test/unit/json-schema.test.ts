// The JSON Schema that ships holds for what releases wrote, and for what the command adds to a report today.
import { readFileSync } from 'node:fs';
import Ajv from 'ajv';
import { expect, test } from 'vitest';
import { jsonSchema } from '../../src/cli/json-schema';
import { compare } from '../../src/cli/library';
import { pageReport } from '../../src/cli/weigh/page-result';
import { comparePage } from '../../src/core/site/site-changes';
import { schemaErrors } from '../support/json-schema';
import { report, row, SCRIPT } from '../support/reports';

const linesOf = (name) =>
  readFileSync(`test/fixtures/release-${name}`, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
const reportsOf = (name) => linesOf(name).filter((line) => !line.error);
const [before, after] = ['weigh', 'grown'].map((name) => reportsOf(`a8835a6/${name}.jsonl`));

test.each([
  '0.1.0/report.json',
  '0.1.0/weigh.jsonl',
  'a8835a6/report.json',
  'a8835a6/weigh.jsonl',
  'a8835a6/grown.jsonl',
  'a8835a6/compare.jsonl',
])('every line of release-%s fits it', (name) => {
  const kindOf = ({ status, error }) => (status ? 'comparedPage' : error ? 'failedPage' : 'report');
  expect(linesOf(name).flatMap((line) => schemaErrors(kindOf(line), line))).toEqual([]);
});

test('a report with findings, a budget and a change fits it, and so does a comparison', () => {
  const budgets = [{ resourceSizes: [{ resourceType: 'total', budget: 1 }] }];
  const heavy = report([row('app.js', 90_000, SCRIPT)]);
  const line = pageReport(heavy, { budgets }, comparePage('/', before[0], heavy, { amount: 0, unit: 'bytes' }));
  expect(line).toMatchObject({ findings: { 0: {} }, budget: { verdict: 'over' }, change: { growth: {} } });
  expect(schemaErrors('report', line)).toEqual([]);
  expect(compare(before, after, { maxGrowth: '1%' }).flatMap((each) => schemaErrors('comparedPage', each))).toEqual([]);
});

test('as published, it allows a new field and refuses a wrong one', () => {
  const fits = new Ajv().compile(jsonSchema());
  const [line] = before;
  expect(fits({ ...line, addedLater: 1 })).toBe(true);
  expect(fits({ ...line, totals: undefined })).toBe(false);
  expect(fits({ ...line, requests: [{ ...line.requests[0], transferBytes: '12 kB' }] })).toBe(false);
});

test('the manual names every field of a report and of a request', () => {
  const page = readFileSync('docs/json.md', 'utf8');
  const { report, request } = jsonSchema().$defs;
  const names = [report, request].flatMap(({ properties }) => Object.keys(properties));
  expect(names.filter((name) => !page.includes(`\`${name}\``))).toEqual([]);
});
