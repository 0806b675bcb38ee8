import fc from 'fast-check';
import { afterEach, expect, test } from 'vitest';
import { takeVerboseFlag } from '../../src/cli/verbose';
import { explainRequests } from '../../src/core/counting/explain';
import { isLogOn, log, logged, setLogWriter } from '../../src/core/log';
import { logFormatter, safeLogText } from '../../src/core/log-text';
import { recording, replay } from './weight/replay';

afterEach(() => setLogWriter(null));

test('while the log is off no message is made, and a handler still gives its fallback', () => {
  log('phase', () => expect.unreachable());
  expect(logged('Reading', null)({ toString: () => expect.unreachable() })).toBeNull();
});

test('--verbose is taken from any place before a lone --', () => {
  expect(takeVerboseFlag(['weigh', '--', '--verbose'])).toEqual(['weigh', '--', '--verbose']);
  expect(isLogOn()).toBe(false);
  expect(takeVerboseFlag(['--verbose', 'weigh', 'a', '--verbose'])).toEqual(['weigh', 'a']);
  expect(isLogOn()).toBe(true);
});

test.each([
  ['https://ann:p@ss@shop.test/a?odd=hunter2&hunter2#hunter2', 'https://shop.test/a?odd=…&…#…'],
  ['wss://shop.test/a;jsessionid=hunter2', 'wss://shop.test/a;jsessionid=…'],
  ['https://shop.test/reset/9f86d081884c7d659a2feaa0c55ad015/', 'https://shop.test/reset/9f86…/'],
  ['https://shop.test/assets/main-4f2a91c3.js', 'https://shop.test/assets/main-4f2a91c3.js'],
  ['Fetching /api/me?key=hunter2 failed', 'Fetching /api/me?key=… failed'],
  ['data:text/plain,hunter2 failed', 'data:… failed'],
])('%s is logged as %s', (text, safe) => {
  expect(safeLogText(text)).toBe(safe);
});

test('any text becomes one short line with no control character', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'binary', maxLength: 2000, size: 'max' }), (text) => {
      expect(safeLogText(`\u001b[2J\n${text}`)).toMatch(/^[^\p{Cc}\u202e]{0,701}$/u);
    }),
    { seed: 1, numRuns: 50 },
  );
});

test('errors that keep coming take a bounded number of lines', () => {
  const format = logFormatter(0);
  const linesOf = (messageOf) =>
    Array.from({ length: 5000 }, (_, i) => format({ at: 0, context: 'a', topic: 'swallowed', message: messageOf(i) }));
  const same = linesOf(() => 'No tab').filter(Boolean);
  expect(same).toHaveLength(6);
  expect(same.at(-1)).toContain('No tab (1000 times so far)');
  expect(linesOf((i) => `No tab ${i}`).filter(Boolean).length).toBeLessThan(1010);
});

test.each([
  ['exact', /^GET \S+ 200: 200\d{3} B \| debugger won \| debugger: done, 200\d{3} B \(counted.*Content-Length 200000/],
  ['live', /\| timing won \| debugger: nothing \| webRequest: done, 200\d{3} B \(derived.*timing: transfer 200300/],
])('a request of a recording in %s mode shows each source, and the one that won', (mode, line) => {
  const page = replay(recording('redirects', mode)).current;
  expect(explainRequests(page.report().requests, page).at(-1)).toMatch(line);
});

test('of very many requests, those of unknown size and the largest are explained', () => {
  const row = (url, bytes) => ({ url, method: 'GET', status: 200, transferBytes: bytes, minimumBytes: bytes ?? 0 });
  const lines = explainRequests([...Array.from({ length: 1500 }, (_, i) => row(`/${i}`, i)), row('/unknown', null)]);
  expect([lines[0], ...lines.slice(-2)]).toEqual([
    expect.stringContaining('GET /501 '),
    expect.stringContaining('GET /unknown 200: at least 0 B'),
    '501 smaller requests are left out.',
  ]);
});
