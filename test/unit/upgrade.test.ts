// The files that each earlier release exported open whole.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readBudgetFile } from '../../src/core/formats/budget-file';
import { csvPieces } from '../../src/core/formats/requests-csv';
import { readSnippetFile } from '../../src/core/scripts/snippet-file';
import { csvRecords } from '../support/exported';
import { chunksOf, importFile } from '../support/reports';

/** All that a report says about its page. An import has ids and a mode of its own, and the command adds its verdicts. */
function contentOf({ id, mode, formatVersion, findings, savings, notChecked, budget, requests, ...rest }) {
  return { ...rest, requests: requests.map(({ id: _, ...row }) => row) };
}

describe.each(['0.1.0', 'a8835a6'])('of release %s', (release) => {
  const releasedFile = (name) => readFileSync(`test/fixtures/release-${release}/${name}`);
  const parsed = (name) => JSON.parse(releasedFile(name));
  const commandReports = releasedFile('weigh.jsonl')
    .toString()
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
    .filter(({ error }) => !error);

  test.each([
    ['report.json', [parsed('report.json')]],
    ['report.har', [parsed('report.json')]],
    ['weigh.jsonl', commandReports],
    ['weigh.har', commandReports],
  ])('%s imports with every row and field', async (name, reports) => {
    expect(await importFile(releasedFile(name))).toMatchObject(reports.map(contentOf));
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
});

test('exported snippets open with their names, code and worlds', () => {
  const file = readFileSync('test/fixtures/release-0.1.0/snippets.json');
  expect(readSnippetFile(file)).toMatchObject(JSON.parse(file).snippets);
});
