import { expect, test, vi } from 'vitest';
import { recordingConsole } from '../../../src/core/scripts/console';

/** The lines that `write` leaves, without its echo in the test's own output. */
function linesOf(write) {
  for (const method of ['log', 'warn', 'error']) vi.spyOn(console, method).mockImplementation(() => {});
  const lines = [];
  write(recordingConsole(({ level, text }) => lines.push(`${level} ${text}`)));
  vi.restoreAllMocks();
  return lines;
}

test.each([
  [['%s is %d%%', 'a', 5], 'a is 5%'],
  [['100%% alone'], '100%% alone'],
  [['%cred', 'color: red', { a: 1n }], 'red {a: 1n}'],
  [['%s and %s', 'one'], 'one and %s'],
])('line %# is formatted as the browser does', (items, expected) => {
  expect(linesOf((console) => console.log(...items))).toEqual([`log ${expected}`]);
});

test('counters, timers and assertions are shown', () => {
  const lines = linesOf((console) => {
    console.count();
    console.count();
    console.countReset();
    console.count();
    console.time('load');
    console.timeEnd('load');
    console.timeEnd('load');
    console.assert(true, 'unseen');
    console.assert(false, 'seen');
  });
  expect(lines).toEqual([
    'log default: 1',
    'log default: 2',
    'log default: 1',
    expect.stringMatching(/^log load: \d+\.\d ms$/),
    'warn No timer is named "load".',
    'error Assertion failed seen',
  ]);
});

test('a flood of lines is cut, and says so', () => {
  const lines = linesOf((console) => {
    for (let i = 0; i < 1500; i++) console.log(i);
  });
  expect(lines.slice(999)).toEqual(['log 999', 'warn Console output was cut after 1,000 lines.']);
});
