// The command's browser is a desktop with a mouse, and scrolls as its user would.
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { weighbridge } from '../../support/cli';
import { serve } from '../../support/lab';
import { rowsFor } from '../../support/weighing';

const COUNT = 6;
const pictures = (source) =>
  Array.from(
    { length: COUNT },
    (_, i) => `<img ${source}="/asset?picture=${i}" width=200 height=200 style="display:block;margin-bottom:700px">`,
  ).join('');
const LAZY = pictures('loading=lazy src');
const loaderAfter = (ms) => `${pictures('data-src')}<script>let timer; (onscroll = () => {
  clearTimeout(timer);
  timer = setTimeout(() => {
    for (const image of document.images) if (Math.abs(image.getBoundingClientRect().top) < innerHeight) image.src ||= image.dataset.src;
  }, ${ms});
})()</script>`;
const page = (body) => `<!doctype html><link rel=icon href=data:,>${body}`;

const SCROLLING = {
  '/pane': `<body style=margin:0><header style=height:60px>Shop</header><main style=height:100vh;overflow:auto>${LAZY}</main>`,
  '/shell': `<div style=position:fixed;inset:0;display:flex><nav style=width:200px;overflow:auto><p style=height:9000px></nav><main style=flex:1;overflow:auto>${LAZY}</main></div>`,
  '/waits': loaderAfter(500),
};
const LOCKED = {
  '/dialog': `<body style=position:fixed;inset:0;overflow:hidden>${LAZY}<dialog open style=position:fixed;top:0;height:200px;overflow:auto><p style=height:600px>Cookies?</dialog>`,
  '/overlay': `<html style=height:100%;overflow:hidden><body style=height:100%;margin:0;overflow:hidden>${LAZY}<div style=position:fixed;inset:0;overflow:auto><p style=height:2000px>Cookies?</div>`,
};
const ASKS = `<script>fetch('/asset?' + [matchMedia('(hover: hover) and (pointer: fine)').matches, screen.width, screen.height])</script>`;

let site;
beforeAll(async () => {
  const bodies = Object.entries({ ...SCROLLING, ...LOCKED, '/asks': ASKS });
  site = await serve(() => Object.fromEntries(bodies.map(([path, body]) => [path, page(body)])));
});
afterAll(() => site.close());

const weigh = async (paths, ...flags) =>
  (
    await weighbridge([
      'weigh',
      ...paths.map((path) => site.first + path),
      '--wait',
      '0.1',
      '--jobs',
      '1',
      '--json',
      ...flags,
    ])
  ).lines;
const answerOf = (report) => rowsFor(report, '/asset?')[0].url.split('?')[1];

describe.concurrent('in the command', () => {
  test('a desktop has a mouse and a screen as large as its window, and scrolling reaches every picture or says why not', async () => {
    const paths = ['/asks', ...Object.keys(SCROLLING), ...Object.keys(LOCKED)];
    const [asks, ...reports] = await weigh(paths, '--step', 'scroll');
    expect(answerOf(asks)).toBe('true,1350,940');
    const outcomes = reports.map((report, i) => [
      paths[i + 1],
      report.steps[1].error ?? rowsFor(report, 'picture=').length,
    ]);
    const locked = expect.stringContaining('lock the page against scrolling');
    expect(Object.fromEntries(outcomes)).toEqual({
      '/pane': COUNT,
      '/shell': COUNT,
      '/waits': COUNT,
      '/dialog': locked,
      '/overlay': locked,
    });
  });

  test('a phone has no mouse', async () => {
    expect(answerOf((await weigh(['/asks'], '--device', 'mobile'))[0])).toBe('false,412,823');
  });
});
