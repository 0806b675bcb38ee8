// Results are true to their inputs, and nothing that was read or picked is lost.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { PDFDocument } from 'pdf-lib';
import pixelmatch from 'pixelmatch';
import { PNG } from 'pngjs';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocketServer } from 'ws';
import { pickFiles } from '../../support/report-page';
import { button, forgetPopupState, resultOf, runSnippet, startSnippet, typeSnippet } from '../../support/scripts';
import { headline, jobs, site, startLab, wb } from './lab';

startLab();

async function open(view) {
  const tab = await wb.openTab(site.page().url);
  const opened = await wb.openView(tab.tabId, view);
  onTestFinished(() => Promise.all([opened.close(), tab.page.close()]).then(() => forgetPopupState(wb)));
  return { ...tab, view: opened };
}

const drawn = async (pdf, width) => {
  const { results } = await jobs.run('pdf', site.file('a.pdf', pdf).url, { width: String(width), png: true });
  return PNG.sync.read(readFileSync(results[0].pages[0].path));
};

test('a printed page with a shadow and a gradient mask is drawn as Chrome shows it', async () => {
  const { page } = await wb.openTab();
  onTestFinished(() => page.close());
  await page.setViewportSize({ width: 400, height: 400 });
  await page.setContent(`<body style="margin:0;height:400px;overflow:hidden;background:#fff"><style>div { position: absolute; left: 50px; width: 300px; height: 90px }</style>
    <div style="top:30px;background:#fc0;border-radius:20px;box-shadow:0 10px 30px #000"></div>
    <div style="top:170px;background:#06c;mask-image:linear-gradient(90deg,#000,#0000)"></div>
    <div style="top:290px;background:linear-gradient(90deg,#0c0,#c00)"></div>`);
  const shown = PNG.sync.read(await page.screenshot());
  const { data } = await drawn(await page.pdf({ width: '400px', height: '400px', printBackground: true }), 400);
  const differing = pixelmatch(shown.data, data.subarray(0, shown.data.length), null, 400, 400, { threshold: 0.1 });
  expect(differing).toBeLessThan(400 * 400 * 0.01);
});

test('an annotation that is not marked for print is drawn', async () => {
  const pdf = await PDFDocument.create();
  const square = { Type: 'Annot', Subtype: 'Square', Rect: [10, 10, 90, 90], C: [1, 0, 0], IC: [1, 0, 0] };
  pdf.addPage([100, 100]).node.addAnnot(pdf.context.register(pdf.context.obj(square)));
  const { data } = await drawn(Buffer.from(await pdf.save()), 100);
  expect([...data.subarray(4 * 5050, 4 * 5050 + 3)]).toEqual([255, 0, 0]);
});

test('one refused socket leaves the others running', async () => {
  const verifyClient = ({ req }) => req.url !== '/bad';
  new WebSocketServer({ server: site.server, verifyClient }).on('connection', (socket) => socket.send('{"a":1}'));
  const urls = ['bad', 'one', 'two'].map((path) => `ws://localhost:${site.server.address().port}/${path}`);
  const id = await jobs.start('records', urls);
  const { state } = await jobs.when(id, (job) => headline(job) === '2 records' && /bad refused/.test(job.notes));
  expect(state).toBe('running');
});

test('a stopped feed says so and outlasts a second Enter, and one that broke keeps its rows', async () => {
  const responses = [];
  const feed = site.route('events', (_req, res) => {
    responses.push(res);
    res.writeHead(200, { 'content-type': 'text/event-stream' }).write('data: first\n\n');
  });
  const { view } = await open('streams');
  const id = await jobs.start('records', feed.url, { export: 'ndjson' });
  await view.getByText('1 record', { exact: true }).waitFor();
  await button(view, 'Stop').press('Enter');
  await view.getByText(/^Stopped in the/).waitFor();
  await view.keyboard.press('Enter');
  expect(basename((await jobs.get(id)).results[0].path)).toBe('events incomplete records.ndjson');

  await button(view, 'Run again').click();
  await view.getByText(/^Running/).waitFor();
  await view.getByText('1 record', { exact: true }).waitFor();
  responses.at(-1).destroy();
  await view.getByText(/^Failed/).waitFor();
  expect(await view.getByRole('cell', { name: 'first' }).count()).toBe(1);
});

test('the form starts a job once, drops folded options with their address, keeps its files, and names no flag', async () => {
  const { view } = await open('streams');
  await button(view, 'Other address or file').click();
  await view.getByLabel('Address').fill(site.file('a.txt', Buffer.from('YQ==')).url);
  await button(view, 'More tasks and options').click();
  await view.getByLabel('Add a transform').selectOption('base64');
  await view.locator('form[aria-label="New job"]').evaluate((form) => [form.requestSubmit(), form.requestSubmit()]);
  await view.getByText(/^Done/).waitFor();
  expect(await jobs.ask('jobs.list', {})).toHaveLength(1);
  await view.getByText(/^With /).waitFor();
  await view.getByLabel('Address').fill(site.file('b.txt', Buffer.from('b')).url);
  await view.getByText(/^With /).waitFor({ state: 'detached' });

  await pickFiles(view, { 'mine.txt': 'x' }, 'form input[type=file]');
  await button(view, 'This page’s requests').click();
  await button(view, 'Other address or file').click();
  await button(view, 'Leave out mine.txt').waitFor();
  await button(view, 'Find').click();
  await view.getByLabel('Address').press('Enter');
  await view.getByText('Give either text or bytes to find.').waitFor();
});

test('a script’s result says when its inputs have changed, claims no time that it missed, and tabs are listed apart as they open', async () => {
  const { view, page } = await open('scripts');
  await runSnippet(view, '1 + 1');
  await page.reload();
  await view.getByText('From an earlier run: the page has changed since.').waitFor();
  await typeSnippet(view, '2 + 2');
  await view.getByText('From an earlier run: the code has changed since.').waitFor();

  await startSnippet(view, 'document.title = "Began"; await waitFor("hr"); document.title = "Twin"');
  await page.waitForFunction(() => document.title === 'Began');
  const url = view.url();
  await view.goto('about:blank');
  await page.evaluate(() => document.body.append(document.createElement('hr')));
  await page.waitForFunction(() => document.title === 'Twin');
  await view.goto(url);
  await resultOf(view).getByText('Returned', { exact: true }).waitFor();

  await view.getByLabel('Run in').selectOption('window');
  await view.getByRole('checkbox', { name: 'Twin', exact: true }).waitFor();
  const later = await wb.openTab(site.page().url);
  onTestFinished(() => later.page.close());
  await later.page.evaluate('document.title = "Twin"');
  await expect.poll(() => view.getByRole('checkbox', { name: /^Tab \d+: Twin · localhost/ }).count()).toBe(2);
});
