import { expect, test } from 'vitest';
import { QUIET_MS, Settling } from '../../../src/core/weight/recording/settling';

function loadedAtZero() {
  const settling = new Settling();
  settling.loaded(0);
  return settling;
}

test('a page settles only after its load event and a quiet time', () => {
  expect(new Settling().isSettled(60_000)).toBe(false);
  const settling = loadedAtZero();
  settling.activity('a', 'ended', 500);
  expect([499, 500].map((ms) => settling.isSettled(ms + QUIET_MS))).toEqual([false, true]);
});

test.each([
  ['waiting', 10_000],
  ['receiving', 3000],
])('a request that is silent while %s holds a recording open for %i ms', (phase, patience) => {
  const settling = loadedAtZero();
  settling.activity('a', phase, 0);
  expect([patience - 1, patience].map((now) => settling.isSettled(now))).toEqual([false, true]);
});

test('an endless stream holds a recording open only for its first moments', () => {
  const settling = loadedAtZero();
  for (let now = 0; now <= 3100; now += 100) settling.activity('events', 'endless', now);
  expect([3000, 3100].map((now) => settling.isSettled(now))).toEqual([false, true]);
});
