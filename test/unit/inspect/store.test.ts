import fc from 'fast-check';
import { expect, test } from 'vitest';
import { searchIn } from '../../../src/core/inspect/search';
import { nextInspection, withInspection } from '../../../src/core/report/inspection-state';
import { BodyPool } from '../../../src/offscreen/inspection/body-pool';
import { report, row } from '../../support/reports';

const started = { type: 'started', bodies: 'recorded', total: 2 };
const progressed = (done, total = 2) => ({ type: 'progressed', progress: { done, total, skipped: 0 } });
const after = (...events) => events.reduce(nextInspection, undefined);

test.each([
  ['done', [progressed(2), { type: 'lost' }, { type: 'cancelled' }]],
  ['interrupted', [progressed(1), { type: 'lost' }]],
  ['cancelled', [{ type: 'cancelled' }, progressed(1), { type: 'lost' }]],
  ['running', [{ type: 'cancelled' }, { type: 'resumed', later: 0 }]],
  ['running', [progressed(2), { type: 'resumed', later: 1 }, progressed(2), progressed(2, 3)]],
])('an inspection is %s after %j', (state, events) => expect(after(started, ...events).state).toBe(state));

test('later responses make an inspection a refetched one, but not in a report that lacks them', () => {
  const measured = { bytes: 1, hash: 'a' };
  const rows = [row('/', 1, { measured }), row('/a.js', 1, { measured }), row('/later.js', 1, { measured })];
  const inspection = after(started, progressed(2), { type: 'resumed', later: 1 }, progressed(3, 3));
  expect(inspection).toMatchObject({ state: 'done', bodies: 'refetched', recorded: 2, total: 3 });
  const kept = report(rows.slice(0, 2), { inspection: after(started, progressed(2)) });
  expect(withInspection(kept, report(rows, { inspection })).inspection).toEqual(kept.inspection);
});

test('a failure to inspect reaches the kept report under its own name', () => {
  const notices = [{ code: 'not-inspected', message: 'No.' }];
  const failed = report([], { notices, inspection: after(started, { type: 'lost' }) });
  expect(withInspection(withInspection(report([]), failed), failed).notices).toEqual(notices);
});

test.each([
  ['utf-8', (text) => Buffer.from(text)],
  ['utf-16le', (text) => Buffer.from(text, 'utf16le')],
])('a match in %s is at its offset in bytes', async (charset, encode) => {
  const holds = async (parts) => {
    const bytes = encode(`\ufeff.${parts.join('§§')}`);
    const { files } = await searchIn([['1', bytes, () => charset]], '§§', true, 99);
    const offsets = parts.slice(1).map((_, i) => encode(`\ufeff.${parts.slice(0, i + 1).join('§§')}`).length);
    expect(files[0].matches.map(({ offset }) => offset)).toEqual(offsets);
  };
  const part = fc.string({ unit: 'grapheme' }).filter((text) => !text.includes('§'));
  await fc.assert(fc.asyncProperty(fc.array(part, { minLength: 2 }), holds), { seed: 1, numRuns: 50 });
});

test('a body that two pages received takes room once, until both have let it go', () => {
  const pool = new BodyPool();
  const first = pool.take(Uint8Array.of(1, 2, 3), 5);
  expect(pool.take(Uint8Array.of(1, 2, 3), 5)).toBe(first);
  expect(pool.take(Uint8Array.of(1, 2, 4), 5)).toBeUndefined();
  pool.giveBack(first);
  expect(pool.bytes).toBe(3);
  pool.giveBack(first);
  expect(pool.bytes).toBe(0);
});
