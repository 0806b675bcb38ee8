import { expect, test } from 'vitest';
import { js, run } from '../../support/cases';
import { weighbridge } from '../../support/cli';
import { download, useWeighing } from '../../support/weighing';

const lab = useWeighing();
const NAME = '<img src=x onerror=alert(1)>\u001b[2J\u202e../../x';
const HOSTILE = {
  '/': `<title>\u001b]0;title\u0007</title>${run(`await get('/file?<b>')`)}`,
  '/file': (_req, res) =>
    res
      .writeHead(200, {
        'content-disposition': `attachment; filename*=UTF-8''${encodeURIComponent(NAME).replace(/[()]/g, escape)}`,
      })
      .end('x'.repeat(9000)),
};

/** Sends a message as a content script would, were the page to take it over. */
const sendFromTab = (tabId, type, payload) =>
  lab.wb.control.evaluate(
    async ([id, message]) => {
      const func = (sent) => chrome.runtime.sendMessage(sent);
      return (await chrome.scripting.executeScript({ target: { tabId: id }, func, args: [message] }))[0].result;
    },
    [tabId, { type, payload }],
  );

test('a hostile file name stays text in the popup', async () => {
  const { tabId } = await lab.open(HOSTILE);
  const view = await lab.wb.openView(tabId);
  await expect.poll(() => view.locator('.heaviest bdi').first().textContent()).toBe(NAME);
  expect(await view.locator('img').count()).toBe(0);
});

test('a hostile title and file name send no control character to the terminal', async () => {
  const site = await lab.site(HOSTILE);
  const [text, json] = [await weighbridge(['weigh', site.url]), await weighbridge(['weigh', site.url, '--json'])];
  expect(json.lines[0].requests[1].fileName).toBe(NAME);
  expect(text.stdout).toContain('9.');
  expect((text.stdout + json.stdout).replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
});

test('a content script can add to its own tab’s report, and do nothing else', async () => {
  const victim = await lab.open({ '/': `<script src="/asset?${js}&size=1000"></script>` });
  const { tabId } = await lab.open({ '/': '' });
  for (const type of ['weight.report', 'weight.summary', 'weight.exact', 'weight.stop']) {
    const outcome = await sendFromTab(tabId, type, { tabId: victim.tabId, url: victim.site.url });
    expect(outcome).toEqual({ ok: false, message: 'This sender may not send that message.' });
  }
  const sizes = {
    transferSize: 5300,
    encodedSize: 5000,
    decodedSize: 5000,
    status: 200,
    fromCache: false,
    viaWorker: false,
  };
  const timing = {
    url: 'https://made-up.test/',
    initiator: 'img',
    protocol: '',
    startedAt: Date.now(),
    waitMs: 1,
    durationMs: 2,
    ...sizes,
  };
  const batch = (change) => ({ tabId: victim.tabId, batch: 9e15, top: true, timings: [{ ...timing, ...change }] });
  for (const change of [{ encodedSize: -1 }, { url: 'javascript:alert(1)' }, { status: '200' }]) {
    expect((await sendFromTab(tabId, 'weight.timings', batch(change))).message).toContain('Malformed message');
  }
  expect(await sendFromTab(tabId, 'weight.timings', batch())).toMatchObject({ ok: true });
  expect((await lab.report(tabId)).requests.at(-1)).toMatchObject({ url: timing.url, transferBytes: null });
  await lab.expectTotal(victim.tabId, victim.site.bytesSent);
});

test('a page cannot hide a download behind the mark of a stream task', async () => {
  const { site, page, tabId } = await lab.open({ '/': '' });
  await download(page, '/asset?size=50000#weighbridge-guess');
  await lab.expectTotal(tabId, site.bytesSent);
});

test('a page can neither load the extension’s files nor reach its messages or storage', async () => {
  const { page, tabId } = await lab.open({ '/': '' });
  const loads = (url) =>
    fetch(url).then(
      () => true,
      () => false,
    );
  expect(await page.evaluate(loads, lab.wb.urlOf('icons/16.png'))).toBe(false);
  expect(await page.evaluate(() => typeof globalThis.chrome?.runtime)).toBe('undefined');
  const readAreas = async (id) => {
    const func = () =>
      Promise.all(
        ['session', 'local'].map((area) =>
          chrome.storage[area].get().then(
            () => 'read',
            () => 'refused',
          ),
        ),
      );
    return (await chrome.scripting.executeScript({ target: { tabId: id }, func }))[0].result;
  };
  expect(await lab.wb.control.evaluate(readAreas, tabId)).toEqual(['refused', 'refused']);
});
