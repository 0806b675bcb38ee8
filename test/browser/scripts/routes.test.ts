import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { launch } from '../../support/browser';
import { serve } from '../../support/lab';
import { button, finished, resultOf, runSnippet, setOption, startSnippet } from '../../support/scripts';

const STRICT = "default-src 'none'; require-trusted-types-for 'script'; trusted-types 'none'";
let wb;
let site;
let page;
let tabId;
let view;

beforeAll(async () => {
  wb = await launch();
  site = await serve(({ first, third }) => ({
    '/': '<script>pageGlobal = 7</script>',
    '/strict': (_, res) =>
      res
        .writeHead(200, { 'content-type': 'text/html', 'content-security-policy': STRICT })
        .end('<title>Strict</title>'),
    '/frames': `<iframe name=a src=/></iframe><iframe name=b src=/></iframe><iframe name=c src=${third}/middle></iframe>
      <iframe name=e sandbox src=/></iframe>`,
    '/sandboxed': (_, res) =>
      res.writeHead(200, { 'content-type': 'text/html', 'content-security-policy': 'sandbox' }).end('Text'),
    '/late': '<div style="height:20000px"></div><iframe loading=lazy src=/middle></iframe>',
    '/middle': `<iframe name=d src=${first}/></iframe>`,
    '/legacy': `<script>Array.prototype.toJSON = function () { return 'legacy' };
      JSON.stringify = () => 'legacy'; Reflect = {}; Promise = function Legacy() {};
      Array.from = (list) => [].slice.call(list); Set = Map = function Legacy() {}</script>`,
    '/made': `<iframe name=a srcdoc=A></iframe><iframe name=b src="javascript:'B'"></iframe><iframe name=c></iframe>
      <script>document.querySelector('[name=c]').src = URL.createObjectURL(new Blob(['C'], { type: 'text/html' }))</script>`,
  }));
});
afterAll(async () => {
  site.close();
  await wb.close();
});
async function openTabAndView() {
  ({ page, tabId } = await wb.openTab());
  view = await wb.openView(tabId, 'scripts');
}

/** For after a test that leaves its tab blocked or crashed. */
async function replaceTab() {
  await view.close();
  await wb.control.evaluate((id) => chrome.tabs.remove(id), tabId);
  await openTabAndView();
}

beforeAll(openTabAndView);
beforeEach(async () => {
  await page.goto(site.url);
  await view.getByLabel('Run in', { exact: true }).selectOption('frame');
});
afterEach(() => expect.poll(() => wb.debuggerAttached(tabId)).toBe(false));

async function withTimeout(seconds, work) {
  await setOption(view, 'Timeout (s)', seconds);
  return work().finally(() => setOption(view, 'Timeout (s)', 30));
}

async function startWaiting() {
  await startSnippet(view, 'progress("waiting"); await new Promise(() => {})');
  await resultOf(view).getByText('waiting').waitFor();
}

describe.each(['debugger', 'userScripts'])('by %s', (route) => {
  beforeAll(() => wb.configure({ userScriptsAccess: route === 'userScripts' }));

  test('the route is the one allowed, and the hint names the switch only while it is off', async () => {
    await startWaiting();
    expect(await wb.debuggerAttached(tabId)).toBe(route === 'debugger');
    await button(view, 'Cancel').click();
    expect(await finished(view)).toEqual(['The script was cancelled.']);
    expect(await view.getByText('Allow User Scripts').isVisible()).toBe(route === 'debugger');
  });

  test('values keep their kind and order under a strict CSP with Trusted Types', async () => {
    await page.goto(`${site.first}/strict`);
    for (const world of ['main', 'isolated']) {
      const text = await runSnippet(
        view,
        '{ z: new Map([[1n, NaN]]), a: document.querySelector("title"), s: "\\ud800" }',
        world,
      );
      expect(text).toContain('{z: Map(1) {1n => NaN}, a: <title>Strict</title>, s: "\\ud800"}');
    }
  });

  test('where a page forbids scripts, a snippet can wait in the isolated world, and is told so in the other', async () => {
    await page.goto(`${site.first}/sandboxed`);
    const code = 'await sleep(10); return document.body.innerText';
    expect(await runSnippet(view, code, 'isolated')).toContain('"Text"');
    expect(await withTimeout(1, () => runSnippet(view, code, 'main'))).toMatch(/try the isolated|not responding/);
  });

  test('null and undefined succeed, and what is thrown or rejected is an error', async () => {
    expect(await runSnippet(view, 'null')).toMatch(/^Returned.*null$/s);
    expect(await runSnippet(view, 'return')).toMatch(/^Returned.*undefined$/s);
    expect(await runSnippet(view, 'Promise.reject("plain")')).toContain('NonError: plain');
    const text = await runSnippet(view, 'await sleep(1);\nthrow new RangeError("far", { cause: 404 })');
    expect(text).toMatch(/RangeError: far.*snippet\.js:2:7.*cause: 404/s);
  });

  test('only the page’s world sees its globals, and no world has extension privileges', async () => {
    const code =
      '[typeof pageGlobal, typeof chrome.storage, typeof chrome.runtime?.sendMessage, typeof weighbridgeRuntime].join()';
    await button(view, 'Actions').click();
    await button(view, 'DOM size').click();
    await finished(view);
    const globals = await page.evaluate(() => Object.keys(globalThis));
    expect(await runSnippet(view, code, 'main')).toContain('"number,undefined,undefined,undefined"');
    expect(await runSnippet(view, code, 'isolated')).toContain('"undefined,undefined,undefined,undefined"');
    expect(await page.evaluate(() => Object.keys(globalThis))).toEqual(globals);
  });

  test('a page that has replaced JSON, Promise and Array.from changes nothing', async () => {
    await page.goto(`${site.first}/legacy`);
    expect(await runSnippet(view, 'await sleep(1); return pool([1, { a: [2] }], 2, (item) => item)')).toContain(
      '[1, {a: [2]}]',
    );
  });

  test('frames that the page made from text answer, also after a while', async () => {
    await page.goto(`${site.first}/made`);
    await expect.poll(() => page.frame('c').url()).toContain('blob:');
    await view.getByLabel('Run in', { exact: true }).selectOption('frames');
    await startSnippet(view, 'await sleep(300); return "[" + name + "]"');
    const answers = (await finished(view)).map((text) => /"(.*)"/.exec(text)?.[1] ?? text);
    expect(answers.sort()).toEqual(['[]', '[a]', '[b]', '[c]']);
  });

  test('every frame answers for itself', async () => {
    await page.goto(`${site.first}/frames`);
    await view.getByLabel('Run in', { exact: true }).selectOption('frames');
    await startSnippet(view, '"[" + name + "] " + location.pathname', 'isolated');
    const texts = await finished(view);
    const answers = texts.flatMap((text) => /"(.*)"/.exec(text)?.[1] ?? []);
    expect(answers.sort()).toEqual(['[] /frames', '[a] /', '[b] /', '[c] /middle', '[d] /', '[e] /']);
    expect(texts.find((text) => text.includes('[c]'))).toContain(`${site.third}/middle`);
    await page.goto(`${site.third}/middle`);
    await startSnippet(view, 'typeof pageGlobal', 'main');
    expect(await finished(view)).toEqual([expect.stringContaining('"undefined"'), expect.stringContaining('"number"')]);
  });

  test('a frame that loads during the run answers too', async () => {
    await page.goto(`${site.first}/late`);
    await view.getByLabel('Run in', { exact: true }).selectOption('frames');
    await startSnippet(view, 'location.pathname');
    await resultOf(view).getByText('"/late"').waitFor();
    await page.evaluate(() => document.querySelector('iframe').setAttribute('loading', 'eager'));
    expect((await finished(view))[1]).toContain('"/middle"');
  });

  test('Cancel aborts the signal in the page, and keeps the console output', async () => {
    await startSnippet(
      view,
      'signal.onabort = () => { document.title = "aborted" }; console.warn("so %s", "far"); await sleep(1e6)',
    );
    await view.getByRole('list', { name: 'Console' }).waitFor();
    await button(view, 'Cancel').click();
    expect((await finished(view))[0]).toMatch(/cancelled.*so far/s);
    expect(await page.title()).toBe('aborted');
  });

  test('an endless loop or an open dialog does not hang the run', async () => {
    const [code, event] =
      route === 'debugger' ? ['console.log("looping"); for (;;);', 'console'] : ['alert("Hello")', 'dialog'];
    await Promise.all([page.waitForEvent(event), startSnippet(view, code)]);
    await button(view, 'Cancel').click();
    expect((await finished(view))[0]).toMatch(/cancelled.*not responding.*dialog.*endless loop/);
    await replaceTab();
  });

  test('a navigation or a reload says so', async () => {
    for (const leave of [() => page.goto(`${site.first}/strict`), () => page.reload(), () => page.goto(site.third)]) {
      await startWaiting();
      await leave();
      expect(await finished(view)).toEqual(['The page navigated away before the script finished.']);
    }
  });

  test('a crash says so, and so does the next run', async () => {
    await startWaiting();
    (await wb.context.newCDPSession(page)).send('Page.crash').catch(() => {});
    expect((await finished(view))[0]).toContain('The tab crashed');
    expect(await runSnippet(view, '1')).toContain('has crashed');
    await replaceTab();
  });

  test('a stopped service worker gives the result or a clear message', async () => {
    await startSnippet(view, 'progress("waiting"); return (await waitFor("#go")).id');
    await resultOf(view).getByText('waiting').waitFor();
    await wb.stopWorker();
    await page.evaluate(() => document.body.setAttribute('id', 'go'));
    expect((await finished(view))[0]).toMatch(route === 'debugger' ? /"go"|stopped the extension’s worker/ : /"go"/);
  });
});

test('a promise that never settles and a frame that never loads both time out', async () => {
  await page.goto(`${site.first}/late`);
  await view.getByLabel('Run in', { exact: true }).selectOption('frames');
  await withTimeout(2, () => runSnippet(view, 'await new Promise(() => {})'));
  expect(await finished(view)).toEqual([
    expect.stringContaining('timed out after 2.0 s'),
    expect.stringContaining('waiting for this frame to load'),
  ]);
});
