// A trial replays a page from its recorded responses, with and without its fixes.
import { expect, test } from 'vitest';
import { useWeighing } from '../../support/weighing';

const lab = useWeighing();

const WORDY = '  /* A comment that minifying takes out, and that makes the file worth the trouble. */\n'.repeat(150);
const css = (text) => (_request, response) => response.setHeader('content-type', 'text/css').end(WORDY + text);

async function ended(id) {
  const status = () => lab.wb.send('trial.status', { id });
  await expect.poll(async () => (await status()).state, { timeout: 110_000 }).not.toBe('running');
  return status();
}

async function tryFixes(report, more) {
  await lab.wb.send('trial.start', { id: report.id, pages: [{ report, ...more }] });
  const status = await ended(report.id);
  expect(status).toMatchObject({ state: 'done' });
  return status.trials[0];
}

const statesOf = ({ fixes }) => Object.fromEntries(fixes.map(({ url, state }) => [new URL(url).pathname, state]));

test('a harmful fix is found and dropped, a clock and an old error are no change, and no server hears of it', async () => {
  const { site, page, tabId } = await lab.open({
    '/': `<link rel=stylesheet href=/a.css><h1 id=title></h1><p style=margin-top:200px id=clock></p><div style=height:1200px></div><p id=low style=height:40px></p>
      <script src=/reads-itself.js></script><script src=/plain.js></script><script>missing()</script>
      <script>clock.textContent = Date.now(); localStorage.visits = Number(localStorage.visits ?? 0) + 1;
        document.cookie = 'visits=' + localStorage.visits; fetch('/asset?size=10&at=' + Date.now()).then((r) => r.text());
        new WebSocket('ws://' + location.host + '/?size=70000'); onpagehide = () => navigator.sendBeacon('/bye')</script>
      <script type=speculationrules>{"prefetch":[{"urls":["/next"]}]}</script>`,
    '/next': '',
    '/a.css': css('h1 {\n  color: teal;\n}\n'),
    '/plain.js': `${WORDY}title.textContent = 'Shop';\n`,
    '/reads-itself.js': `${WORDY}function notice() {\n  /* Sale */\n}\nlow.textContent = String(notice).includes('Sale') ? 'Sale' : '';\n`,
  });
  const report = await lab.exact(tabId, { inspect: true });
  const stored = () => page.evaluate(() => [localStorage.visits, document.cookie]);
  const [sent, before] = [site.bytesSent(), await stored()];

  const trial = await tryFixes(report);
  expect(statesOf(trial)).toEqual({ '/a.css': 'kept', '/plain.js': 'kept', '/reads-itself.js': 'dropped' });
  expect(trial.fixes.at(-1).reason).toBe('With this fix the page looks different on screen 2.');
  expect(trial.unansweredRequests).toBe(0);
  expect(trial.savedBytes).toBeGreaterThan(2 * WORDY.length);
  expect(trial.savedBytes).toBeLessThan(2 * WORDY.length + 50);
  expect((await lab.report(tabId)).trial).toEqual(trial);

  await lab.wb.send('trial.switch', { id: report.id, off: [`styles ${site.first}/a.css`] });
  expect(statesOf((await ended(report.id)).trials[0])['/a.css']).toBe('skipped');
  expect(await lab.wb.send('trial.files', { id: report.id })).toMatchObject([{ url: `${site.first}/plain.js` }]);
  expect([site.bytesSent(), await stored()]).toEqual([sent, before]);
  expect(await lab.wb.control.evaluate(async () => (await chrome.windows.getAll()).length)).toBe(1);
});

test('a fix that makes a step throw is dropped, and a request with no recorded answer is counted', async () => {
  const { tabId } = await lab.open({
    '/': '<script src=/app.js></script><div style=height:9000px></div><img loading=lazy src=/far.png>',
    '/app.js': `${WORDY}function buy() {\n  /* @price 5 */\n  setTimeout(() => /@price (\\d)/.exec(buy)[1]);\n}\n`,
  });
  const trial = await tryFixes(await lab.exact(tabId, { inspect: true, viewport: '400x3000' }), {
    steps: [{ name: 'buy', code: 'buy()' }],
  });
  expect(trial).toMatchObject({ savedBytes: 0, unansweredRequests: 1, fixes: [{ state: 'dropped' }] });
  expect(trial.fixes[0].reason).toContain('it throws “TypeError');
});

test('a page that replays as another has untried fixes, and a trial can be cancelled', async () => {
  const { tabId } = await lab.open({
    '/': '<script>sessionStorage.seen || document.write("<script src=/app.js><\\/script>"); sessionStorage.seen = 1</script>',
    '/app.js': `${WORDY}document.title = 'Shop';\n`,
  });
  await lab.wb.control.evaluate(
    (id) => chrome.scripting.executeScript({ target: { tabId: id }, func: () => sessionStorage.clear() }),
    tabId,
  );
  const report = await lab.exact(tabId, { inspect: true });
  await lab.wb.send('trial.start', { id: report.id, pages: [{ report }] });
  await lab.wb.send('trial.cancel', { id: report.id });
  expect((await ended(report.id)).state).toBe('cancelled');
  expect(await tryFixes(report)).toMatchObject({
    untried: expect.stringContaining('not the same page'),
    savedBytes: null,
    fixes: [{ state: 'kept', reason: expect.stringContaining('untried') }],
  });
});
