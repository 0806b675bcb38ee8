import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Link } from '../../../src/core/link';
import { describeNetwork, networkName, networkOf } from '../../../src/core/report/network';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** 100 bytes a millisecond, so that the expected times can be worked out by hand. */
const NETWORK = { bytesPerSecond: 100_000, roundTripMs: 100 };
const FILE = { origin: 'https://a.test', wireBytes: 10_000, priority: 'High', protocol: 'http/1.1' };

/** When each transfer arrives. `at` is when it is asked for. */
async function arrivals(transfers, link = new Link(NETWORK)) {
  const start = performance.now();
  const times = transfers.map(async ({ at, signal, ...transfer }) => {
    if (at) await new Promise((resolve) => setTimeout(resolve, at));
    await link.carry({ ...FILE, ...transfer }, signal);
    return performance.now() - start;
  });
  await vi.runAllTimersAsync();
  return Promise.all(times);
}
const many = (count, transfer = {}) => Array.from({ length: count }, () => transfer);

test('a response takes one round trip and its bytes', async () => {
  expect(await arrivals([{}, { at: 500, wireBytes: 0 }])).toEqual([200, 600]);
});

test('responses share the rate evenly, from their first byte', async () => {
  expect(await arrivals([{}, { wireBytes: 30_000 }])).toEqual([300, 500]);
  expect(await arrivals([{ wireBytes: 30_000 }, { at: 100 }])).toEqual([500, 400]);
});

test('HTTP/1.1 has six connections for each origin, and HTTP/2 and 3 have no such limit', async () => {
  expect(await arrivals(many(7))).toEqual([...many(6, 700), 900]);
  expect(await arrivals([...many(6), { origin: 'https://b.test' }])).toEqual(many(7, 800));
  for (const protocol of ['h2', 'h3']) expect(await arrivals(many(7, { protocol }))).toEqual(many(7, 800));
});

test('a free connection goes to the highest priority, and then to the first that asked', async () => {
  const busy = [{ wireBytes: 0 }, ...many(5, { wireBytes: 1e6 })];
  const waiting = ['Low', 'VeryHigh', 'Low'].map((priority) => ({ priority, wireBytes: 0 }));
  expect((await arrivals([...busy, ...waiting])).slice(6)).toEqual([300, 200, 400]);
});

test('a request that is given up leaves the rate to the others', async () => {
  const leaving = new AbortController();
  setTimeout(() => leaving.abort(), 200);
  expect(await arrivals([{}, { wireBytes: 1e6, signal: leaving.signal }])).toEqual([250, 200]);
});

test('clearing lets everything arrive', async () => {
  const link = new Link(NETWORK);
  setTimeout(() => link.clear(), 50);
  expect(await arrivals(many(8), link)).toEqual(many(8, 50));
});

test('no bandwidth is lost or made up over many odd sizes', async () => {
  const sizes = Array.from({ length: 300 }, (_, i) => 1 + ((i * 7919) % 50_021));
  const times = await arrivals(sizes.map((wireBytes) => ({ wireBytes, protocol: 'h2' })));
  expect(Math.max(...times)).toBe(Math.ceil(100 + sizes.reduce((a, b) => a + b) / 100));
});

test.each([
  ['slow-4g', 'slow-4g', 200_000, 150, 'slow 4G'],
  [' Slow 4G', 'slow-4g', 200_000, 150, 'slow 4G'],
  ['CABLE', 'cable', 625_000, 28, 'cable'],
  ['1.6Mbps,150ms', '1.6Mbps,150ms', 200_000, 150, '1.6 Mbit/s, 150 ms'],
  ['400 kbit/s, 0 ms', '0.4Mbps,0ms', 50_000, 0, '0.4 Mbit/s, 0 ms'],
])('the network "%s" is understood', (typed, name, bytesPerSecond, roundTripMs, words) => {
  expect(networkName(typed)).toBe(name);
  expect(networkOf(name)).toMatchObject({ bytesPerSecond, roundTripMs });
  expect(describeNetwork(name)).toBe(words);
});

test.each(['', '3g', 'constructor', '1.6Mbps', '0Mbps,10ms', '1Mbps,9000ms', '-1Mbps,10ms'])(
  '"%s" is no network',
  (typed) => expect(networkOf(typed)).toBeNull(),
);
