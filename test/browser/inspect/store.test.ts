// How long responses stay in memory, which ones join them, and what becomes of a report that is saved midway.
import { expect, test } from 'vitest';
import { stepLock } from '../../../src/bridge/messages/weight';
import { file, findingOf, inspect, inspected } from '../../support/inspecting';
import { comment } from '../../support/lab';
import { chooseExport, downloaded, openReportPage } from '../../support/report-page';
import { useWeighing } from '../../support/weighing';

const lab = useWeighing();

const search = (reportId, text) => lab.wb.send('inspection.search', { reportId, text, matchCase: false });
const isHeld = (reportId) => search(reportId, 'a').then(Boolean, () => false);

/** Takes a Web Lock in an extension page, and answers with the function that frees it. */
async function lock(name) {
  const held = await lab.wb.control.evaluateHandle(
    (name) => new Promise((taken) => navigator.locks.request(name, () => new Promise((free) => taken({ free })))),
    name,
  );
  return () => held.evaluate(({ free }) => free());
}

/** Runs `act` as a script's step, which lasts while its lock is held. */
async function step(tabId, act) {
  const free = await lock(stepLock(tabId));
  await lab.wb.send('weight.beginStep', { tabId, name: 'go on', scripted: true });
  await act();
  await lab.wb.send('weight.endStep', { tabId });
  await free();
}

async function searchPage(tabId, text) {
  const page = await openReportPage(lab.wb, `#/tab/${tabId}`);
  await page.getByRole('searchbox', { name: 'Search all responses' }).fill(text);
  return { page, matches: page.getByRole('tabpanel', { name: 'Matches' }) };
}

test('responses outlive steps that navigate, and later ones are fetched only when asked for', async () => {
  let fetches = 0;
  const { url } = await lab.site({
    '/': '<script src=/first.js></script>',
    '/first.js': `${comment(20_000)}// needle`,
    '/second': '<p>needle',
    '/third': (request, response) => file('text/html', `<p>needle ${++fetches}`)(request, response),
  });
  const { page, tabId } = await lab.wb.openTab();
  await lab.wb.send('weight.start', { tabId, url, inspect: true });
  await step(tabId, () => page.goto(`${url}second`));
  await lab.wb.send('weight.stop', { tabId });
  const report = await inspected(lab, tabId);
  expect(report.inspection).toEqual({ state: 'done', bodies: 'recorded', done: 3, total: 3, skipped: 0 });
  expect(findingOf(report, 'uncompressed').measured).toBe(true);

  await step(tabId, () => page.goto(`${url}third`));
  const { page: view, matches } = await searchPage(tabId, 'needle');
  await matches.getByText('2 matches in 2 files · 3 searched · 1 not searched').waitFor();
  expect(fetches).toBe(1);
  await matches.getByRole('button', { name: 'Inspect 1 more' }).click();
  await matches.getByText('3 matches in 3 files · 4 searched', { exact: true }).waitFor();
  await view.getByText('Inspected 4 responses. 1 came later and had to be fetched again').waitFor();
});

test('responses outlive a reload that we started, and a closed tab while they are retained', async () => {
  const { url } = await lab.site({ '/': 'a page' });
  const { page, tabId, report: first } = await inspect(lab, url);
  const again = async () => {
    await lab.exact(tabId, { inspect: true });
    return inspected(lab, tabId);
  };
  const second = await again();
  expect(await isHeld(first.id)).toBe(true);
  const third = await again();
  expect([await isHeld(first.id), await isHeld(second.id)]).toEqual([false, true]);

  const release = await lock(`retained:${second.id}:test`);
  await page.close();
  await expect.poll(() => isHeld(third.id)).toBe(false);
  expect((await search(second.id, 'a page')).files).toHaveLength(1);
  await release();
  await expect.poll(() => isHeld(second.id)).toBe(false);
});

test('text is searched, shown and kept in its declared encoding, and every match can be reached', async () => {
  // 日本語 in Shift_JIS. The last byte of 表 is that of a backslash.
  const [word, filler] = ['93fa967b8cea', '955c'].map((hex) => Buffer.from(hex, 'hex'));
  const join = (...parts) => Buffer.concat(parts.flat(3).map((part) => Buffer.from(part)));
  const lines = Array.from({ length: 30 }, (_, i) => ['//', Array(700).fill(filler), word, ` ${i + 1}\n`]);
  const bodies = {
    '/': join('<meta charset=Shift_JIS><script src=/inherits.js></script><link rel=stylesheet href=/a.css>', word),
    '/inherits.js': join(lines),
    '/a.css': join('/* ', word, ' */'),
  };
  const { url } = await lab.site({
    '/': file('text/html', bodies['/']),
    '/inherits.js': file('text/javascript', bodies['/inherits.js']),
    '/a.css': file('text/css; charset=shift_jis', bodies['/a.css']),
  });
  const { tabId, ask } = await inspect(lab, url);
  for (const [path, bytes] of Object.entries(bodies))
    expect(Buffer.from(await ask('inspection.body', path, { offset: 0, length: 1e6 })), path).toEqual(bytes);

  const { page, matches } = await searchPage(tabId, '日本語');
  await matches.getByText('32 matches in 3 files').waitFor();
  await matches.getByRole('button', { name: 'Show more matches (10 left)' }).click();
  await matches.getByRole('button', { name: /日本語 30$/ }).click();
  const shown = page.getByRole('complementary', { name: 'Request detail' }).locator('pre');
  expect(await shown.locator('mark').textContent()).toBe('日本語');
  expect(await shown.textContent()).toMatch(/^表+日本語 29\n\/\/表{700}日本語 30\n$/);
});

test('an export made midway says that it was cut short, and a save gets the final result', async () => {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  const { page: tab, tabId } = await lab.open({
    '/': '<script src=/app.js></script>',
    '/app.js': '//# sourceMappingURL=slow.map',
    '/slow.map': (_request, response) => released.then(() => response.end('{}')),
  });
  await expect.poll(async () => (await lab.report(tabId))?.requests.at(-1).url).toBe(`${tab.url()}app.js`);
  await lab.wb.send('inspection.start', { tabId });
  const page = await openReportPage(lab.wb, `#/tab/${tabId}`);
  await page.getByText('Inspecting, largest first: 1 of 2').waitFor();
  const exported = async (format) => (await downloaded(lab.wb, () => chooseExport(page, format))).text;
  const { id, inspection, totals } = JSON.parse(await exported('JSON'));
  expect(inspection).toMatchObject({ state: 'interrupted', done: 1, total: 2 });
  expect(await exported('Markdown')).toContain('cut short after 1 of 2 responses');
  await page.getByRole('button', { name: 'Save report' }).click();
  await page.getByRole('button', { name: 'Pin' }).waitFor();

  const saved = await openReportPage(lab.wb, `#/report/${id}-${totals.requests}-${totals.transferBytes}`);
  await saved.getByText('The inspection was cut short after 1 of 2').waitFor();
  release();
  await page.getByText('Inspected 2 responses').waitFor();
  await saved.reload();
  await saved.getByText('Inspected 2 responses').waitFor();
});
