import { describe, expect, test } from 'vitest';
import { Settling } from '../../../src/core/counting/settling';
import { findingsOf } from '../../../src/core/findings/findings';
import { describeBasis } from '../../../src/core/findings/words';
import { describeTiming, formatTimeChange, timingChange, timingOf } from '../../../src/core/report/timing';
import { report, row } from '../../support/reports';

const load = (lcpMs, more) => ({ fcpMs: 400, lcpMs, loadMs: 3000, lcpElement: 'h1', lcpUrl: null, ...more });
const timed = (...times) => timingOf(times.map((ms) => load(ms)));

test('several loads give medians, ranges, and the element of the typical load', () => {
  const timing = timingOf([load(9000), load(2000, { lcpElement: 'img#hero' }), load(1800)]);
  expect(timing).toMatchObject({ lcpMs: 2000, lcpElement: 'img#hero', runs: 3, ranges: { lcpMs: [1800, 9000] } });
  expect(timed(900, 10_000, 1000, 1200).lcpMs).toBe(1100);
  expect(describeTiming(timed(1900))).toBe('First paint 400 ms, largest paint 1.9 s, load 3.0 s');
  expect(describeTiming(timing)).toMatch(/largest paint 2.0 s \(1.8 s to 9.0 s\).*medians of 3 loads/);
});

test('a time that one load lacks is not known', () => {
  expect(timed(1000, null, 1200)).toMatchObject({
    lcpMs: null,
    lcpElement: null,
    loadMs: 3000,
    ranges: { lcpMs: null },
  });
  expect(timingChange(timed(null), timed(1000), true).lcpMs).toBeUndefined();
});

test.each([
  [[6000, 6100, 6200], [1800, 1900, 2000], true, '−4.2 s'],
  [[2000, 2010, 2020], [2200, 2210, 2220], true, '+200 ms'],
  [[2000, 2010, 2600], [2500, 2700, 2710], true, 'no clear change'],
  [[2000, 2000, 2000], [2020, 2020, 2020], true, 'no clear change'],
  [[2000], [2150], true, 'no clear change'],
  [[2000], [2600], true, '+600 ms'],
  [[2000], [2600], false, 'no clear change'],
  [[80], [400], false, 'no clear change'],
])('from %j to %j, slowed: %s, reads "%s"', (before, after, slowed, words) => {
  expect(formatTimeChange(timingChange(timed(...before), timed(...after), slowed).lcpMs)).toBe(words);
});

describe('on a slow link', () => {
  const link = { bytesPerSecond: 200_000, roundTripMs: 150 };

  test('a request that waits its turn holds the recording open for as long as others arrive', () => {
    const settling = new Settling(link);
    settling.loaded(0);
    settling.activity('queued', 'waiting', 0, '/queued');
    for (let now = 0; now <= 30_000; now += 1000) settling.activity('large', 'receiving', now, '/large');
    settling.activity('large', 'ended', 30_000, '/large');
    expect(settling.isSettled(33_000)).toBe(false);
    expect(settling.isSettled(40_000)).toBe(true);
  });

  test('a page with nothing under way settles as soon as on a fast one', () => {
    const settling = new Settling(link);
    settling.loaded(0);
    settling.activity('a', 'ended', 0, '/a');
    expect(settling.isSettled(1100)).toBe(true);
  });
});

test('a finding says when a paint waits for one of its files', () => {
  const text = { type: 'script', mimeType: 'text/javascript', decodedBytes: 90_000 };
  const basis = (fields, timing) => {
    const page = report([row('https://shop.test/app.js', 90_000, { ...text, ...fields })], { timing });
    return describeBasis(findingsOf(page).ranked.find(({ id }) => id === 'uncompressed'));
  };
  expect(basis({})).toBe('estimate');
  expect(basis({ renderBlocking: true })).toBe('estimate, blocks rendering');
  expect(basis({}, timingOf([load(900, { lcpUrl: 'https://shop.test/app.js' })]))).toBe('estimate, largest paint');
});
