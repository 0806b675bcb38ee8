import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { actionPages } from '../../support/action-pages';
import { launch } from '../../support/browser';
import { serve } from '../../support/lab';
import { button, finished, runSnippet, setOption, tableRows } from '../../support/scripts';

let wb;
let site;
let page;
let view;
beforeAll(async () => {
  [wb, site] = await Promise.all([launch(), serve(actionPages)]);
  const tab = await wb.openTab();
  page = tab.page;
  view = await wb.openView(tab.tabId, 'scripts');
  // The view gets a window of its own, so that the page stays in view as it does under the popup.
  await view.evaluate(async () => chrome.windows.create({ tabId: (await chrome.tabs.getCurrent()).id }));
  await page.bringToFront();
});
afterAll(async () => {
  site.close();
  await wb.close();
});

async function open(path) {
  await page.goto(`${site.first}${path}?${crypto.randomUUID()}`);
  await page.evaluate(() => globalThis.ready?.then(() => {}));
}

async function act(title) {
  await button(view, 'Actions').click();
  await button(view, title).click();
  const [text] = await finished(view);
  return { text, rows: await tableRows(view) };
}

test('oversized images are found with their bytes, without a new request, and can be outlined', async () => {
  await open('/images');
  await page.waitForFunction(() => performance.getEntriesByType('resource').length >= 8);
  const { rows } = await act('Oversized images');
  expect(rows.sort()).toEqual([
    ['200.png?half', '200×100', '100×50', '20.3 kB'],
    ['800.png?big', '800×400', '200×100', '321 kB'],
    ['800.png?dense', '800×400', '200×100', '321 kB'],
  ]);
  expect(await page.evaluate(() => performance.getEntriesByName(`${origin}/800.png?dense`).length)).toBe(1);
  await page.evaluate(() => {
    const image = document.querySelector('#big');
    globalThis.outlined = new Promise((done) =>
      setInterval(() => getComputedStyle(image).outlineStyle === 'solid' && done(true), 20),
    );
  });
  await button(view, '800.png?big').click();
  expect(await page.evaluate(() => globalThis.outlined)).toBe(true);
  await page.evaluate(() => document.querySelector('#big').remove());
  await button(view, '800.png?big').click();
  await view.getByText('has left the page').waitFor();
});

test('a screen of more than density 2 needs more pixels', async () => {
  await open('/images');
  const session = await wb.context.newCDPSession(page);
  onTestFinished(() => session.send('Emulation.clearDeviceMetricsOverride'));
  await session.send('Emulation.setDeviceMetricsOverride', {
    width: 1200,
    height: 800,
    deviceScaleFactor: 4,
    mobile: false,
  });
  const { rows } = await act('Oversized images');
  expect(rows.map(([name, , needed]) => `${name} ${needed}`).sort()).toEqual([
    '800.png?big 400×200',
    '800.png?dense 400×200',
  ]);
});

test('an image that a transform or zoom enlarges needs the pixels that it is drawn with', async () => {
  await open('/enlarged');
  const { rows } = await act('Oversized images');
  expect(rows.map(([name, , needed]) => `${name} ${needed}`).sort()).toEqual([
    '800.png?turned 200×100',
    '800.png?zoomed 400×200',
  ]);
});

test('eager images below the fold are found, wherever the page is scrolled to', async () => {
  await open('/images');
  await page.evaluate(() => scrollTo(0, 5000));
  expect((await act('Eager images')).rows).toEqual([['200.png?below', expect.stringMatching(/^1,\d{3}$/), '20.3 kB']]);
});

test('render-blocking files are found, also after the page has cleared its timings', async () => {
  await open('/blocking');
  const blocking = async () =>
    (await act('Render-blocking')).rows.map(([url, type, , size]) => [url.split('&').at(-1), type, size]);
  const expected = [
    ['sync', 'script', '30.2 kB'],
    ['screen', 'stylesheet', '10.2 kB'],
  ];
  expect(await blocking()).toEqual(expected);
  await page.evaluate(() => performance.clearResourceTimings());
  expect(await blocking()).toEqual(expected);
});

test('a sheet that a blocking sheet imports blocks too', async () => {
  await open('/imported');
  expect((await act('Render-blocking')).rows.map(([url]) => url.split('&').at(-1)).sort()).toEqual([
    'imported',
    'importing.css',
  ]);
});

test('loaded fonts are told from used ones', async () => {
  await open('/fonts');
  const { text, rows } = await act('Fonts');
  expect(text).toContain('5 fonts loaded, 3 unused');
  expect(rows.map((row) => row.slice(0, 3).join()).sort()).toEqual([
    'Icons, solid 400,font.ttf?icons,yes',
    'Idle 400,font.ttf?idle,no',
    'Preloaded,font.ttf?preload,no',
    'Used 400,font.ttf?used,yes',
    'Used 700,font.ttf?bold,no',
  ]);
});

test('inline scripts, styles and data: URLs are weighed', async () => {
  await open('/inline');
  const { text, rows } = await act('Inline weight');
  expect(text).toContain('5.51 kB inline');
  expect(rows.map((row) => row.slice(1).join(' '))).toEqual([
    'script 3.00 kB',
    'style 2.00 kB',
    'data-url 500 B',
    'style 9 B',
  ]);
});

test('the DOM is measured through closed shadow roots', async () => {
  await open('/dom');
  expect((await act('DOM size')).rows).toEqual([
    ['Elements', '', '28'],
    ['Depth', '#host >>> p > b > i', '6'],
    ['Most children', '#list', '20'],
  ]);
});

test('a form whose fields are named like DOM members is measured as any other element', async () => {
  await open('/form');
  expect((await act('DOM size')).rows.at(-1)).toEqual(['Most children', 'body > form', '15']);
  expect((await act('Eager images')).rows).toEqual([['800.png', expect.stringMatching(/^1,\d{3}$/), '321 kB']]);
  expect((await act('Fonts')).text).toContain('1 font loaded, none unused');
  expect((await act('Inline weight')).text).toContain('font-family: Used');
  expect(await runSnippet(view, 'document.forms[0]')).toContain('<form style="font-family: Used">A</form>');
});

test('each kind of storage is measured', async () => {
  await open('/storage');
  expect((await act('Storage')).rows).toEqual([
    ['Local storage', '1 key', '2.00 kB'],
    ['Session storage', '0 keys', '0 B'],
    ['IndexedDB', '1 database', expect.stringMatching(/^[1-9].*B$/)],
    ['Cache Storage', '1 response in 1 cache', expect.stringMatching(/^20\d kB$/)],
  ]);
});

test('vitals name the LCP element and count a known shift', async () => {
  await open('/vitals');
  const shift = await page.evaluate(async () => {
    const next = (type, buffered) =>
      new Promise((done) => new PerformanceObserver((list) => done(list.getEntries()[0])).observe({ type, buffered }));
    await next('largest-contentful-paint', true);
    const { style } = document.querySelector('#gap');
    // The new window may still be resizing. Chrome takes that for input, and a shift just after input does not count.
    for (;;) {
      style.height = style.height ? '' : '300px';
      const { value, hadRecentInput } = await next('layout-shift', false);
      if (!hadRecentInput) return value;
    }
  });
  const { rows } = await act('Web vitals');
  const [lcp, cls, fcp, ttfb] = rows.map(
    ([, , , value]) => Number.parseFloat(value) * (value.endsWith(' s') ? 1000 : 1),
  );
  expect(rows.map((row) => row.slice(0, 2).join(' '))).toEqual(['LCP #hero', 'CLS #hero', 'FCP ', 'TTFB ']);
  expect(shift).toBeGreaterThan(0.01);
  expect(cls).toBeCloseTo(shift, 2);
  expect(ttfb).toBeGreaterThanOrEqual(299);
  expect([ttfb, fcp, lcp]).toEqual([ttfb, fcp, lcp].sort((a, b) => a - b));
});

test('scrolling reports the bytes that it added, and scrolls back', async () => {
  await open('/long');
  const { text, rows } = await act('Scroll to the end');
  expect(text).toMatch(/Scrolling added 321 kB in 1 request.*Reached the end/s);
  expect(rows).toEqual([['800.png?lazy', 'image', '321 kB']]);
  expect(await page.evaluate(() => scrollY)).toBe(0);
});

test('scrolling an endless page stops by itself', async () => {
  await open('/endless');
  await setOption(view, 'Timeout (s)', 4);
  expect((await act('Scroll to the end')).text).toMatch(/Stopped after \d+ screens; the page may go on/);
});
