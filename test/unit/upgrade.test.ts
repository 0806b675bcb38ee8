// The files that release 0.1.0 exported open whole.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readBudgetFile } from '../../src/core/formats/budget-file';
import { csvPieces } from '../../src/core/formats/requests-csv';
import { readSnippetFile } from '../../src/core/scripts/snippet-file';
import { csvRecords } from '../support/exported';
import { chunksOf, importFile } from '../support/reports';

const releasedFile = (name) => readFileSync(`test/fixtures/release-0.1.0/${name}`);
const parsed = (name) => JSON.parse(releasedFile(name));
const commandLines = releasedFile('weigh.jsonl')
  .toString()
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));
const commandReports = commandLines.filter(({ error }) => !error);

/** All that a report says about its page. An import has ids and a mode of its own. */
const measurement = ({ url, title, visit, startedAt, partial, notices, imagesChecked, totals, requests }) => ({
  url,
  title,
  visit,
  startedAt,
  partial,
  notices,
  ...(imagesChecked && { imagesChecked }),
  totals,
  requests: requests.map(({ id: _, ...row }) => row),
});

test.each([
  ['report.json', [parsed('report.json')]],
  ['report.har', [parsed('report.json')]],
  ['weigh.jsonl', commandReports],
  ['weigh.har', commandReports],
])('%s imports with every row and field', async (name, reports) => {
  expect(await importFile(releasedFile(name))).toMatchObject(reports.map(measurement));
});

test('a CSV export keeps the released columns, in their places', async () => {
  const released = csvRecords(releasedFile('report.csv'));
  const today = csvRecords([...csvPieces(await importFile(releasedFile('report.json')))].join(''));
  expect(today).toMatchObject(released);
  const columns = Object.keys(released[0]);
  expect(Object.keys(today[0]).slice(0, columns.length)).toEqual(columns);
});

test('exported budgets open with every limit', async () => {
  expect(await readBudgetFile('budget.json', chunksOf(releasedFile('budget.json')))).toMatchObject(
    parsed('budget.json'),
  );
});

test('exported snippets open with their names, code and worlds', () => {
  expect(readSnippetFile(releasedFile('snippets.json'))).toMatchObject(parsed('snippets.json').snippets);
});
