import { expect, test } from 'vitest';
import { checkBudgets } from '../../../src/core/budgets/budget';
import { checkGrowth } from '../../../src/core/comparison/change';
import { compareReports } from '../../../src/core/comparison/compare';
import { entryOf, isComparable } from '../../../src/core/comparison/history-entry';
import { siteMarkdown } from '../../../src/core/formats/site-markdown';
import { parseRecordingOptions } from '../../../src/core/options/registry';
import { candidatesFor, likeliest, withOldNames } from '../../../src/core/overrides/matching';
import { UNKNOWN_SCREEN } from '../../../src/core/report/conditions';
import { timingOf } from '../../../src/core/report/timing';
import { report, row } from '../../support/reports';

const source = (pattern, ...paths) => ({
  pattern,
  name: 'dist',
  files: Object.fromEntries(paths.map((path) => [path, ''])),
});

test.each([
  ['/assets/*', ['index-Bx8kQ2mZ.js'], '/assets/index-C4dPq9xA.js', ['index-Bx8kQ2mZ.js']],
  ['/assets/*', ['assets/index-Bx8kQ2mZ.js'], '/assets/index-C4dPq9xA.js', ['assets/index-Bx8kQ2mZ.js']],
  ['/assets', ['a.3f2a9c1b.js', 'a.77e0d4aa.js'], '/assets/a.77e0d4aa.js?v=2', ['a.77e0d4aa.js']],
  ['https://shop.example/js/', ['my app.js'], '/js/my%20app.js', ['my app.js']],
  ['shop.example', ['index.html'], '/', ['index.html']],
  ['/*', ['about/index.html'], '/about', ['about/index.html']],
  ['/*', ['index.html'], '/docs/', []],
  ['/assets/*', ['logo.png'], '/assets/flags/logo.png', []],
  ['/assets/*', ['app.js'], '/vendor/app.js', []],
  ['/assets/*', ['app.js'], '/assets/constructor', []],
  ['app.js', [''], '/js/app.js?v=3', ['']],
  ['app.js', [''], '/js/webapp.js', []],
])('%s with the files %j answers %s from %j', (pattern, paths, asked, expected) => {
  expect(candidatesFor(source(pattern, ...paths), `https://shop.example${asked}`)).toEqual(expected);
});

test('chunks of one name are told apart by their text, or not at all', () => {
  const texts = new Map([
    ['a', 'checkout payment address'],
    ['b', 'gallery lightbox thumbnail'],
  ]);
  expect(likeliest('gallery lightbox caption', texts)).toBe('b');
  expect(likeliest('gallery checkout', texts)).toBeUndefined();
  expect(likeliest('', texts)).toBeUndefined();
});

test('a new chunk imports the entry by the name that the real page has for it', () => {
  const replaces = [
    { url: 'https://shop.example/assets/index-C4dPq9xA.js', path: 'index-Bx8kQ2mZ.js' },
    { url: 'https://shop.example/about', path: 'about.html' },
  ];
  expect(withOldNames('import "./index-Bx8kQ2mZ.js"; "about.html"', { replaces })).toBe(
    'import "./index-C4dPq9xA.js"; "about.html"',
  );
});

test.each([
  [{ override: 'app.js' }, /--override takes a pattern/],
  [{ override: 'app.js=a.js', warm: true }, /cannot go with --warm/],
  [{ override: 'app.js=a.js', live: true }, /cannot go with --live/],
  [{ network: '3g' }, /--network takes slow-4g, fast-4g, cable, or a rate/],
  [{ network: 'cable', live: true }, /cannot go with --live/],
  [{ runs: '0' }, /--runs takes a whole number from 1 to 25/],
  [{ runs: 2.5 }, /--runs takes/],
])('%j is refused', (options, message) => expect(() => parseRecordingOptions(options)).toThrow(message));

const page = (bytes, lcpMs, conditions, fields) =>
  report([row('/app.png', bytes)], {
    conditions: { ...UNKNOWN_SCREEN, ...conditions },
    timing: timingOf([{ fcpMs: 500, lcpMs, loadMs: lcpMs, lcpElement: null, lcpUrl: null }]),
    ...fields,
  });
const SLOW = { network: 'slow-4g' };
const TRIED = { override: ['mine.png in place of /app.png'] };
const LIMIT = { amount: 1e6, unit: 'bytes' };

test('an overridden report passes for the real page nowhere', () => {
  const [real, tried] = [page(9000, 900), page(1000, 300, TRIED)];
  const budgets = [{ path: '/', resourceSizes: [{ resourceType: 'total', budget: 100 }] }];
  expect([real, tried].map((each) => checkBudgets(each, budgets).verdict)).toEqual(['under', 'unknown']);
  for (const [before, after] of [
    [real, tried],
    [tried, real],
    [tried, tried],
  ])
    expect(checkGrowth(before, after, LIMIT).verdict).toBe('unknown');
  expect(isComparable(entryOf(real), entryOf({ ...tried, startedAt: 1 }))).toBe(false);
  expect(siteMarkdown({ reports: [tried], baseline: [real] })).toMatch(/^## With an override, so not the real page/);
  expect(compareReports(real, tried)).toMatchObject({ cause: 'page', total: { bytes: -8000 }, timing: null });
});

test('times are compared only under like conditions, and never fail a build', () => {
  const before = page(9000, 1900, SLOW);
  const timingAfter = (...rest) => compareReports(before, page(9000, 6100, ...rest)).timing?.lcpMs.ms;
  expect([SLOW, { ...SLOW, block: ['ads.example'] }, { ...SLOW, ...TRIED }].map((each) => timingAfter(each))).toEqual([
    4200, 4200, 4200,
  ]);
  for (const unlike of [
    [{}],
    [{ network: 'cable' }],
    [{ ...SLOW, device: 'mobile' }],
    [SLOW, { visit: 'warm' }],
    [SLOW, { partial: true }],
  ])
    expect(timingAfter(...unlike)).toBeUndefined();

  const slower = page(9000, 6100, SLOW);
  const comment = siteMarkdown({ reports: [slower], baseline: [before], maxGrowth: LIMIT });
  expect(comment).toMatch(/^## ✅.*Time on slow 4G.*500 ms → 500 ms, no clear change.*1\.9 s → 6\.1 s, \\?\+4\.2 s/s);
  expect(checkGrowth(before, page(9000, 100), LIMIT).verdict).toBe('under');
  expect(compareReports(before, page(9000, 100)).warnings).toEqual([expect.stringContaining('The links differ')]);
});
