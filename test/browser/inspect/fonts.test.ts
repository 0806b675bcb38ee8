import mime from 'mime';
import { expect, test } from 'vitest';
import { applyFixes } from '../../../src/core/fixes/apply';
import { planFixes } from '../../../src/core/fixes/plan';
import { makeFix } from '../../../src/core/fixes/registry';
import { filesOf, ORIGIN } from '../../support/fixes';
import { iconFont, TEXT_FONT } from '../../support/fonts';
import { file, filesIn, inspect } from '../../support/inspecting';
import { openReportPage } from '../../support/report-page';
import { useWeighing } from '../../support/weighing';

const lab = useWeighing();

const HEAD = '<!doctype html><meta charset=utf-8><link rel=icon href=data:,><link rel=stylesheet href=a.css>';
const SITE = {
  '/index.html': `${HEAD}<link rel=preload as=font href=text.ttf crossorigin>
    <h1>AVATAR “Größe”</h1><input placeholder=Поиск><i>home</i><i hidden>search</i><b></b>
    <iframe src=frame.html></iframe><p id=later></p>`,
  '/frame.html': `${HEAD}<i>arrow_back</i>`,
  '/a.css': `@font-face{font-family:Text;src:url(text.ttf)}@font-face{font-family:Named;src:url(named.woff2)}
    @font-face{font-family:Coded;src:url(coded.woff)}body,input{font:20px Text,monospace}i{font:24px Named}
    b::before{font:24px Coded;content:"\\e5d2" / "Menu"}b.other::before{content:"\\e8b8"}`,
  '/text.ttf': TEXT_FONT,
  '/named.woff2': iconFont(),
  '/coded.woff': iconFont('woff'),
};
const LATER = 'Ελληνικά łódź <i>settings</i> <i>home_work</i> <b class=other></b>';

/** Serves the files, and notes which fonts are asked for. */
async function serveFiles(contents) {
  const fonts = new Set();
  const route = (path, body) => (request, response) => {
    if (/ttf|woff/.test(path)) fonts.add(path.replace(/\.\w{8}\./, '.'));
    file(mime.getType(path), body)(request, response);
  };
  const { url } = await lab.site(
    Object.fromEntries(Object.entries(contents).map(([path, body]) => [path, route(path, body)])),
  );
  return { url: `${url}index.html`, fonts };
}

/** A screenshot once every font that the text needs is there. */
async function look(page, later = '') {
  for (const frame of page.frames()) {
    await frame.evaluate(async (html) => {
      if (html) document.querySelector('#later')?.insertAdjacentHTML('beforeend', html);
      do {
        await document.fonts.ready;
        for (let i = 0; i < 2; i++) await new Promise(requestAnimationFrame);
      } while (document.fonts.status === 'loading');
    }, later);
  }
  // The debugging bar takes some of the window's height for a few seconds after a recording.
  return (await page.screenshot({ clip: { x: 0, y: 0, width: 1000, height: 600 } })).toString('base64');
}

test('subsets hold what was drawn, and text and icons that come later still look right', async () => {
  const before = await serveFiles(SITE);
  const { page, report, row, tabId } = await inspect(lab, before.url);
  expect(row('text.ttf').fontUse.alphabets).toEqual(['Latin', 'Cyrillic']);
  expect(row('named.woff2').fontUse).toEqual({
    alphabets: [],
    symbols: [],
    ligatures: ['arrow_back', 'home', 'search'],
  });
  expect(row('coded.woff').fontUse).toEqual({ alphabets: [], symbols: [0xe5d2], ligatures: [] });
  expect(new Set(filesIn(report, 'font-subsets'))).toEqual(new Set(['coded.woff', 'named.woff2', 'text.ttf']));
  const looks = [await look(page), await look(page, LATER)];
  expect(looks[0]).not.toBe(looks[1]);

  // The report page takes another look, and so knows the later icons too.
  const view = await openReportPage(lab.wb, `#/tab/${tabId}//${row('named.woff2').id}`);
  await view.getByRole('tab', { name: 'Preview' }).click();
  const glyphs = view.getByRole('region', { name: 'Glyphs in use' });
  await glyphs.getByText('In use on this page: 5 icons').waitFor();
  await glyphs.getByTitle('arrow_back').waitFor();

  const { origin } = new URL(before.url);
  const files = filesOf(SITE);
  const reports = [JSON.parse(JSON.stringify(report).replaceAll(origin, ORIGIN))];
  const { made } = await planFixes(
    { files, reports, whole: true },
    { only: ['fonts'] },
    { make: makeFix, concurrency: 1 },
  );
  const changed = [...(await applyFixes(files, made)).values()].map(({ url, bytes }) => [new URL(url).pathname, bytes]);
  const after = await serveFiles({ ...SITE, ...Object.fromEntries(changed) });
  const { page: light } = await lab.wb.openTab(after.url);
  expect((await look(light)) === looks[0], 'the first look').toBe(true);
  expect([...after.fonts].sort()).toEqual(['/coded.subset.woff2', '/named.subset.woff2', '/text.subset.woff2']);
  expect((await look(light, LATER)) === looks[1], 'the later look').toBe(true);
  expect([...after.fonts].slice(3).sort()).toEqual(['/coded.whole.woff2', '/named.woff2', '/text.whole.woff2']);
});
