import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { pool } from '../../../src/core/scripts/pool';
import { sleep } from '../../../src/core/sleep';

beforeEach(() => void vi.useFakeTimers({ now: 0 }));
afterEach(() => void vi.useRealTimers());

async function startTimes(durations, pace) {
  const starts = [];
  const results = pool(durations, pace, async (ms, index) => {
    starts.push(Date.now());
    await sleep(ms);
    return index;
  });
  await vi.runAllTimersAsync();
  expect(await results).toEqual([...durations.keys()]);
  return starts;
}

test('a call starts as soon as a place is free, and results keep their order', async () => {
  expect(await startTimes([100, 10, 10, 10], { limit: 2 })).toEqual([0, 0, 10, 20]);
});

test('starts keep the interval apart, also after a long call', async () => {
  expect(await startTimes([500, 450, 1, 1], { limit: 2, intervalMs: 50 })).toEqual([0, 50, 500, 550]);
});

test('nothing starts after a failure', async () => {
  const call = vi.fn((item) => (item ? sleep(10) : Promise.reject(new Error('first'))));
  await expect(pool([0, 1, 1, 1], { limit: 2 }, call)).rejects.toThrow('first');
  await vi.runAllTimersAsync();
  expect(call).toHaveBeenCalledTimes(2);
});

test('an abort ends the wait for a turn', async () => {
  const controller = new AbortController();
  const call = vi.fn(() => controller.abort(new Error('stop')));
  await expect(pool([1, 2], { limit: 1, intervalMs: 1e6 }, call, controller.signal)).rejects.toThrow('stop');
  expect(call).toHaveBeenCalledTimes(1);
});

test.each([0, -1, Number.NaN, undefined])('a limit of %s is refused', async (limit) => {
  await expect(pool([1], { limit }, String)).rejects.toThrow('1 or more');
});
