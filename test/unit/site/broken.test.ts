// A broken page is lighter, and must never pass for it.
import { describe, expect, test } from 'vitest';
import { checkBudgets } from '../../../src/core/budgets/budget';
import { budgetFromPage, checkFirstVisit } from '../../../src/core/budgets/site-budgets';
import { parseGrowthLimit } from '../../../src/core/comparison/change';
import { entryOf, loadDifference } from '../../../src/core/comparison/history-entry';
import { siteMarkdown } from '../../../src/core/formats/site-markdown';
import { failureNotices } from '../../../src/core/report/failed-requests';
import { lackOf } from '../../../src/core/site/interrupted';
import { comparePage } from '../../../src/core/site/site-changes';
import { entry, har, importFile, MARKUP, PAGE, report, row, SCRIPT } from '../../support/reports';

const STATS = `${PAGE}stats`;
const page = (rows = [], fields = {}) =>
  report([row(STATS, 1000, { type: 'document' }), ...rows], { url: STATS, pageErrors: [], textLength: 400, ...fields });
const failed = (path, error, fields = SCRIPT, bytes = 0) =>
  row(path, bytes, { ...fields, status: null, state: 'failed', error: `net::ERR_${error}` });
const script = (path, fields) => row(path, 5000, { ...SCRIPT, ...fields });
const throwing = (message) => ({ pageErrors: [{ message, url: null, line: null }] });
const FAILED_STEP = { steps: [{ name: 'load' }, { name: 'buy', error: 'No such button' }] };
const FOLDER = { notices: [{ code: 'served-folder', message: '' }] };

describe('a request that failed', () => {
  const limits = ['total', 'script', 'image'].map((resourceType) => ({ resourceType, budget: 100 }));
  const budgets = [{ resourceSizes: limits }];
  const verdicts = (rows, allow) => checkBudgets(page(rows), budgets, allow).lines.map(({ verdict }) => verdict);

  test('is named without its query, with the way to say that it is intended', () => {
    const { requests } = page([failed('https://cdn.example/app.js?token=SECRET', 'CONNECTION_REFUSED')]);
    expect(failureNotices(requests, STATS)[0].message).toMatch(
      /: cdn\.example\/app\.js \(net::ERR_CONNECTION_R.*--block/,
    );
  });

  test('leaves open the limits that it could break, unless errors are allowed', () => {
    const dropped = failed('/a.js', 'CONNECTION_RESET', SCRIPT, null);
    expect(verdicts([dropped])).toEqual(['unknown', 'unknown', 'unknown']);
    expect(verdicts([failed('/a.png', 'NAME_NOT_RESOLVED', {})])).toEqual(['unknown', 'under', 'unknown']);
    expect(verdicts([dropped, row('/b.png', 200_000)])).toEqual(['over', 'unknown', 'over']);
    expect(verdicts([dropped], true)).toEqual(['under', 'under', 'under']);
  });

  test('is the reason that the popup gives, which offers no budget from such a page', () => {
    const broken = page([failed('/a.js', 'EMPTY_RESPONSE')]);
    expect(checkFirstVisit(broken, budgets)).toMatchObject({ verdict: 'unknown', reason: /\/a\.js/ });
    expect(budgetFromPage(broken)).toBeNull();
  });

  test.each([
    ['the page cancelled', [failed('/a.js', 'ABORTED')]],
    ['the user blocked', [failed('/a.js', 'BLOCKED_BY_CLIENT')]],
    ['the page’s own policy forbids', [failed('/a.js', 'BLOCKED_BY_CSP')]],
    ['was for the favicon', [failed('/favicon.ico', 'EMPTY_RESPONSE', {})]],
    ['worked when it was tried again', [failed('/a.js', 'EMPTY_RESPONSE'), script('/a.js')]],
  ])('is not one that %s', (_, rows) => {
    expect(failureNotices(page(rows).requests, STATS)).toEqual([]);
    expect(verdicts(rows)).toEqual(['under', 'under', 'under']);
  });

  test('is named in a HAR file too', async () => {
    const lost = entry('/a.js', { status: 0, _transferSize: 0, _error: 'net::ERR_NAME_NOT_RESOLVED' });
    const [imported] = await importFile(har([entry('/', { _transferSize: 900 }), lost]));
    expect(imported.notices.map(({ code }) => code)).toContain('request-failed');
  });

  test.each([
    ['a folder without its script', page([script('/repo/a.js', { status: 404 })], FOLDER)],
    ['a failed step', page([], FAILED_STEP)],
  ])('and %s are not within any budget', (_, broken) => {
    expect(checkBudgets(broken, budgets).verdict).toBe('unknown');
    expect(checkBudgets(broken, budgets, true).verdict).toBe('under');
  });
});

describe('against a baseline', () => {
  const maxGrowth = parseGrowthLimit('10kB');
  const growth = (before, after, allow) => comparePage('', before, after, maxGrowth, allow).growth.verdict;
  const good = page([script('/app.js')]);
  const lacking = page([script('/repo/app.js', { status: 404 })], FOLDER);
  const missing = (...names) => page(names.map((name) => script(name, { status: 404 })));

  test.each([
    ['/app.js now answers 404', good, missing('/app.js')],
    ['/app.js now fails', good, page([failed('/app.js', 'CONNECTION_RESET', SCRIPT, null)])],
    ['/app.js now fails', good, page([failed('/app.js', 'BLOCKED_BY_CSP')])],
    ['/app.js now answers with a web page', good, page([script('/app.js', { mimeType: 'text/html' })])],
    ['/c-77e0d4aa.js now answers 404', missing('/c-3f2a9c1b.js'), missing('/c-3f2a9c1b.js', '/c-77e0d4aa.js')],
    ['there is a new uncaught error: chart is not defined', good, page([], throwing('chart is not defined'))],
    ['most of the text is gone', good, page([], { textLength: 90 })],
    ['the step “buy” failed', page([], FAILED_STEP), page([], FAILED_STEP)],
    ['in the earlier run, the step', page([], FAILED_STEP), page([], { steps: [{ name: 'load' }, { name: 'buy' }] })],
    ['the folder lacks /repo/app.js', lacking, lacking],
  ])('the heading is "/stats looks broken: %s", unless errors are allowed', (words, before, after) => {
    const run = { baseline: [before], reports: [after], maxGrowth };
    expect(growth(before, after)).toBe('unknown');
    expect(siteMarkdown(run).split('\n')[0]).toContain(`## ⚠️ /stats looks broken: ${words}`);
    expect(growth(before, after, true)).toBe('under');
    expect(siteMarkdown({ ...run, allowErrors: true })).toMatch(/^## ✅.*Judged although it looks broken/s);
  });

  const dropped = page([failed('/app.js', 'CONNECTION_RESET', SCRIPT, null)]);
  const tracked = (id) => page([failed(`https://ads.example/${id}/pixel`, 'NAME_NOT_RESOLVED')]);
  test.each([
    ['a connection that drops on both sides', dropped, dropped],
    ['a host that is down on both sides', tracked('one'), tracked('two')],
    ['a missing file with a new hash', missing('/c-3f2a9c1b.js'), missing('/c-77e0d4aa.js')],
    [
      'the same error, minified anew',
      page([], throwing('t.draw fails at 12')),
      page([], throwing('n.draw fails at 9')),
    ],
    ['an error beside a report of an earlier release', page([], { pageErrors: undefined }), page([], throwing('Oh'))],
    ['a shorter text', good, page([], { textLength: 250 })],
    ['a file that has been mended', dropped, good],
  ])('%s is judged as usual', (_, before, after) => {
    expect(growth(before, after)).toBe('under');
  });

  test('growth is not known where the earlier side alone lost a request', () => {
    expect(growth(page([failed('/a.js', 'EMPTY_RESPONSE')]), page([row('/a.js', 90_000)]))).toBe('unknown');
  });

  test('the history says so too', () => {
    expect(loadDifference(entryOf(good), entryOf(missing('/app.js'))).broken).toEqual(['/app.js now answers 404.']);
    expect(loadDifference(entryOf(good), entryOf(good)).broken).toEqual([]);
  });

  test('what a page throws stays text in the heading', () => {
    const [heading] = siteMarkdown({ baseline: [good], reports: [page([], throwing(`@team\n${MARKUP}`))] }).split('\n');
    expect(heading.slice(2).replace(/\\./g, '')).toMatch(/^[^<`[@]+team[^<`[@]+img[^<`[@]+$/);
  });
});

test.each([
  [[{}, {}], 0, null],
  [[{ run: { id: 'a', pages: 2 } }, { run: { id: 'a', pages: 2 } }], 0, null],
  [[{ run: { id: 'a', pages: 2 } }, { run: { id: 'a', pages: 5 } }], 0, 'only 2 of its 5 pages'],
  [[{ run: { id: 'a', pages: 1, shards: 1 } }], 1, null],
  [[{ run: { id: 'a', pages: 1, shards: 2 } }], 1, 'only 1 of its 2 shards'],
])('the results %j, beside %i empty files, lack %s', (results, emptyFiles, lack) => {
  expect(lackOf(results, emptyFiles)).toBe(lack);
});
