import { expect, test } from 'vitest';
import { overCap } from '../../../src/core/weight/history-entry';

test('the history drops the oldest reports, but never a pinned one or the one just saved', () => {
  const entries = (...rows) => rows.map((count, i) => ({ id: i, savedAt: i, pinned: i === 0, rows: count }));
  const dropped = (...rows) => overCap(entries(...rows), { reports: 2, rows: 100 }).map(({ id }) => id);
  expect(dropped(900, 1, 1)).toEqual([]);
  expect(dropped(1, 1, 1, 1)).toEqual([1]);
  expect(dropped(1, 1, 500)).toEqual([1]);
});
