import { beforeAll, describe, expect, test } from 'vitest';
import { cases, run } from '../../support/cases';
import { hardCases, hiddenCases } from '../../support/hard-cases';
import { judge } from '../../support/judge';

const smallFiles = () => ({
  '/': run(`await Promise.all(Array.from({ length: 200 }, (_, i) => get('/asset?size=300&i=' + i)))`),
});
const pick = (...names) => Object.fromEntries(names.map((name) => [name, { ...cases, ...hardCases }[name]]));
const overHttp2 = {
  ...pick('plain', 'gzip-chunked', 'redirects', 'not-modified', 'cross-site-frame', 'service-worker'),
  'small-files': smallFiles,
};

/** The sizes that live mode cannot see, or not to within 2%. */
const LIVE_FLAGGED = [
  ...['third-party-chunked', 'cors-chunked', 'aborted', 'still-open', 'worker', 'websocket'],
  ...['nested-workers', 'service-worker-precache', 'preflights', 'small-socket-messages', 'small-files'],
];

describe.each([
  { title: 'exact mode', live: false, http2: false, pages: { ...cases, ...hardCases, ...hiddenCases } },
  { title: 'live mode', live: true, http2: false, pages: { ...cases, ...hardCases, ...hiddenCases } },
  { title: 'exact mode over HTTP/2', live: false, http2: true, pages: overHttp2 },
  { title: 'live mode over HTTP/2', live: true, http2: true, pages: overHttp2 },
])('$title', ({ live, http2, pages }) => {
  let results;
  beforeAll(async () => {
    results = await judge(pages, { live, http2 });
  }, 600_000);

  const flagged = (name) => name in hiddenCases || (live && LIVE_FLAGGED.includes(name));
  test.each(Object.keys(pages).map((name) => [name, flagged(name) ? 'flagged' : 'right']))(
    '%s is %s',
    (name, wanted) => {
      const { verdict, sent, report } = results[name];
      expect(verdict, JSON.stringify({ sent, ...report }).slice(0, 5000)).toBe(wanted);
      expect(report.totals.transferBytes).toBeLessThanOrEqual(sent);
      if (http2 && !live) expect(report.requests[0].protocol).toBe('h2');
    },
  );
});

// How much of these Chrome reads before it gives up is a race, so either honest verdict will do.
test.each([false, true])('images that cannot be decoded are never weighed wrong (live: %s)', async (live) => {
  const queries = ['size=3000', 'size=6000000', 'size=9000&encoding=gzip', 'size=90000&encoding=gzip&chunked'];
  const pages = [...queries, 'size=300000&chunked'].map((query) => [
    query,
    () => ({ '/': `<img src="/asset?type=text/html&${query}">` }),
  ]);
  for (const [query, { verdict }] of Object.entries(await judge(Object.fromEntries(pages), { live }))) {
    expect(['right', 'flagged'], query).toContain(verdict);
  }
});
