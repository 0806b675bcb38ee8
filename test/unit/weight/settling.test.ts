import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Batches, cutOff, isPollOf, polledAddresses } from '../../../src/core/counting/polling';
import { parseRefresh, QUIET_MS, Settling } from '../../../src/core/counting/settling';
import { row } from '../../support/reports';

function loadedAtZero() {
  const settling = new Settling();
  settling.loaded(0);
  return settling;
}

function settlesAt(settling, isPoll) {
  let now = 0;
  while (now < 60_000 && !settling.isSettled(now, isPoll)) now += 100;
  return now;
}

test('a page settles only after its load event and a quiet time', () => {
  expect(new Settling().isSettled(60_000)).toBe(false);
  const settling = loadedAtZero();
  settling.activity('a', 'ended', 500, '/a');
  expect(settlesAt(settling)).toBe(500 + QUIET_MS);
});

test.each([
  ['waiting', 10_000],
  ['receiving', 3000],
])('a request that is silent while %s holds a recording open for %i ms', (phase, patience) => {
  const settling = loadedAtZero();
  settling.activity('a', phase, 0, '/a');
  expect(settlesAt(settling)).toBe(patience);
});

test('an endless stream holds a recording open only for its first moments', () => {
  const settling = loadedAtZero();
  for (let now = 0; now <= 3100; now += 100) settling.activity('events', 'endless', now, '/events');
  expect(settlesAt(settling)).toBe(3100);
});

test('a new document drops the requests of the old one, but not those of its own that came early', () => {
  const settling = loadedAtZero();
  settling.activity('old', 'waiting', 0, '/old');
  settling.navigating(100);
  settling.activity('new', 'receiving', 200, '/new');
  settling.committed();
  settling.loaded(300);
  expect(settlesAt(settling)).toBe(3200);
});

test('a poll holds nothing open', () => {
  const settling = loadedAtZero();
  settling.activity('poll', 'waiting', 1000, '/poll');
  expect(settlesAt(settling, (url) => url === '/poll')).toBe(QUIET_MS);
});

describe('a refresh', () => {
  const PAGE = 'https://a.test/dir/page';
  test.each([
    ['2;url=/home', 2, 'https://a.test/home'],
    [" 3 ; URL = 'next page' ", 3, 'https://a.test/dir/next%20page'],
    ['0,https://b.test/', 0, 'https://b.test/'],
    ['1.9 url="x"', 1, 'https://a.test/dir/x'],
    ['5', 5, PAGE],
  ])('"%s" is read as browsers read it', (text, seconds, url) => {
    expect(parseRefresh(text, PAGE)).toEqual({ seconds, url });
  });

  test.each(['', 'url=/home', '-1;url=/home', '2x', '1;url=mailto:a@b.test'])('"%s" loads no page', (text) => {
    expect(parseRefresh(text, PAGE)).toBeNull();
  });

  test('any text gives a web address or nothing', () => {
    const text = fc.tuple(fc.nat(20), fc.string()).map((parts) => parts.join(';'));
    const holds = (each) => /^https?:/.test(parseRefresh(each, PAGE)?.url ?? PAGE);
    fc.assert(fc.property(text, holds), { seed: 1 });
  });
});

describe('polling', () => {
  const series = (count, everyMs, bytes, urlOf, more) =>
    Array.from({ length: count }, (_, i) => row(urlOf(i), bytes, { type: 'fetch', startMs: i * everyMs, ...more }));
  const polls = (rows) => isPollOf(polledAddresses(rows), rows.at(-1).url);

  test.each([
    ['one address', series(3, 1000, 50_000, () => '/status')],
    ['a timestamp against caches', series(3, 1000, 50_000, (i) => `/status?_=${1_700_000_000_000 + i}`)],
    ['a small answer with a counter', series(6, 1000, 300, (i) => `/events/${i}?since=${i}`)],
  ])('%s is polling', (_name, rows) => expect(polls(rows)).toBe(true));

  test.each([
    ['a burst', series(20, 10, 300, () => '/status')],
    ['a list read page by page', series(30, 500, 20_000, (i) => `/items?page=${i}`)],
    ['a file in ranges', series(9, 1000, 300, () => '/data.bin', { status: 206 })],
    ['a player’s segments', series(9, 1000, 188_000, (i) => `/video/${i}.ts`)],
  ])('%s is still loading', (_name, rows) => expect(polls(rows)).toBe(false));

  /** Asks for `size` items at once at each of the times. All are answered before the next, and `left` never. */
  function batchesOf(size, times, left = 0) {
    const batches = new Batches();
    for (const at of times) {
      const ids = Array.from({ length: size }, (_, i) => `${at}:${i}`);
      for (const [i, id] of ids.entries()) batches.started(id, `/item/${i}?r=0.${at}`, at);
      for (const id of ids.slice(at === times.at(-1) ? left : 0)) batches.answered(id);
    }
    return batches;
  }

  test.each([
    ['600 at once, with the last few to come', batchesOf(600, [0], 3), true],
    ['two batches far apart', batchesOf(20, [0, 9000]), true],
    ['three batches in quick succession', batchesOf(20, [0, 100, 200]), true],
    ['a third batch that is still queued', batchesOf(20, [0, 1000, 2000], 7), true],
    ['eight widgets that ask every second', batchesOf(8, [0, 1000, 2000], 1), false],
    ['six at once, which is no queue', batchesOf(6, [0]), false],
  ])('%s: a batch is told from polling', (_name, batches, isBatch) => {
    expect(batches.includes('/item/5?r=0.1')).toBe(isBatch);
    expect(batches.includes('/status')).toBe(false);
  });

  const open = (url, more) => row(url, 0, { state: 'open', transferBytes: null, decodedBytes: null, ...more });
  test.each([
    ['unanswered', open('/a', { status: null }), 0],
    ['counted so far', open('/a', { minimumBytes: 900, decodedBytes: 700 }), 900],
    ['compressed, so its count lags', open('/a', { minimumBytes: 900, decodedBytes: 7000, encoding: 'br' }), null],
    ['only seen live', open('/a', { minimumBytes: 200 }), null],
  ])('with --wait, a request that is %s gets its size only where that is known', (_name, request, bytes) => {
    expect(cutOff(request, 'all').transferBytes).toBe(bytes);
  });

  test('without --wait only a poll under way is taken as it stands', () => {
    const polled = [...polledAddresses(series(3, 1000, 300, () => '/status'))];
    expect(cutOff(open('/status', { status: null }), polled).transferBytes).toBe(0);
    expect(cutOff(open('/api', { status: null }), polled).transferBytes).toBeNull();
  });
});
