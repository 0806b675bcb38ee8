import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { harPieces } from '../../../src/core/formats/har-write';
import { markdownOf } from '../../../src/core/formats/markdown-write';
import { pdfOf } from '../../../src/core/formats/pdf-write';
import { exportName } from '../../../src/core/formats/plain-text';
import { csvPieces } from '../../../src/core/formats/requests-csv';
import { summaryOf } from '../../../src/core/formats/summary';
import { TYPE_COLORS } from '../../../src/core/formats/summary-sheet';
import { withoutCredentials } from '../../../src/core/report/safe-url';
import { csvRecords, harSchemaErrors, pdfPages } from '../../support/exported';
import { hostileReport, importFile, report, row, SCRIPT } from '../../support/reports';

const harOf = (...reports) => [...harPieces(reports)].join('');
const csvOf = (...reports) => [...csvPieces(reports)].join('');

const MIXED = report(
  [
    row('/app.js#top', 50_000, { ...SCRIPT, headerBytes: 200, coverage: { total: 10, unused: 4 } }),
    row('/video', null, { minimumBytes: 7000, state: 'open', durationMs: null }),
    row('/cached.png', 0, { cache: 'hit', decodedBytes: 900, sizeSource: 'cache' }),
    row('/', 3000, { sizeSource: 'folded', folded: { requests: 40, unknownRequests: 2 } }),
  ],
  { mode: 'live', partial: true, notices: [{ code: 'late', message: 'Counting began late.' }] },
);

test.each([
  ['HAR', harOf],
  ['JSON', JSON.stringify],
])('%s comes back with every row, lower bound and notice', async (_name, write) => {
  for (const original of [MIXED, hostileReport(), report([])]) {
    const [back] = await importFile(write(original));
    const imported = { file: 'site.har', recorder: original.mode };
    expect(back).toEqual({ ...original, id: back.id, mode: 'imported', imported });
  }
});

test('HAR is valid, and gives other programs the sizes in their own fields', async () => {
  expect(harSchemaErrors(harOf(MIXED, hostileReport()))).toEqual([]);
  const foreign = JSON.stringify(JSON.parse(harOf(MIXED)), (key, value) =>
    key === '_weighbridge' ? undefined : value,
  );
  const [{ requests }] = await importFile(foreign);
  expect(requests.map(({ transferBytes }) => transferBytes)).toEqual([50_000, null, 0, 3000]);
});

test('credentials in URLs are taken out, and different ones stay different', () => {
  const urls = [
    'https://me:pw@a.example/?access_token=one&page=2',
    '/?X-Amz-Signature=two#id_token=one',
    '/?apiKey=three&monkey=1',
  ];
  const { requests } = withoutCredentials(report(urls.map((url) => row(url, 1))));
  expect(requests.map(({ url }) => url)).toEqual([
    'https://a.example/?access_token=redacted-1&page=2',
    'https://shop.example/?X-Amz-Signature=redacted-2#id_token=redacted-1',
    'https://shop.example/?apiKey=redacted-3&monkey=1',
  ]);
});

test('CSV leaves an unknown size empty, beside its lower bound', () => {
  const sizes = csvRecords(csvOf(MIXED)).map((record) => [
    record.transfer_bytes,
    record.minimum_bytes,
    record.requests,
  ]);
  expect(sizes).toEqual([
    ['50000', '50000', '1'],
    ['', '7000', '1'],
    ['0', '0', '1'],
    ['', '3000', '40'],
  ]);
});

test('no CSV cell can become a formula', () => {
  const records = csvRecords(csvOf(hostileReport()));
  expect(records).toHaveLength(5);
  expect(records[0].file_name).toContain('=HYPERLINK');
  expect(records.flatMap(Object.values).filter((cell) => /^\s*[=+\-@]/.test(cell))).toEqual([]);
});

test('Markdown keeps a page’s text from becoming markup', () => {
  const markdown = markdownOf(summaryOf(hostileReport(), null));
  const active = markdown.replace(/\\./g, '').replace(/`[^`\n]*`/g, '');
  expect(markdown).toContain('onerror');
  expect(active).not.toMatch(/[<`[]|^# |[^\P{Cc}\n]|\u202e/mu);
  const cellCounts = markdown.match(/^\|.*$/gm).map((line) => line.split('|').length);
  expect(new Set(cellCounts)).toEqual(new Set([5]));
});

test('summaries show a lower bound as one', async () => {
  expect(markdownOf(summaryOf(MIXED, null))).toContain('**≥ 60.0 kB** transferred · 43 requests, 3 of unknown size');
  const [page] = await pdfPages(await pdfOf([summaryOf(MIXED, null)]));
  expect(page.text).toContain('at least 60.0 kB');
});

test('summaries name the conditions of the recording', async () => {
  const conditions = { device: 'mobile', width: 412, height: 823, pixelRatio: 1.75, block: ['ads.test'] };
  const summary = summaryOf({ ...MIXED, conditions }, null);
  const [page] = await pdfPages(await pdfOf([summary]));
  for (const text of [markdownOf(summary), page.text])
    expect(text).toMatch(/Phone, 412 × 823 at 1\.75x · without\s+ads\.test/);
});

test('a PDF has a page and a chart for each report, whatever its script', async () => {
  const pages = await pdfPages(await pdfOf([MIXED, hostileReport()].map((each) => summaryOf(each, null))));
  expect(pages.map(({ shapes }) => shapes)).toEqual([2, 1]);
  expect(pages[1].text).toContain('\\u{65e5}\\u{672c}');
});

test('exports use the colours of the interface', () => {
  const tokens = readFileSync('src/ui/tokens.css', 'utf8');
  for (const [type, color] of Object.entries(TYPE_COLORS))
    expect(tokens).toContain(`--type-${type}: light-dark(${color},`);
});

test.each(['https://shop.example/../../x', 'javascript:../../x', 'https://[::1]:8/', '../..'])(
  'the file name for %s is plain',
  (url) => {
    expect(exportName(report([], { url }))).toMatch(/^\w[\w.]*-2026-01-1\d-\d{4}$/);
  },
);
