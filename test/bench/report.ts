// Opens stored reports in the report page, and notes the longest time between two frames until all is drawn.
import { launch } from '../support/browser';
import { openReportPage, showReport } from '../support/report-page';
import { PAGE, report, row, SCRIPT } from '../support/reports';
import { interleave } from './measure';

const KINDS = [
  {},
  SCRIPT,
  { type: 'fetch', mimeType: 'application/json' },
  { headers: { 'cache-control': 'no-store' } },
];

/** Of mixed types, sizes and owners, with several findings. */
const reportOf = (count) =>
  report(
    Array.from({ length: count }, (_, i) =>
      row(`https://cdn.site-${i % 40}.test/assets/${i}?v=${(i * 7919) % 1000}`, 500 + ((i * 104_729) % 60_000), {
        ...KINDS[i % KINDS.length],
        startMs: i * 3,
        initiator: { type: 'parser', url: PAGE, line: 1 },
      }),
    ),
  );

function watchFrames() {
  const DRAWN = ['.figure', '.finding', '.tile', '.request-grid td', '.toolbar select'];
  globalThis.longestFrame = new Promise((resolve) => {
    let [last, longest, framesSinceDrawn] = [performance.now(), 0, 0];
    const onFrame = () => {
      const now = performance.now();
      [longest, last] = [Math.max(longest, now - last), now];
      if (DRAWN.every((part) => document.querySelector(part)) && ++framesSinceDrawn > 10) resolve(longest);
      else requestAnimationFrame(onFrame);
    };
    requestAnimationFrame(onFrame);
  });
}

export async function* reportPage({ quick }) {
  const wb = await launch();
  try {
    const importer = await openReportPage(wb);
    const opener = async (count) => {
      await showReport(importer, reportOf(count));
      const url = importer.url();
      return async () => {
        const page = await wb.context.newPage();
        await page.setViewportSize({ width: 1350, height: 1400 });
        await page.addInitScript(watchFrames);
        await page.goto(url);
        const longest = await page.evaluate(() => globalThis.longestFrame);
        await page.close();
        return longest;
      };
    };
    const variants = { large: await opener(20_000), small: await opener(200) };
    await importer.close();
    const { large, small } = await interleave(quick ? 3 : 15, variants);
    const name = 'Longest frame while a report of 20,000 requests opens, against 200';
    yield {
      name,
      value: large / small,
      unit: '×',
      atMost: 2,
      detail: `${large.toFixed(0)} and ${small.toFixed(0)} ms`,
    };
  } finally {
    await wb.close();
  }
}
