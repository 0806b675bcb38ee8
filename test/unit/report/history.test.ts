import { expect, test } from 'vitest';
import {
  earlierSaveOf,
  entryDifference,
  entryOf,
  latestFirst,
  overCap,
  previousOf,
  snapshotOf,
  withPreviousRecording,
} from '../../../src/core/comparison/history-entry';
import { withStepTotals } from '../../../src/core/report/steps';
import { report, row } from '../../support/reports';

test('the history drops the oldest reports, but never a pinned one or the one just saved', () => {
  const entries = (...rows) => rows.map((count, i) => ({ id: i, savedAt: i, pinned: i === 0, rows: count }));
  const dropped = (...rows) => overCap(entries(...rows), { reports: 2, rows: 100 }).map(({ id }) => id);
  expect(dropped(900, 1, 1)).toEqual([]);
  expect(dropped(1, 1, 1, 1)).toEqual([1]);
  expect(dropped(1, 1, 500)).toEqual([1]);
});

const DESKTOP = { device: 'desktop', width: 1350, height: 940, pixelRatio: 1 };
const recorded = (startedAt, rows, fields) =>
  report(rows, { id: `id${startedAt}`, startedAt, conditions: DESKTOP, ...fields });
const historyOf = (...reports) => reports.map((each) => entryOf(each)).sort(latestFirst);
const LOAD = row('/app.js', 500_000);
const LAZY = row('/lazy.js', 90_000);

test('a report that is saved again after it has grown comes later, and shows growth', () => {
  const history = historyOf(recorded(1, [LOAD]), snapshotOf(recorded(1, [LOAD, LAZY])));
  expect(entryDifference(previousOf(history[0], history), history[0]).bytes).toBe(90_000);
  expect(previousOf(history[1], history)).toBeUndefined();
});

test('the next recording is compared with the last as it ended, and not with the browsing after it', () => {
  const history = historyOf(recorded(1, [LOAD]), snapshotOf(recorded(1, [LOAD, LAZY])), recorded(2, [LOAD]));
  expect(previousOf(history[0], history).id).toBe('id1');
});

test('a report that has grown since it was kept still has its previous one', () => {
  const history = historyOf(recorded(1, [LOAD]), recorded(2, [LOAD]));
  expect(withPreviousRecording(recorded(2, [LOAD, LAZY]), history)).toMatchObject({
    previous: { id: 'id1' },
    current: { id: 'id2', totals: { transferBytes: 500_000 } },
    saved: true,
  });
});

test.each([
  ['on a phone', [LOAD], { conditions: { ...DESKTOP, device: 'mobile' } }],
  ['in another viewport', [LOAD], { conditions: { ...DESKTOP, width: 800 } }],
  ['with another wait', [LOAD], { conditions: { ...DESKTOP, wait: 5 } }],
  ['as a repeat visit', [LOAD], { visit: 'warm' }],
  ['live', [LOAD], { mode: 'live' }],
  ['of an error page', [row('/', 200, { status: 502 })], {}],
])('a recording made %s is passed over as the previous one', (_name, rows, fields) => {
  const history = historyOf(recorded(1, [LOAD]), recorded(2, rows, fields), recorded(3, [LOAD]));
  expect(previousOf(history[0], history).id).toBe('id1');
});

test('live loads compare only when the cache served as much of each', () => {
  const live = (startedAt, rows) => recorded(startedAt, rows, { mode: 'live', visit: 'unknown' });
  const history = historyOf(live(1, [LOAD]), live(2, [row('/app.js', 0, { cache: 'hit' })]));
  expect(withPreviousRecording(live(3, [LOAD]), history)).toMatchObject({ previous: { id: 'id1' }, saved: false });
});

test('recordings that went through different steps are compared by their loads', () => {
  const rows = [LOAD, { ...LAZY, step: 'cart' }];
  const stepped = recorded(2, rows, { steps: withStepTotals([{ name: 'load' }, { name: 'cart' }], rows) });
  expect(entryDifference(entryOf(recorded(1, [LOAD])), entryOf(stepped))).toMatchObject({ bytes: 0, loadOnly: true });
});

test('a file that is imported twice is no later save of itself', () => {
  const imported = (id) =>
    recorded(1, [LOAD], { id, mode: 'imported', imported: { file: 'a.har', recorder: 'Chrome' } });
  const history = historyOf(imported('a'), imported('b'));
  expect(history.map((entry) => earlierSaveOf(entry, history))).toEqual([undefined, undefined]);
});
