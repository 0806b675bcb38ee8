import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'vite';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { js } from '../../support/cases';
import { weighbridge } from '../../support/cli';
import { serveFolder } from '../../support/folder';
import { serve } from '../../support/lab';
import { download, useWeighing } from '../../support/weighing';

const lab = useWeighing();
const folder = mkdtempSync(join(tmpdir(), 'lazy-app-'));
beforeAll(() =>
  build({
    root: 'test/support/lazy-app',
    configFile: false,
    logLevel: 'error',
    build: { outDir: folder, emptyOutDir: true },
  }),
);
afterAll(() => rmSync(folder, { recursive: true }));

const bytesByStep = (report) =>
  Object.fromEntries(report.steps.map(({ name, transferBytes }) => [name, transferBytes]));

test.for(['live', 'exact'])(
  'in %s mode, each route of a Vite app is a step of what the server sent for it',
  async (mode, { onTestFinished }) => {
    const site = await serveFolder(folder);
    onTestFinished(site.close);
    const { page, tabId } = await lab.wb.openTab(mode === 'live' && site.url);
    const recording = mode === 'exact' && lab.exact(tabId, { url: site.url, keepRecording: true });
    const sent = {};
    let before = 0;
    for (const [step, text] of [
      ['load', 'Home'],
      ['/parse', 'Program'],
      ['/zip', '22 bytes'],
    ]) {
      if (step !== 'load') await page.getByText(step).click();
      await page.getByText(text).waitFor();
      await page.waitForLoadState();
      sent[step] = site.bytesSent() - before;
      before += sent[step];
    }
    expect(Math.min(...Object.values(sent))).toBeGreaterThan(3000);
    await expect.poll(async () => bytesByStep(await lab.report(tabId))).toEqual(sent);
    if (!recording) return;
    await lab.wb.send('weight.stop', { tabId });
    expect(bytesByStep(await recording)).toEqual(sent);
  },
);

test('a late click leaves the popup’s figure and verdict alone, and the popup starts, names and runs steps', async () => {
  const snippets = [{ name: 'Buy', code: `await (await fetch('/asset?size=30000')).blob()`, world: 'main' }];
  await lab.wb.control.evaluate(
    (value) => chrome.storage.local.set({ snippets: { formatVersion: 1, value } }),
    snippets,
  );
  const { site, page, tabId } = await lab.open({
    '/': `<script src="/asset?${js}&size=100000"></script><button onclick="fetch('/asset?size=500000').then((r) => r.blob())">More</button>`,
  });
  await lab.expectTotal(tabId, site.bytesSent);
  const view = await lab.wb.openView(tabId);
  await view.getByRole('button', { name: /Set a budget/ }).click();
  await view.getByText(/Within budget/).waitFor();
  await page.getByText('More').click();
  await view.getByText('then 500 kB in 1 step').waitFor();

  await view.getByRole('button', { name: 'New step' }).click();
  await view.getByLabel('Name of the step').fill('Checkout');
  await view.getByRole('button', { name: 'Start step' }).click();
  await view.getByText('in 2 steps').waitFor();
  await download(page, '/asset?size=20000');

  await view.getByRole('button', { name: 'New step' }).click();
  await view.getByLabel('What the step does').selectOption('Buy');
  await view.getByRole('button', { name: 'Run step' }).click();
  await view.getByLabel('What the step does').waitFor({ state: 'detached' });
  await expect
    .poll(() => view.getByLabel('Steps').getByRole('listitem').allTextContents())
    .toEqual(['load2 requests101 kB', 'interaction1 request500 kB', 'Checkout1 request20.2 kB', 'Buy1 request30.2 kB']);
  expect(await view.locator('#total').textContent()).toBe('101 kB');
  expect(await view.getByText(/Within budget/).count()).toBe(1);
});

describe.concurrent.each([
  ['exact', []],
  ['live', ['--live']],
])('in %s mode', (mode, flags) => {
  test('--step runs snippets and the scroll action, goes on across a navigation, and stops at a failure', async ({
    onTestFinished,
  }) => {
    const sentBefore = {};
    const noting = (step, answer) => (_req, res) => {
      sentBefore[step] = site.bytesSent();
      res.writeHead(200, { 'content-type': 'text/html' }).end(answer);
    };
    const site = await serve(() => ({
      '/': `<a href=/next>Next</a><p style="height:2000px"><script>addEventListener('scroll', () => fetch('/more').then((r) => r.text()), { once: true })</script>`,
      '/more': noting('scroll', 'x'.repeat(40_000)),
      '/next': noting('next', `<link rel=icon href=data:,><script src="/asset?${js}&size=90000"></script>`),
    }));
    onTestFinished(site.close);
    const file = join(folder, `${mode}.js`);
    writeFileSync(file, `document.links[0].click(); await sleep(20_000)`);
    const steps = ['scroll', `next=@${file}`, 'buy=document.querySelector("#buy").click()', 'never=1'];
    const { code, lines, stderr } = await weighbridge([
      'weigh',
      '--json',
      site.url,
      ...flags,
      ...steps.flatMap((step) => ['--step', step]),
    ]);
    expect(stderr).toContain('The step “buy” failed: TypeError');
    expect(code).toBe(2);
    expect(bytesByStep(lines[0])).toEqual({
      load: sentBefore.scroll,
      scroll: sentBefore.next - sentBefore.scroll,
      next: site.bytesSent() - sentBefore.next,
      buy: 0,
    });
    expect(lines[0]).toMatchObject({
      url: site.url,
      mode,
      partial: false,
      totals: { transferBytes: site.bytesSent() },
    });
  });
});
