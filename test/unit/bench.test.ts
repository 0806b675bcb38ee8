import { expect, test } from 'vitest';
import { ratioOfSets, verdictOf } from '../bench/measure';

test('a ratio’s interval comes from how its sets differ, however many samples each has', () => {
  const { value, interval } = ratioOfSets([100, 110, 121].map((ms) => [Array(50).fill(ms), [100]]));
  expect(value).toBeCloseTo(1.1);
  // The logarithms are ln 1.1 apart, so the margin is 4.303 × ln 1.1 / √3.
  expect(interval).toEqual([expect.closeTo(0.868), expect.closeTo(1.394)]);
});

test.each([
  [{ value: 1, interval: [0.98, 1.03], atMost: 1.03 }, 'met'],
  [{ value: 1.05, interval: [1.01, 1.09], atMost: 1.03 }, 'unsure'],
  [{ value: 1.06, interval: [1.04, 1.08], atMost: 1.03 }, 'missed'],
  [{ value: 0.8, atLeast: 0.9 }, 'missed'],
  [{ value: Number.NaN, atMost: 2 }, 'missed'],
])('%j is %s', (figure, verdict) => {
  expect(verdictOf(figure)).toBe(verdict);
});
