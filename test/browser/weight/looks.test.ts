// Gatherers look at a page before each step and navigation, and what they find is merged.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { picture } from '../../support/picture';
import { rowsFor, useWeighing } from '../../support/weighing';

const lab = useWeighing();
const FONT = readFileSync('node_modules/pdfjs-dist/standard_fonts/LiberationSans-Bold.ttf');
const css = (text) => (_request, response) => response.setHeader('content-type', 'text/css').end(text);
const RULES = { home: '.home{color:red}', later: '.later{color:blue}', framed: '.framed{color:green}' };

const FILES = ({ third }) => ({
  '/': `<style>@font-face{font-family:Brand;src:url(/brand.ttf)}</style><link rel=stylesheet href=/app.css>
    <button onclick="history.pushState(0, '', '/cart'); main.innerHTML = '<img src=/both.bmp width=40>'">Cart</button>
    <a href=/next>Next</a>
    <main id=main><p class=home style=font-family:Brand>Home</p><img src=/thumb.bmp width=40><img src=/both.bmp width=200></main>`,
  '/next': `<iframe src=${third}/frame></iframe>`,
  '/frame': '<link rel=stylesheet href=/frame.css><p class=framed>Frame</p><img src=/framed.bmp width=40>',
  '/app.css': css(RULES.home + RULES.later),
  '/frame.css': css(RULES.framed + RULES.later),
  '/brand.ttf': (_request, response) => response.end(FONT),
  '/thumb.bmp': picture(200),
  '/both.bmp': picture(200),
  '/late.bmp': picture(200),
  '/framed.bmp': picture(200),
});

const row = (report, name) => rowsFor(report, name)[0];
const oversized = (report) => [
  ...new Set(report.requests.filter((each) => each.oversized).map(({ url }) => url.split('/').at(-1))),
];

async function step(tabId, name, act) {
  await lab.wb.send('weight.beginStep', { tabId, name, scripted: false });
  await act();
}

test('what a route used still counts after the user has clicked to another', async () => {
  const { page, tabId } = await lab.open(FILES);
  await lab.wb.send('weight.start', { tabId, keepRecording: true });
  await expect.poll(async () => row(await lab.report(tabId), 'brand.ttf')?.unusedFont).toBe(false);
  await page.getByRole('button').click();
  await expect.poll(async () => (await lab.report(tabId)).steps.at(-1).name).toBe('/cart');
  const report = await lab.wb.send('weight.stop', { tabId });
  expect(row(report, 'brand.ttf').unusedFont).toBe(false);
  expect(oversized(report)).toEqual(['thumb.bmp']);
});

test('in live mode, a route that was left unseen is not judged, and one that was seen keeps its findings', async () => {
  const { page, tabId } = await lab.open(FILES);
  const toCart = async () => {
    await page.getByRole('button').click();
    await expect.poll(async () => (await lab.report(tabId)).steps.length).toBe(2);
  };
  const loaded = () => expect.poll(async () => row(await lab.report(tabId), 'brand.ttf')?.state).toBe('done');
  await loaded();
  await toCart();
  const unseen = await lab.wb.send('weight.gather', { tabId });
  expect(row(unseen, 'brand.ttf').unusedFont).toBe(false);
  expect(unseen).toMatchObject({ imagesChecked: false, pageUseChecked: false });
  expect(oversized(unseen)).toEqual([]);

  await page.goto((await lab.site(FILES)).url);
  await expect.poll(async () => (await lab.report(tabId)).id).not.toBe(unseen.id);
  await loaded();
  await step(tabId, 'cart', toCart);
  const seen = await lab.wb.send('weight.gather', { tabId });
  expect(row(seen, 'brand.ttf').unusedFont).toBe(false);
  expect(oversized(seen)).toEqual(['thumb.bmp']);
});

test('a recording that loads nothing takes its first step as the load, and looks before a step navigates', async () => {
  const site = await lab.site(FILES);
  const { page, tabId } = await lab.wb.openTab();
  const run = async (name, act) => {
    await lab.wb.control.evaluate((id) => {
      const { promise, resolve } = Promise.withResolvers();
      globalThis.releaseStep = resolve;
      return new Promise((held) => navigator.locks.request(`step:${id}`, () => held() ?? promise));
    }, tabId);
    await lab.wb.send('weight.beginStep', { tabId, name, scripted: true });
    await act();
    expect(await lab.wb.send('weight.endStep', { tabId })).toBeNull();
    await lab.wb.control.evaluate(() => globalThis.releaseStep());
  };
  expect(await lab.wb.send('weight.start', { tabId, load: false, coverage: true })).toBe(true);
  await run('load', () => page.goto(site.url));
  const loadBytes = site.bytesSent();
  await run('next', () =>
    Promise.all([
      page.waitForURL('**/next'),
      page.evaluate(() => {
        const image = Object.assign(new Image(40), { src: '/late.bmp', onload: () => document.links[0].click() });
        document.body.append(image);
      }),
    ]),
  );
  const report = await lab.wb.send('weight.stop', { tabId });
  expect(report.steps.map(({ name, transferBytes }) => [name, transferBytes])).toEqual([
    ['load', loadBytes],
    ['next', site.bytesSent() - loadBytes],
  ]);
  expect(oversized(report)).toEqual(['thumb.bmp', 'late.bmp', 'framed.bmp']);
  expect(row(report, 'app.css').coverage.unused).toBe(RULES.later.length);
  expect(row(report, 'frame.css').coverage.unused).toBe(RULES.later.length);
});
