import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { test } from 'vitest';
import { weighbridge } from '../../support/cli';
import { csvRecords, harSchemaErrors, pdfPages } from '../../support/exported';
import { serve } from '../../support/lab';
import { entry, har, hostileReport, PAGE } from '../../support/reports';
import { temporaryFolder } from '../../support/temporary-folder';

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
const cwd = temporaryFolder(FILES);

const weigh = (...args) => weighbridge(['weigh', ...args], { cwd });
const weighWithoutBrowser = (...args) =>
  weighbridge(['weigh', ...args], { cwd, env: { ...process.env, CHROME_PATH: join(cwd, 'no-browser') } });
const read = (name) => readFileSync(join(cwd, name));

test.concurrent('files are weighed without a browser, a line for each page, and a bad one stops nothing', async ({
  expect,
}) => {
  const { code, lines, stderr } = await weighWithoutBrowser('cut.har', 'two.har.gz', 'missing.har', '--json');
  expect(lines).toMatchObject([
    { url: 'cut.har', mode: 'imported', error: { message: expect.stringMatching(/cut\.har.*cut short/) } },
    { url: `${PAGE}a`, mode: 'imported', totals: { transferBytes: 10_240, requests: 1, unknownRequests: 0 } },
    { url: `${PAGE}b`, totals: { transferBytes: 20_480 }, findings: [{ id: 'uncompressed', requestIds: ['1'] }] },
    { url: 'missing.har', error: { message: expect.stringContaining('no such file') } },
  ]);
  expect(code).toBe(2);
  expect(stderr).toContain('missing.har');
});

test.concurrent.for([
  ['two.har.gz', '20.json', 0, /Within budget[\s\S]*not checked: interactive/],
  ['two.har.gz', '10.json', 1, /example\/b: Over budget\. total: 20 KiB of 10 KiB, over by 10 KiB/],
  ['bound.har', '10.json', 2, /total: ≥ 4\.8 KiB of 10 KiB, not known/],
  ['two.har.gz', 'elsewhere.json', 0, /No budget’s path matches/],
  ['two.har.gz', 'cut.har', 2, /Cannot read the budgets in cut\.har/],
])('%s against %s exits %i', async ([file, budgets, status, message], { expect }) => {
  const { code, stdout, stderr } = await weighWithoutBrowser(file, '--budget', budgets);
  expect(code).toBe(status);
  expect(stdout + stderr).toMatch(message);
});

test.concurrent('a page and a file go into the same exports, even when over budget', async ({
  expect,
  onTestFinished,
}) => {
  const site = await serve(() => ({
    '/': '<script src="/asset?size=50000&type=text/javascript&token=SECRET"></script>',
  }));
  onTestFinished(site.close);
  const outputs = ['--har', 'out.har', '--csv', 'out.csv', '--pdf', 'out.pdf'];
  const { code, lines } = await weigh(site.url, 'two.har.gz', '--budget', '20.json', ...outputs, '--json');
  expect(code).toBe(1);
  expect(lines.map((line) => line.budget.verdict)).toEqual(['over', 'under', 'under']);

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

test.concurrent('non-Latin text is drawn by a browser, and spelled out where there is none', async ({ expect }) => {
  await weigh('hostile.json', '--pdf', 'drawn.pdf');
  expect(await pdfPages(read('drawn.pdf'))).toMatchObject([{ pictures: 1 }]);
  const { code, stdout, stderr } = await weighWithoutBrowser('hostile.json', '--pdf', 'spelled.pdf');
  expect(code).toBe(0);
  expect(stderr).toContain('code points');
  expect(await pdfPages(read('spelled.pdf'))).toMatchObject([{ text: expect.stringContaining('\\u{65e5}') }]);
  expect(stdout).not.toMatch(/[^\P{Cc}\n]/u);
});

test.concurrent.for([
  ['bound.har', 'already reads or writes'],
  ['no/such/folder.har', 'no such file or folder'],
  ['.', 'is a folder'],
])('--har %s is refused before anything is written', async ([path, cause], { expect }) => {
  const { code, stdout, stderr } = await weigh('bound.har', '--csv', 'never.csv', '--har', path);
  expect(code).toBe(2);
  expect(stdout).toBe('');
  expect(stderr).toContain(cause);
  expect(existsSync(join(cwd, 'never.csv'))).toBe(false);
  expect(read('bound.har').toString()).toBe(FILES['bound.har']);
});
