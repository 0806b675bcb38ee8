import { describe, expect, test } from 'vitest';
import { Page } from '../../../src/core/counting/page';
import { TabPages } from '../../../src/core/counting/tab-pages';
import { isLowerBound } from '../../../src/core/report/totals';
import { headline } from '../../../src/core/report/words';
import { recording, replay } from './replay';

const reportOf = (name, mode) => replay(recording(name, mode)).current.report();
const rowsFor = (report, text) => report.requests.filter(({ url }) => url.includes(text));

/** For exact and for live mode: `right`, or what the headline says is missing. */
const PAGES = {
  redirects: ['right', 'right'],
  'cache-hit': ['right', 'right'],
  'not-modified': ['right', '2 cache checks'],
  aborted: ['a fetch', 'a fetch'],
  'cross-site-frame': ['right', 'right'],
  'one-address-many-sizes': ['right', 'right'],
  'document-redirects': ['right', 'right'],
  'refused-by-cors': ['a fetch', 'a blocked response'],
  'blocked-as-opaque': ['an image', 'a blocked response'],
  'speculative-prefetch': ['right', 'right'],
  'speculative-prerender': ['right', 'right'],
  'refused-frame': ['right', 'right'],
  'dropped-error-pages': ['4 error pages', '4 error pages'],
  'sized-error-page': ['right', 'right'],
  'named-favicon': ['right', 'right'],
  'early-hints': ['right', 'a file from Early Hints'],
  'early-hints-unused': ['a file from Early Hints', 'partial count'],
  'early-hints-warm': ['right', 'partial count'],
  'old-304': ['right', 'a cache check'],
};

describe.each([
  ['exact', 0, 0.01],
  ['live', 1, 0.02],
])('in %s mode', (mode, column, tolerance) => {
  test.each(Object.entries(PAGES).map(([name, wanted]) => [name, wanted[column]]))('%s: %s', (name, wanted) => {
    const { sent } = recording(name, mode);
    const report = reportOf(name, mode);
    expect(report.totals.transferBytes).toBeLessThanOrEqual(sent);
    expect(isLowerBound(report), headline(report)).toBe(wanted !== 'right');
    if (wanted === 'right') expect(report.totals.transferBytes).toBeGreaterThanOrEqual(sent * (1 - tolerance));
    else expect(headline(report)).toContain(wanted);
  });

  test.each(['missing-favicon', 'named-favicon'])('the icon of %s is labelled, and marks no total', (name) => {
    const report = reportOf(name, mode);
    expect(report.requests.map(({ purpose }) => purpose)).toEqual([undefined, 'favicon']);
    expect(isLowerBound(report)).toBe(false);
  });

  test('a prefetched page is labelled on the page that asked for it', () => {
    const rows = rowsFor(reportOf('speculative-prefetch', mode), '/next');
    expect(rows).toMatchObject([{ purpose: 'prefetch', type: 'other', cache: 'network' }]);
  });

  // Whether Chrome reads the first answer to its end differs from one recording to the next.
  test('a page that is asked for twice has two rows, and the first is whole or marked', () => {
    const report = reportOf('asked-for-twice', mode);
    expect(report.requests).toMatchObject([{ status: 200 }, { status: 200 }]);
    expect(isLowerBound(report)).toBe(report.totals.transferBytes !== recording('asked-for-twice', mode).sent);
  });
});

test('a favicon of unknown size is named, and counts as unknown in the totals', () => {
  const report = reportOf('missing-favicon', 'live');
  expect(headline(report)).toBe('101 kB, 1 request of unknown size (the favicon)');
  expect(report.totals.unknownRequests).toBe(1);
});

test('a hinted file is one row, whether or not the page uses it', () => {
  for (const name of ['early-hints', 'early-hints-unused']) {
    expect(rowsFor(reportOf(name, 'exact'), '/asset')).toMatchObject([{ purpose: 'early-hint', type: 'script' }]);
  }
});

test('a prerendered page goes on counting on its starter after a trip through storage', () => {
  const { events, ...visit } = recording('speculative-prerender', 'live');
  const { frame, batch, timings } = events.findLast(([, , { frame }]) => frame?.documentLifecycle === 'prerender')[2];
  const before = replay({
    ...visit,
    events: events.filter(([, , { frame }]) => frame?.documentLifecycle !== 'prerender'),
  });
  const copyOf = ({ state, ledger }) => new Page(...JSON.parse(JSON.stringify([state, [...ledger.entries.values()]])));
  const [current, prerendered] = before.all.map(copyOf);
  const after = new TabPages({ ...before.state, current, prerendered: [[frame.frameId, prerendered]] });
  expect(current.report().totals.unknownRequests).toBe(1);
  after.addTimings({ ...frame, frameType: 'outermost_frame' }, batch, timings);
  expect(current.report().totals).toMatchObject({ transferBytes: visit.sent, unknownRequests: 0, requests: 3 });
  expect(current.report().requests.map(({ purpose }) => purpose)).toEqual([undefined, 'prerender', 'prerender']);
});

test.each(['redirects', 'cache-hit', 'not-modified', 'cross-site-frame', 'one-address-many-sizes'])(
  'on %s, live events that lag behind the end of an exact recording add no request and no notice',
  (name) => {
    const isLate = ([, event, { type }]) =>
      event === 'timings' || (event.startsWith('webRequest') && type !== 'main_frame');
    const report = replay(recording(name, 'exact'), isLate).current.report();
    expect(report.totals).toEqual(reportOf(name, 'exact').totals);
    expect(report.notices).toEqual([]);
  },
);

// The network service sends these, and the page's process the rest, so neither waits for the other.
test.each(Object.keys(PAGES))('on %s, it changes no row how early or late the wire headers come', (name) => {
  const visit = recording(name, 'exact');
  const sizesOf = ({ requests }) => requests.map(({ url, status, transferBytes }) => ({ url, status, transferBytes }));
  const isWire = ([, event]) => event === 'Network.responseReceivedExtraInfo';
  const asRecorded = sizesOf(replay(visit).current.report());
  for (let places = -20; places <= 20; places++) {
    const events = visit.events
      .map((event, i) => ({ event, place: isWire(event) ? i + places + 0.5 : i }))
      .sort((a, b) => a.place - b.place)
      .map(({ event }) => event);
    const report = replay({ ...visit, events }).current.report();
    expect(sizesOf(report), `moved by ${places} places`).toEqual(asRecorded);
  }
});

test('a 304 that overtakes the redirects before it is still the last hop’s', () => {
  const visit = recording('redirects', 'exact');
  const [time, name, { params }] = visit.events.findLast(([, event]) => event === 'Network.responseReceivedExtraInfo');
  const events = visit.events.filter(([, , details]) => details.params !== params);
  const started = events.findIndex(([, , details]) => details.params?.requestId === params.requestId);
  events.splice(started + 1, 0, [time, name, { params: { ...params, statusCode: 304 } }]);
  const { requests } = replay({ ...visit, events }).current.report();
  expect(requests.map(({ status }) => status)).toEqual([200, 302, 302, 304]);
});

test('each request of an exact recording has its initiator', () => {
  const { requests } = reportOf('redirects', 'exact');
  expect(requests.map(({ initiator }) => initiator)).toEqual([
    { type: 'other', url: null, line: null },
    { type: 'script', url: requests[0].url, line: 1 },
    { type: 'redirect', url: requests[1].url, line: null },
    { type: 'redirect', url: requests[2].url, line: null },
  ]);
});

test.each(['redirects', 'document-redirects'].flatMap((name) => ['exact', 'live'].map((mode) => [name, mode])))(
  'each hop of %s is listed after the one that led to it, and has a start of its own, in %s mode',
  (name, mode) => {
    const { requests } = reportOf(name, mode);
    const hops = requests.filter(({ redirectUrl }) => redirectUrl);
    expect(hops.length).toBeGreaterThan(0);
    for (const hop of hops) {
      const next = requests.slice(requests.indexOf(hop) + 1).find(({ url }) => url === hop.redirectUrl);
      expect(next?.startMs, `the request after ${hop.url}`).toBeGreaterThanOrEqual(hop.startMs);
      expect(hop.waitMs, `the wait for ${hop.url}`).not.toBeNull();
    }
  },
);
