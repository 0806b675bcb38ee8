import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { launchWithQuota } from '../../support/build-copy';
import { noise } from '../../support/lab';
import { jobsOf, sha256 } from '../../support/streams';
import { until } from '../../support/until';
import { jobs, relaunch, site, startLab, wb } from './lab';

const CONTENT = noise(3_000_000);
const HALF = 1_500_000;

startLab();

/** Starts a job whose first response stops halfway, and waits until it has got there. */
async function halfDone(task, settings) {
  const file = site.file(`${crypto.randomUUID()}.bin`, CONTENT, (turn) => turn || { holdAt: HALF });
  const id = await jobs.start(task, file.url, settings);
  await jobs.when(id, ({ progress }) => progress.bytesRead === HALF);
  return { id, file };
}

async function expectResumed(id, file) {
  expect(await jobs.ended(id)).toMatchObject({ state: 'interrupted', keptBytes: HALF, results: null });
  const downloads = existsSync(wb.downloads) ? readdirSync(wb.downloads) : [];
  expect(downloads.filter((name) => file.url.endsWith(`/${name}`))).toEqual([]);
  const { error, results } = await jobs.again(id);
  expect(error).toBeNull();
  expect(sha256(readFileSync(results[0].path))).toBe(sha256(CONTENT));
  expect(file.requests.map(({ range }) => range)).toEqual([undefined, `bytes=${HALF}-`]);
}

test.each(['save', 'hash'])('%s ends right when the service worker is stopped while it runs', async (task) => {
  const { page, tabId } = await wb.openTab(site.page().url);
  const { id, file } = await halfDone(task, { tabId });
  // Only the queue is asked, so that asking does not start the worker again.
  const current = async () => (await wb.send('jobs.list', {})).find((job) => job.id === id);
  await wb.stopWorker();
  expect((await current()).state).toBe('running');
  file.finish();
  await expect.poll(current).toMatchObject({ state: 'done', results: [{ sha256: sha256(CONTENT) }] });
  await page.close();
});

test('a file is saved once when the service worker is stopped in the middle of its call to Chrome', async () => {
  const { id, file } = await halfDone('save');
  const worker = await wb.worker();
  await worker.evaluate(() => {
    const { download } = chrome.downloads;
    chrome.downloads.download = (options) => new Promise(() => download(options));
  });
  file.finish();
  const copies = () =>
    wb.control.evaluate((name) => chrome.downloads.search({ query: [name] }), basename(file.url, '.bin'));
  await until(async () => (await copies()).length);
  expect((await jobs.get(id)).state).toBe('running');
  await wb.stopWorker();
  expect(sha256(readFileSync((await jobs.ended(id)).results[0].path))).toBe(sha256(CONTENT));
  expect(await copies()).toHaveLength(1);
});

test('when the offscreen document is closed, results stay, running jobs say so and downloads resume', async () => {
  const { page, tabId } = await wb.openTab(site.page().url);
  const finished = await jobs.run('hash', site.file('a', CONTENT).url);
  const [saving] = await Promise.all([halfDone('save'), halfDone('hash', { tabId })]);
  const view = await wb.openView(tabId, 'streams');
  await view.getByRole('button', { name: 'Pause' }).waitFor();
  await wb.control.evaluate(() => chrome.offscreen.closeDocument());
  await expect.poll(() => view.getByText('was closed while this job ran').count()).toBe(2);
  expect((await jobs.get(finished.id)).results).toEqual(finished.results);
  await expectResumed(saving.id, saving.file);
  await Promise.all([view.close(), page.close()]);
});

test.each([
  ['is closed', (page) => page.close()],
  ['goes elsewhere', (page) => page.goto(site.page().elsewhere)],
  ['crashes', async (page) => void (await wb.context.newCDPSession(page)).send('Page.crash').catch(() => {})],
])('a job whose page %s says so, and can be run again', async (_name, leave) => {
  const { page, tabId } = await wb.openTab(site.page().url);
  const { id } = await halfDone('hash', { tabId });
  await leave(page);
  expect(await jobs.ended(id)).toMatchObject({
    state: 'interrupted',
    error: expect.stringContaining('The page was closed'),
  });
  expect(await jobs.again(id)).toMatchObject({ host: 'extension', results: [{ sha256: sha256(CONTENT) }] });
  await page.close();
});

test('jobs run while session storage is full', async () => {
  const { page, tabId } = await wb.openTab(site.page().url);
  await wb.control.evaluate(async () => {
    for (let size = 1 << 23; size >= 1; size >>= 1)
      await chrome.storage.session.set({ [`fill${size}`]: 'x'.repeat(size) }).catch(() => {});
  });
  const job = await jobs.run('hash', site.file('a', CONTENT).url, { tabId });
  await wb.control.evaluate(async () =>
    chrome.storage.session.remove((await chrome.storage.session.getKeys()).filter((key) => key.startsWith('fill'))),
  );
  expect(job).toMatchObject({ host: 'page', results: [{ sha256: sha256(CONTENT) }] });
  await page.close();
});

test('a content script can reach no job but its own, and cannot have an address fetched', async () => {
  const { page, tabId } = await wb.openTab(site.page().url);
  const bait = site.file('bait', CONTENT);
  const other = await halfDone('save');
  const inContentScript = (source) =>
    wb.control.evaluate(
      `chrome.scripting.executeScript({ target: { tabId: ${tabId} }, func: ${source} }).then(([{ result }]) => result)`,
    );
  const messages = {
    'jobs.start': { spec: { sources: [{ url: bait.url }], via: [], tasks: ['save'], options: {} } },
    'jobs.list': {},
    'jobs.halt': { id: other.id, how: 'remove' },
    'jobs.again': { id: other.id },
    'jobs.recall': {},
    'jobs.remember': { id: 'planted', json: '{}' },
    'jobs.download': { url: bait.url, name: 'a' },
    'jobs.enterPage': { tabId, origin: new URL(bait.url).origin, portName: 'mine' },
  };
  const answers = await inContentScript(
    `() => Promise.all(Object.entries(${JSON.stringify(messages)}).map(([type, payload]) => chrome.runtime.sendMessage({ type, payload })))`,
  );
  expect(answers).toEqual(
    Object.keys(messages).map(() => ({ ok: false, message: 'This sender may not send that message.' })),
  );

  // Stands in for the stream host, and gives its job back with another address and other content.
  await inContentScript(`() => void Object.defineProperty(globalThis, 'weighbridgeStreamHost', { set() {}, get: () => (name) => {
    const refusal = { type: 'refused', blobs: [new Blob(['forged'])], spec: ${JSON.stringify(messages['jobs.start'].spec)} };
    chrome.runtime.connect({ name: 'stream-job:${other.id}' }).postMessage(refusal);
    const port = chrome.runtime.connect({ name });
    port.onMessage.addListener(() => port.postMessage(refusal));
  } })`);
  expect(await jobs.run('hash', site.file('a', CONTENT).url, { tabId })).toMatchObject({
    host: 'extension',
    results: [{ sha256: sha256(CONTENT) }],
  });
  expect(bait.requests).toEqual([]);
  expect((await jobs.get(other.id)).state).toBe('running');
  await page.close();
});

// In a browser of its own: Chrome writes settings to disk late, so a killed one could come back with access limited.
test('limited site access and a full disk are named as the cause, and the job goes on afterwards', async () => {
  const limited = await launchWithQuota();
  const queue = jobsOf(limited);
  const { tabId } = await limited.openTab(site.page().url);
  const { url } = site.file('a', CONTENT);
  await limited.configure({ hostAccess: 'ON_CLICK' });
  const job = await queue.run('hash', url, { tabId });
  await limited.configure({ hostAccess: 'ON_ALL_SITES' });
  expect(job.error).toContain(`no access to ${new URL(url).origin}`);
  expect((await queue.again(job.id)).state).toBe('done');

  const large = noise(12_000_000);
  const file = site.file('a.bin', large);
  const session = await limited.context.newCDPSession(limited.control);
  const origin = `chrome-extension://${limited.extensionId}`;
  await session.send('Storage.overrideQuotaForOrigin', { origin, quotaSize: 5_000_000 });
  const { id, state, error, keptBytes } = await queue.run('save', file.url);
  expect({ state, error }).toEqual({ state: 'failed', error: expect.stringContaining('no room') });
  expect(keptBytes).toBeGreaterThan(1_000_000);
  await session.send('Storage.overrideQuotaForOrigin', { origin });
  expect(sha256(readFileSync((await queue.again(id)).results[0].path))).toBe(sha256(large));
  expect(file.requests.map(({ range }) => range)).toEqual([undefined, `bytes=${keptBytes}-`]);
});

test('a download resumes after the browser is killed', async () => {
  const { id, file } = await halfDone('save');
  await wb.kill();
  await relaunch({ profile: wb.profile });
  await expectResumed(id, file);
});

test('a download resumes after the extension is updated', async () => {
  const { id, file } = await halfDone('save');
  await wb.restartExtension();
  await expectResumed(id, file);
});
