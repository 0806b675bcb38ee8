import fc from 'fast-check';
import { expect, test } from 'vitest';
import { standing } from '../../../src/core/report/almanac';
import { loadOf, withStepTotals } from '../../../src/core/report/steps';
import { summarize } from '../../../src/core/report/summary';
import { badgeText, headline } from '../../../src/core/report/words';
import { formatBound, formatBytes, formatWhole } from '../../../src/core/units';
import { report, row, SCRIPT } from '../../support/reports';

const SEEDED = { seed: 2026, numRuns: 2000 };
const sizes = fc.double({ min: 0, max: 14.9, noNaN: true }).map((power) => Math.floor(10 ** power));
const bytesIn = (text) => {
  const [, number, unit] = /([\d.]+) ?([kMGT]?)/.exec(text);
  return Math.round(number * 1000 ** ['', 'k', 'M', 'G', 'T'].indexOf(unit));
};
const bytesOnBadge = (text) => bytesIn(/\d$/.test(text) ? `${text}M` : text);

test.each([
  [0, '0 B', '0'],
  [999, '999 B', '1k'],
  [870, '870 B', '1k'],
  [300, '300 B', '<1k'],
  [1000, '1.00 kB', '1k'],
  [9960, '9.96 kB', '10k'],
  [999_600, '1.00 MB', '1.0'],
  [2_412_000, '2.41 MB', '2.4'],
  [310_000, '310 kB', '0.3'],
  [310_000_000, '310 MB', '310'],
  [99_600, '99.6 kB', '0.1'],
  [12_000_000, '12.0 MB', '12M'],
])('%i bytes read %s, and %s on the badge', (bytes, text, badge) => {
  expect(formatBytes(bytes)).toBe(text);
  expect(badgeText(bytes, false)).toBe(badge);
});

test('a badge has at most three characters, and is within 5% from 1 to 99 MB', () => {
  const property = fc.property(sizes, (bytes) => {
    expect(badgeText(bytes, false).length).toBeLessThanOrEqual(3);
    if (bytes < 1e6 || bytes > 99e6) return;
    expect(Math.abs(bytesOnBadge(badgeText(bytes, false)) - bytes)).toBeLessThanOrEqual(bytes * 0.05);
  });
  fc.assert(property, SEEDED);
});

test('a lower bound is never rounded up', () => {
  const property = fc.property(sizes, (bytes) => {
    expect(bytesIn(formatBound(bytes, true))).toBeLessThanOrEqual(bytes);
    expect(bytesOnBadge(badgeText(bytes, true))).toBeLessThanOrEqual(bytes);
  });
  fc.assert(property, SEEDED);
});

test('a headline says why it is a lower bound', () => {
  const totals = { transferBytes: 1_209_000, unknownRequests: 0 };
  expect(headline({ totals, partial: false })).toBe('1.21 MB');
  expect(headline({ totals, partial: true })).toBe('≥ 1.20 MB, partial count');
  expect(headline({ totals: { ...totals, unknownRequests: 3 } })).toBe('≥ 1.20 MB, 3 requests of unknown size');
});

const FAVICON = row('/favicon.ico', null, { purpose: 'favicon', status: 404 });

test.each([
  [[row('/a.mp4', null, { type: 'media' })], '≥ 500 kB, 1 request of unknown size (a video)'],
  [[FAVICON], '500 kB, 1 request of unknown size (the favicon)'],
  [
    [FAVICON, row('/gone.js', null, { ...SCRIPT, status: 404 }), row('/w.js', null, { ...SCRIPT, context: 'worker' })],
    '≥ 500 kB, 3 requests of unknown size (a worker’s script, an error page and the favicon)',
  ],
  [
    ['image', 'image', 'font', 'script', 'fetch', 'other'].map((type) => row('/a', null, { type })),
    '≥ 500 kB, 6 requests of unknown size (a script, 2 images, a font and 2 more)',
  ],
])('a headline names what is missing, and the favicon alone does not mark it (%#)', (rows, words) => {
  const made = report([row('/', 500_000), ...rows]);
  expect(headline(made)).toBe(words);
  expect(headline(summarize(made))).toBe(words);
  expect(made.totals.unknownRequests).toBe(rows.length);
});

test('a headline keeps the load apart from the steps after it', () => {
  const rows = [row('/', 572_000), row('/a', 60_000, { step: '/about' }), row('/b', 30_000, { step: 'Buy' })];
  const steps = ['load', '/about', 'Buy'].map((name, startMs) => ({ name, startMs }));
  const made = report(rows, { steps: withStepTotals(steps, rows) });
  expect(headline(made)).toBe('572 kB, then 90.0 kB in 2 steps');
  expect(headline(loadOf(made))).toBe('572 kB');
  expect(loadOf(made).totals).toMatchObject({ transferBytes: 572_000, requests: 1 });
});

test.each([
  [100_000, false, 'Lighter than 90% of pages'],
  [2_000_000, false, 'Lighter than 50% of pages'],
  [20_000_000, false, 'Heavier than 90% of pages'],
  [2_000_000, true, 'Heavier than at least 25% of pages'],
  [100_000, true, 'Its place among other pages is not known'],
  [607 * 1024, false, 'Lighter than 90% of pages'],
  [607 * 1024 + 1, false, 'Lighter than 75% of pages'],
])('%i bytes (lower bound: %s) stand as "%s"', (bytes, lowerBound, words) => {
  expect(standing(bytes, lowerBound)).toBe(words);
});

test('a load that was missed is partial, and its sizes are not called unknown', () => {
  const totals = { transferBytes: 500_000, unknownRequests: 13 };
  expect(headline({ totals, partial: true, notices: [{ code: 'late' }] })).toBe('≥ 500 kB, partial count');
});

test('a phone stands among mobile pages', () => {
  expect(standing(2_300_000, false, 'desktop')).toBe('Lighter than 50% of pages');
  expect(standing(2_300_000, false, 'mobile')).toBe('Heavier than 50% of mobile pages');
});

test('whole numbers are grouped as Intl groups them', () => {
  for (const whole of [0, 7, 999, 1000, -1000, -100, 12_345, 100_000, 1_234_567, Number.MAX_SAFE_INTEGER]) {
    expect(formatWhole(whole)).toBe(whole.toLocaleString('en'));
  }
});
