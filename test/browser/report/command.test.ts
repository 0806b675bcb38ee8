import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { weighbridge } from '../../support/cli';
import { csvRecords, harSchemaErrors, pdfPages } from '../../support/exported';
import { serve } from '../../support/lab';
import { entry, har, hostileReport, PAGE } from '../../support/reports';

const cwd = mkdtempSync(join(tmpdir(), 'weighbridge-weigh-'));
afterAll(() => rmSync(cwd, { recursive: true }));

const budget = (kib, path = '/') =>
  JSON.stringify([
    { path, resourceSizes: [{ resourceType: 'total', budget: kib }], timings: [{ metric: 'interactive', budget: 1 }] },
  ]);
const FILES = {
  'two.har.gz': gzipSync(
    har(['a', 'b'].map((pageref, i) => entry(`/${pageref}`, { _transferSize: 10_240 * (i + 1) }, { pageref }))),
  ),
  'bound.har': har([entry('/', { bodySize: 5000 })]),
  'cut.har': har([entry('/')]).slice(0, 60),
  'hostile.json': JSON.stringify(hostileReport()),
  '10.json': budget(10),
  '20.json': budget(20),
  'elsewhere.json': budget(1, '/elsewhere'),
};
for (const [name, content] of Object.entries(FILES)) writeFileSync(join(cwd, name), content);

const weigh = (...args) => weighbridge(['weigh', ...args], { cwd });
const weighWithoutBrowser = (...args) =>
  weighbridge(['weigh', ...args], { cwd, env: { ...process.env, CHROME_PATH: join(cwd, 'no-browser') } });
const read = (name) => readFileSync(join(cwd, name));

test('files are weighed without a browser, a line for each page, and a bad one stops nothing', async () => {
  const { code, lines, stderr } = await weighWithoutBrowser('cut.har', 'two.har.gz', 'missing.har', '--json');
  expect(lines).toMatchObject([
    { url: 'cut.har', mode: 'imported', error: { message: expect.stringMatching(/cut\.har.*cut short/) } },
    { url: `${PAGE}a`, mode: 'imported', totals: { transferBytes: 10_240, requests: 1, unknownRequests: 0 } },
    { url: `${PAGE}b`, totals: { transferBytes: 20_480 }, findings: [{ id: 'uncompressed', requestIds: ['1'] }] },
    { url: 'missing.har', error: { message: expect.stringContaining('no such file') } },
  ]);
  expect([code, stderr]).toEqual([2, expect.stringContaining('missing.har')]);
});

test.each([
  ['two.har.gz', '20.json', 0, /Within budget[\s\S]*not checked: interactive/],
  ['two.har.gz', '10.json', 1, /example\/b: Over budget\. total: 20 KiB of 10 KiB, over by 10 KiB/],
  ['bound.har', '10.json', 2, /total: ≥ 4\.8 KiB of 10 KiB, not known/],
  ['two.har.gz', 'elsewhere.json', 0, /No budget’s path matches/],
  ['two.har.gz', 'cut.har', 2, /Cannot read the budgets in cut\.har/],
])('%s against %s exits %i', async (file, budgets, status, message) => {
  const { code, stdout, stderr } = await weighWithoutBrowser(file, '--budget', budgets);
  expect([code, stdout + stderr]).toEqual([status, expect.stringMatching(message)]);
});

test('a page and a file go into the same exports, even when over budget', async () => {
  const site = await serve(() => ({
    '/': '<script src="/asset?size=50000&type=text/javascript&token=SECRET"></script>',
  }));
  onTestFinished(site.close);
  const outputs = ['--har', 'out.har', '--csv', 'out.csv', '--pdf', 'out.pdf'];
  const { code, lines } = await weigh(site.url, 'two.har.gz', '--budget', '20.json', ...outputs, '--json');
  expect([code, lines.map((line) => line.budget.verdict)]).toEqual([1, ['over', 'under', 'under']]);

  expect(harSchemaErrors(read('out.har').toString())).toEqual([]);
  expect(`${read('out.har')}${read('out.csv')}`).not.toContain('SECRET');
  const again = await weigh('out.har', '--json');
  expect(again.lines.map(({ totals }) => totals)).toEqual(lines.map(({ totals }) => totals));
  expect(csvRecords(read('out.csv')).map((record) => Number(record.transfer_bytes))).toEqual(
    lines.flatMap(({ requests }) => requests.map(({ transferBytes }) => transferBytes)),
  );
  expect((await pdfPages(read('out.pdf'))).map(({ text }) => /\w+ budget/.exec(text)[0])).toEqual([
    'Over budget',
    'Within budget',
    'Within budget',
  ]);
});

test('non-Latin text is drawn by a browser, and spelled out where there is none', async () => {
  await weigh('hostile.json', '--pdf', 'drawn.pdf');
  expect(await pdfPages(read('drawn.pdf'))).toMatchObject([{ pictures: 1 }]);
  const { code, stdout, stderr } = await weighWithoutBrowser('hostile.json', '--pdf', 'spelled.pdf');
  expect([code, stderr]).toEqual([0, expect.stringContaining('code points')]);
  expect(await pdfPages(read('spelled.pdf'))).toMatchObject([{ text: expect.stringContaining('\\u{65e5}') }]);
  expect(stdout).not.toMatch(/[^\P{Cc}\n]/u);
});

test.each([
  ['bound.har', 'already reads or writes'],
  ['no/such/folder.har', 'no such file or folder'],
  ['.', 'is a folder'],
])('--har %s is refused before anything is written', async (path, cause) => {
  const { code, stdout, stderr } = await weigh('bound.har', '--csv', 'never.csv', '--har', path);
  expect([code, stdout, stderr]).toEqual([2, '', expect.stringContaining(cause)]);
  expect([existsSync(join(cwd, 'never.csv')), read('bound.har').toString()]).toEqual([false, FILES['bound.har']]);
});
