// Each command mostly waits, so they all run at once, and each weighs as many cases as it can.
import { beforeAll, describe, test } from 'vitest';
import { js } from '../../support/cases';
import { weighbridge } from '../../support/cli';
import { serve } from '../../support/lab';
import { picture } from '../../support/picture';
import { refusingAddress } from '../../support/ports';

const CACHEABLE = `<script src="/asset?${js}&size=200000&cache=max-age=600"></script>`;

/** Runs the command against a site of its own. `argsFor` gets the site's address. */
async function weigh(files, argsFor) {
  const site = await serve(() => files);
  const result = await weighbridge(['weigh', ...argsFor(site.url)]);
  site.close();
  return { ...result, url: site.url, bytesSent: site.bytesSent() };
}

describe.concurrent.for([
  ['exact', []],
  ['live', ['--live']],
])('in %s mode', ([mode, flags]) => {
  let list;
  let repeated;
  const cookies = [];
  beforeAll(async () => {
    const closed = await refusingAddress();
    repeated = await serve(() => ({
      '/': `<script>alert('Hello')</script>${CACHEABLE}<script>fetch('/cookie').then(() => (document.cookie = 'seen=1'))</script>`,
      '/cookie': (req, res) => res.writeHead(204).end(void cookies.push(req.headers.cookie)),
    }));
    const slow = {
      '/stalled': '<img src=/silent>',
      '/silent': () => {},
    };
    // Three visits in two browsers: one browser gets the page twice.
    const pages = (url) => ['http://', closed.url, `${url}stalled`, `${url}silent`, ...Array(3).fill(repeated.url)];
    list = await weigh(slow, (url) => ['--json', '--timeout', '8', '--jobs', '2', ...flags, ...pages(url)]);
    closed.close();
    return repeated.close;
  });

  test('each page that fails gets its reason, and the rest are weighed', ({ expect }) => {
    const [notAnAddress, refused, stalled, silent] = list.lines;
    expect(notAnAddress).toMatchObject({ url: 'http://', mode });
    expect(notAnAddress.error.message).toContain('not a web address');
    expect(refused.error.message).toContain('connection was refused');
    expect(stalled).toMatchObject({ url: `${list.url}stalled`, partial: true });
    expect(stalled.notices.map(({ code }) => code)).toContain('unsettled');
    expect(silent.error.message).toContain('did not answer in time');
    expect(list.stderr).toContain('never settled');
    expect(list.code).toBe(2);
  });

  test('every page of a list is a first visit, loaded once, and a dialog holds none up', ({ expect }) => {
    const totals = { transferBytes: repeated.bytesSent() / 3, requests: 3, unknownRequests: 0 };
    expect(list.lines.slice(4)).toMatchObject(Array(3).fill({ mode, partial: false, totals }));
    expect(cookies).toEqual(Array(3).fill(undefined));
    expect(list.stderr).toContain('Dismissed a dialog (alert): Hello');
  });
});

test.concurrent.for([
  ['exact', []],
  ['live', ['--live']],
])('in %s mode, --warm reports the second visit', async ([, flags], { expect }) => {
  const { code, lines } = await weigh({ '/': CACHEABLE }, (url) => ['--json', '--warm', ...flags, url]);
  expect(code).toBe(0);
  expect(lines[0].visit).toBe('warm');
  expect(lines[0].requests[1]).toMatchObject({ cache: 'hit', transferBytes: 0, decodedBytes: 200_000 });
});

test.concurrent('the table gives the total, the types, the heaviest requests and the findings', async ({ expect }) => {
  const files = { '/': `${CACHEABLE}<img src=/photo width=40>`, '/photo': picture(400) };
  const { code, stdout } = await weigh(files, (url) => [url]);
  expect(code).toBe(0);
  expect(stdout).toMatch(/ kB {2}\(exact, cold cache\).*after the load.*JavaScript +1 +200 kB.*size=200000/s);
  expect(stdout).toContain('Images larger than they are shown');
});

test.concurrent.for([
  [['weigh'], 'Name a page'],
  [['weigh', '--fast', 'localhost'], "Unknown option '--fast'"],
  [['wiegh', 'localhost'], 'is not a command'],
  [['weigh', '--jobs', '2', 'localhost/a', 'localhost/b'], 'CHROME_PATH is "/no/such/chrome"'],
])('%j exits 2 and says what to do, once', async ([args, advice], { expect }) => {
  const { code, stdout, stderr } = await weighbridge(args, { env: { ...process.env, CHROME_PATH: '/no/such/chrome' } });
  expect(code).toBe(2);
  expect(stdout).toBe('');
  expect(stderr.trimEnd().split('\n')).toEqual([expect.stringContaining(advice)]);
});
