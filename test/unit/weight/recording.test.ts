import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DebuggerNetwork } from '../../../src/core/counting/debugger-network';
import { Page } from '../../../src/core/counting/page';
import { TabPages } from '../../../src/core/counting/tab-pages';
import { download, navigation, PAGE_TARGET, shuffled } from './events';

const SEEDED = { seed: 2026, numRuns: 200 };
const file = fc.record({
  path: fc.constantFrom('a.js', 'b.js', 'c.js'),
  size: fc.integer({ min: 1, max: 400_000 }),
  chunked: fc.boolean(),
});
const downloads = fc
  .array(file, { minLength: 1, maxLength: 12 })
  .map((files) => files.map((each, id) => download({ ...each, id })));
const choices = fc.array(fc.nat(100), { minLength: 1, maxLength: 40 });
const sumOf = (list) => list.reduce((sum, { bytes }) => sum + bytes, 0);

function loaded(exact = null) {
  const pages = new TabPages();
  pages.exact = exact;
  pages.beforeNavigate(navigation(undefined));
  pages.commit(navigation('doc'));
  return pages;
}

const networkOf = (pages) =>
  new DebuggerNetwork('top', () => (record) => pages.current.ledger.addDebuggerRecord(record), true);

let batch = 0;
const liveSteps = (pages, { response, timing }) => [
  () => pages.addRequest(response),
  () => pages.holding(response.requestId).ledger.endWebRequest(response.requestId, response.timeStamp + 5, null),
  () => pages.addTimings(navigation(response.documentId), ++batch, [timing]),
];
const playLive = (pages, each) => {
  for (const step of liveSteps(pages, each)) step();
};

test('a folded row says nothing that was gathered about one of its requests', () => {
  const pages = loaded();
  for (const id of [0, 1]) playLive(pages, download({ path: `${id}.js`, size: 1000, id }));
  const { ledger } = pages.current;
  ledger.addGathered(new Map([['0', { unusedFont: true, pixelsBelowFold: 900 }]]));
  ledger.fold(0, 0);
  const [group] = pages.current.report().requests;
  expect(group.folded.requests).toBe(2);
  expect(group).not.toHaveProperty('unusedFont');
  expect(group).not.toHaveProperty('pixelsBelowFold');
});

test('live mode never passes the true total, and ends on it, however the requests overlap', () => {
  const property = fc.property(downloads, choices, (list, turns) => {
    const pages = loaded();
    // Two bodies of unknown length at one address can be told apart only by their order.
    const sequences = [...new Set(list.map(({ timing }) => timing.url))].map((url) =>
      list.filter(({ timing }) => timing.url === url).flatMap((each) => liveSteps(pages, each)),
    );
    for (const step of shuffled(sequences, turns)) {
      step();
      expect(pages.current.report().totals.transferBytes).toBeLessThanOrEqual(sumOf(list));
    }
    expect(pages.current.report().totals).toMatchObject({
      transferBytes: sumOf(list),
      requests: list.length,
      unknownRequests: 0,
    });
  });
  fc.assert(property, SEEDED);
});

test('exact mode counts each request once, in whatever order the three sources speak', () => {
  const property = fc.property(downloads, choices, (list, turns) => {
    const pages = loaded('cold');
    const network = networkOf(pages);
    const sequences = list.flatMap((each) => [
      liveSteps(pages, each),
      each.protocol.map(
        ([method, params]) =>
          () =>
            network.handle({ method, params }, PAGE_TARGET),
      ),
    ]);
    for (const step of shuffled(sequences, turns)) step();
    const { totals, requests } = pages.current.report();
    expect(totals).toMatchObject({ transferBytes: sumOf(list), requests: list.length, unknownRequests: 0 });
    expect(new Set(requests.map(({ sizeSource }) => sizeSource))).toEqual(new Set(['debugger']));
  });
  fc.assert(property, SEEDED);
});

/** The same request, answered by the disk cache. */
function asHit({ response, protocol: [sent, [received, params], , [finished]] }) {
  const { requestId } = response;
  const cached = {
    ...params,
    hasExtraInfo: false,
    response: { ...params.response, fromDiskCache: true, encodedDataLength: 0 },
  };
  return {
    bytes: 0,
    response: { ...response, fromCache: true },
    protocol: [sent, [received, cached], [finished, { requestId, encodedDataLength: 0 }]],
  };
}

test('downloads and cache hits of one address count once each, however the sources order them', () => {
  const property = fc.property(fc.array(fc.boolean(), { minLength: 2, maxLength: 6 }), choices, (hits, turns) => {
    const list = hits.map((hit, id) => (hit ? asHit : (each) => each)(download({ id, path: 'a.js', size: 5000 })));
    const pages = loaded('cold');
    const network = networkOf(pages);
    const sequences = list.flatMap((each) => [
      liveSteps(pages, each).slice(0, 2),
      each.protocol.map(
        ([method, params]) =>
          () =>
            network.handle({ method, params }, PAGE_TARGET),
      ),
    ]);
    for (const step of shuffled(sequences, turns)) step();
    expect(pages.current.report().totals).toMatchObject({
      transferBytes: sumOf(list),
      requests: list.length,
      unknownRequests: 0,
    });
  });
  fc.assert(property, SEEDED);
});

test('a request that the page gave up before the debugger showed an answer keeps what webRequest saw arrive', () => {
  const pages = loaded('cold');
  const network = networkOf(pages);
  const script = download({ id: 1, path: 'a.js', size: 50_000 });
  const [[method, params]] = script.protocol;
  network.handle({ method, params }, PAGE_TARGET);
  network.handle(
    { method: 'Network.loadingFailed', params: { requestId: '1', errorText: 'net::ERR_ABORTED' } },
    PAGE_TARGET,
  );
  playLive(pages, script);
  expect(pages.current.report().totals).toMatchObject({ transferBytes: script.bytes, requests: 1 });
});

test('only a request that is answered after the debugger has left makes a report say so', () => {
  const pages = loaded('cold');
  pages.endExact(2000);
  playLive(pages, download({ id: 1, path: 'a.js', size: 10 }, 2000.7));
  expect(pages.current.report().notices).toEqual([]);
  playLive(pages, download({ id: 2, path: 'b.js', size: 10 }, 2001));
  expect(pages.current.report().notices).toMatchObject([{ code: 'live-after' }]);
});

test('a service worker’s script whose response the debugger missed is weighed from webRequest', () => {
  const pages = loaded('cold');
  const network = networkOf(pages);
  const script = download({ id: 1, path: 'sw.js', size: 50_000 });
  const [sent, , data, [finished]] = script.protocol;
  const worker = { id: '1', context: 'service-worker', url: script.response.url };
  for (const [method, params] of [sent, data, [finished, { requestId: '1', encodedDataLength: 42 }]]) {
    network.handle({ method, params }, worker);
  }
  expect(pages.current.report().totals).toMatchObject({ transferBytes: 42, unknownRequests: 1 });
  playLive(pages, script);
  expect(pages.current.report().totals).toMatchObject({ transferBytes: script.bytes, unknownRequests: 0 });
});

test.each([
  ['after its script has arrived', 0],
  ['while its script is arriving', 800],
])('a worker that starts late, %s, adds no second request', (_name, durationMs) => {
  const pages = loaded();
  const [fetched, cached] = [1, 2].map((id) => download({ id, path: 'worker.js', size: 200_000 }));
  const late = { initiator: 'other', startedAt: 1300, waitMs: 0, durationMs };
  playLive(pages, { ...fetched, timing: { ...fetched.timing, ...late } });
  playLive(pages, {
    response: { ...cached.response, fromCache: true },
    timing: { ...cached.timing, ...late, transferSize: 0, fromCache: true },
  });
  expect(pages.current.report().totals).toMatchObject({
    transferBytes: fetched.bytes,
    requests: 2,
    unknownRequests: 0,
  });
});

test('folding and a trip through storage change no total', () => {
  const property = fc.property(downloads, fc.nat(5), (list, keep) => {
    const pages = loaded();
    for (const each of list) playLive(pages, each);
    const { ledger } = pages.current;
    const { totals } = pages.current.report();
    ledger.fold(2000, keep);
    expect(ledger.entries.size).toBeLessThanOrEqual(2 * keep);
    const [state, entries] = JSON.parse(JSON.stringify([pages.current.state, [...ledger.entries.values()]]));
    expect(new Page(state, entries).report().totals).toEqual(totals);
  });
  fc.assert(property, SEEDED);
});

test('a body with neither a length nor a timing is unknown, and adds only its headers', () => {
  const pages = loaded();
  const [respond, end] = liveSteps(pages, download({ id: 1, path: 'a.js', size: 5000, chunked: true }));
  respond();
  end();
  expect(pages.current.report().requests).toMatchObject([{ transferBytes: null, minimumBytes: 47 }]);
});

test('a batch of timings that is sent twice counts once', () => {
  const pages = loaded();
  const { timing } = download({ id: 1, path: 'a.js', size: 5000 });
  for (let i = 0; i < 2; i++) pages.addTimings(navigation('doc'), 7, [timing]);
  expect(pages.current.report().totals.requests).toBe(1);
});

test('a late request of the page that was left stays off the new page', () => {
  const pages = loaded();
  pages.beforeNavigate(navigation(undefined, 'next'));
  pages.commit(navigation('next', 'next'));
  const late = download({ id: 1, path: 'a.js', size: 5000 });
  playLive(pages, late);
  expect(pages.current.report().totals.requests).toBe(0);
  pages.commit(navigation('doc'));
  expect(pages.current.report()).toMatchObject({
    totals: { transferBytes: late.bytes },
    notices: [{ code: 'restored' }],
  });
});

test('any response headers give sizes that are whole numbers or unknown, and keep no secret', () => {
  const name = fc.constantFrom(
    ...['Content-Length', 'content-encoding', 'Transfer-Encoding', 'Content-Disposition', 'Content-Type'],
    ...['cache-control', 'date', 'etag'],
  );
  const value = fc.oneof(
    fc.string({ unit: 'binary', maxLength: 40 }),
    fc.constantFrom('-1', '1e9', '0x10', ' 12 ', '12, 12', '9'.repeat(400), 'chunked', 'gzip', '"'),
    fc.stringMatching(/^attachment; ?filename\*?=("|UTF-8''|x'')?[%a-fE0-9"\\;]{0,12}$/),
  );
  const fields = fc.record({
    responseHeaders: fc.array(fc.record({ name, value }), { maxLength: 8 }),
    statusCode: fc.constantFrom(0, 101, 200, 204, 206, 304, 404, 999),
    fromCache: fc.boolean(),
  });
  const property = fc.property(fields, (odd) => {
    const pages = loaded();
    const each = download({ id: 1, path: 'a.js', size: 10 });
    const responseHeaders = [...odd.responseHeaders, { name: 'Set-Cookie', value: 'secret' }];
    playLive(pages, { ...each, response: { ...each.response, ...odd, responseHeaders } });
    const report = pages.current.report();
    for (const { transferBytes, minimumBytes, decodedBytes } of report.requests) {
      for (const size of [transferBytes ?? 0, minimumBytes, decodedBytes ?? 0]) {
        expect(Number.isSafeInteger(size) && size >= 0).toBe(true);
      }
    }
    expect(JSON.stringify(report)).not.toContain('secret');
  });
  fc.assert(property, { ...SEEDED, numRuns: 1000 });
});
