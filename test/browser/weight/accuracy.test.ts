import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { cases, run } from '../../support/cases';
import { hardCases, hiddenCases } from '../../support/hard-cases';
import { judge } from '../../support/judge';
import { TRUST_FLAG } from '../../support/tls';
import { earlyHintCases, unaskedCases } from '../../support/unasked-cases';
import { launchUnattached } from '../../support/unattached';

// A recording is mostly waiting for quiet, so several tabs are weighed at once.
vi.setConfig({ maxConcurrency: 6 });

let wb;
beforeAll(async () => {
  vi.stubEnv('WEIGHBRIDGE_CHROME_FLAGS', TRUST_FLAG);
  wb = await launchUnattached();
  vi.unstubAllEnvs();
});
afterAll(() => wb.close());

const smallFiles = () => ({
  '/': run(`await Promise.all(Array.from({ length: 200 }, (_, i) => get('/asset?size=300&i=' + i)))`),
});
const { 'asked-for-twice': askedForTwice, ...overHttp1 } = { ...cases, ...hardCases, ...hiddenCases, ...unaskedCases };
const pick = (...names) => Object.fromEntries(names.map((name) => [name, overHttp1[name]]));
const overHttp2 = {
  ...pick('plain', 'gzip-chunked', 'redirects', 'not-modified', 'cross-site-frame', 'service-worker'),
  ...earlyHintCases,
  'small-files': smallFiles,
};

/** The sizes that Chrome reveals to nobody. */
const FLAGGED = [...Object.keys(hiddenCases), 'dropped-error-pages', 'early-hints-unused'];
/** The sizes that live mode cannot see, or not to within 2%. */
const LIVE_FLAGGED = [
  ...['third-party-chunked', 'cors-chunked', 'aborted', 'still-open', 'worker', 'websocket', 'early-hints'],
  ...['nested-workers', 'service-worker-precache', 'preflights', 'small-socket-messages', 'small-files'],
];

describe.concurrent.each([
  { title: 'exact mode', live: false, http2: false, pages: overHttp1 },
  { title: 'live mode', live: true, http2: false, pages: overHttp1 },
  { title: 'exact mode over HTTP/2', live: false, http2: true, pages: overHttp2 },
  { title: 'live mode over HTTP/2', live: true, http2: true, pages: overHttp2 },
])('$title', ({ live, http2, pages }) => {
  const flagged = (name) => FLAGGED.includes(name) || (live && LIVE_FLAGGED.includes(name));
  test.each(Object.keys(pages).map((name) => [name, flagged(name) ? 'flagged' : 'right']))(
    '%s is %s',
    async (name, wanted) => {
      const { verdict, sent, report } = await judge(wb, pages[name], { live, http2 });
      expect(verdict, JSON.stringify({ sent, ...report }).slice(0, 5000)).toBe(wanted);
      expect(report.totals.transferBytes).toBeLessThanOrEqual(sent);
      if (http2 && !live) expect(report.requests[0].protocol).toBe('h2');
    },
  );
});

const BROKEN_IMAGES = ['3000', '6000000', '9000&encoding=gzip', '90000&encoding=gzip&chunked', '300000&chunked'];

const cutShort = {
  'a page that is asked for twice': askedForTwice,
  ...Object.fromEntries(
    BROKEN_IMAGES.map((query) => [
      `an image that cannot be decoded (size=${query})`,
      () => ({ '/': `<img src="/asset?type=text/html&size=${query}">` }),
    ]),
  ),
};

// How much of these Chrome reads before it gives up is a race, so either honest verdict will do.
test.concurrent.each([false, true].flatMap((live) => Object.keys(cutShort).map((name) => [name, live])))(
  '%s is never weighed wrong (live: %s)',
  async (name, live) => {
    expect(['right', 'flagged']).toContain((await judge(wb, cutShort[name], { live })).verdict);
  },
);
