import { afterEach, expect, test } from 'vitest';
import { js } from '../../support/cases';
import { weighbridge } from '../../support/cli';
import { serve } from '../../support/lab';
import { picture } from '../../support/picture';

const sites = [];
const site = async (files) => sites[sites.push(await serve(() => files)) - 1];
afterEach(() => {
  for (const each of sites.splice(0)) each.close();
});

const CACHEABLE = `<script src="/asset?${js}&size=200000&cache=max-age=600"></script>`;
const MODES = [
  ['exact', []],
  ['live', ['--live']],
];

test.each(MODES)('in %s mode, each page that fails gets its reason, and the rest are weighed', async (mode, flags) => {
  const closed = await serve(() => ({}));
  closed.close();
  const { url } = await site({
    '/': CACHEABLE,
    '/restless': `<script>setInterval(() => fetch('/asset?size=10'), 100)</script>`,
    '/silent': () => {},
  });
  const pages = ['http://', closed.url, `${url}restless`, `${url}silent`, url];
  const { code, lines, stderr } = await weighbridge(['weigh', '--json', '--timeout', '8', ...flags, ...pages]);
  expect(code).toBe(2);
  expect(lines).toMatchObject([
    { url: pages[0], error: { message: expect.stringContaining('not a web address') } },
    { url: pages[1], error: { message: expect.stringContaining('connection was refused') } },
    // The page goes on fetching after its recording, which may add a notice of its own.
    { url: pages[2], partial: true, notices: expect.arrayContaining([expect.objectContaining({ code: 'unsettled' })]) },
    { url: pages[3], error: { message: expect.stringContaining('did not answer in time') } },
    { url, mode, partial: false, totals: { requests: 2, unknownRequests: 0 } },
  ]);
  expect(stderr).toContain('never settled');
});

test.each(MODES)('in %s mode, every page of a list is a first visit, loaded once', async (_mode, flags) => {
  const cookies = [];
  const { url, bytesSent } = await site({
    '/': `${CACHEABLE}<script>fetch('/cookie').then(() => (document.cookie = 'seen=1'))</script>`,
    '/cookie': (req, res) => res.writeHead(204).end(void cookies.push(req.headers.cookie)),
  });
  const { code, lines } = await weighbridge(['weigh', '--json', ...flags, url, url]);
  expect(code).toBe(0);
  expect(lines.map(({ totals }) => totals.transferBytes)).toEqual([bytesSent() / 2, bytesSent() / 2]);
  expect(cookies).toEqual([undefined, undefined]);
});

test.each(MODES)('in %s mode, --warm reports the second visit', async (_mode, flags) => {
  const { url } = await site({ '/': CACHEABLE });
  const [report] = (await weighbridge(['weigh', '--json', '--warm', ...flags, url])).lines;
  expect(report.visit).toBe('warm');
  expect(report.requests[1]).toMatchObject({ cache: 'hit', transferBytes: 0, decodedBytes: 200_000 });
});

test.each(MODES)('in %s mode, a dialog does not hold up the page', async (_mode, flags) => {
  const { url } = await site({ '/': `<script>alert('Hello')</script>${CACHEABLE}` });
  const { code, lines } = await weighbridge(['weigh', '--json', '--timeout', '20', ...flags, url]);
  expect([code, lines[0].totals.requests]).toEqual([0, 2]);
});

test('the table gives the total, the types, the heaviest requests and the findings', async () => {
  const { url } = await site({
    '/': `${CACHEABLE}<img src=/photo width=40>`,
    '/photo': picture(400),
  });
  const { code, stdout } = await weighbridge(['weigh', url]);
  expect(code).toBe(0);
  expect(stdout).toMatch(/ kB {2}\(exact, cold cache\).*JavaScript +1 +200 kB.*size=200000/s);
  expect(stdout).toContain('Images larger than they are shown');
});

test.each([
  [['weigh'], 'Name a page'],
  [['weigh', '--fast', 'localhost'], "Unknown option '--fast'"],
  [['wiegh', 'localhost'], 'is not a command'],
])('%j exits 2 and says what to do', async (args, advice) => {
  expect(await weighbridge(args)).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining(advice) });
});

test('a wrong CHROME_PATH is named', async () => {
  const env = { ...process.env, CHROME_PATH: '/no/such/chrome' };
  const { code, stderr } = await weighbridge(['weigh', 'localhost'], { env });
  expect([code, stderr]).toEqual([2, expect.stringContaining('CHROME_PATH')]);
});
