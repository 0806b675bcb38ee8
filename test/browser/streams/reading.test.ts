import { gzipSync } from 'node:zlib';
import { beforeAll, expect, test } from 'vitest';
import { DEMO_IV, DEMO_KEY, encrypt } from '../../../src/cli/demo/payload-data';
import { comment, noise } from '../../support/lab';
import { sha256 } from '../../support/streams';
import { until } from '../../support/until';
import { ENDLESS_FILTER, jobs, site, startLab, wb, whenSteady } from './lab';

const CONTENT = noise(200_000);
const CORS = { 'access-control-allow-origin': '*' };

startLab({ args: ['--host-resolver-rules=MAP plain.test 127.0.0.1'] });

let page;
let tabId;
beforeAll(async () => {
  ({ page, tabId } = await wb.openTab(site.page({ 'set-cookie': 'session=1; Path=/; SameSite=Strict' }).url));
});

async function hashedIn(url, tab = tabId) {
  const { host, results, error } = await jobs.run('hash', url, { tabId: tab });
  expect(error ?? results[0].sha256).toBe(sha256(CONTENT));
  return host;
}

test('the page runs what it can with its cookies, and the extension takes over for CORS', async () => {
  const own = site.file('a', CONTENT);
  expect(await hashedIn(own.url)).toBe('page');
  expect(own.requests.map(({ cookie }) => cookie)).toEqual(['session=1']);
  expect(await hashedIn(site.file('a', CONTENT, () => ({ headers: CORS })).elsewhere)).toBe('page');
  expect(await hashedIn(own.elsewhere)).toBe('extension');
  expect(await hashedIn(`data:;base64,${CONTENT.toString('base64')}`)).toBe('page');
});

test('under a strict CSP the extension hashes, with cookies, and is handed the page’s blob', async () => {
  const strict = await wb.openTab(site.page({ 'content-security-policy': "default-src 'none'" }).url);
  const file = site.file('a', CONTENT);
  expect(await hashedIn(file.url, strict.tabId)).toBe('extension');
  expect(file.requests.map(({ cookie }) => cookie)).toEqual(['session=1']);
  const blob = await strict.page.evaluate(() => URL.createObjectURL(new Blob(['a needle'])));
  expect(await jobs.run('find', blob, { tabId: strict.tabId, text: 'needle' })).toMatchObject({
    host: 'page',
    results: [{ offsets: [2] }],
  });
  expect(await jobs.run('save', blob, { tabId: strict.tabId })).toMatchObject({
    host: 'extension',
    results: [{ sha256: sha256('a needle') }],
  });
  await strict.page.close();
  expect((await jobs.run('hash', blob, { tabId })).error).toContain('revoked it or gone');
});

test('a page without WebCrypto leaves decryption to the extension', async () => {
  const plain = (url) => url.replace('localhost', 'plain.test');
  const insecure = await wb.openTab(plain(site.page().url));
  const { url } = site.file('a', encrypt('cbc', CONTENT));
  const options = { via: ['aes-cbc'], key: DEMO_KEY, iv: DEMO_IV };
  const results = [{ sha256: sha256(CONTENT) }];
  expect(await jobs.run('hash', url, { tabId, ...options })).toMatchObject({ host: 'page', results });
  expect(await jobs.run('hash', plain(url), { tabId: insecure.tabId, ...options })).toMatchObject({
    host: 'extension',
    results,
  });
  await insecure.page.close();
});

test.each(['live', 'exact'])('a task’s traffic does not count toward the page’s %s weight', async (mode) => {
  const own = await wb.openTab(site.page().url);
  const reloaded = mode === 'exact' && own.page.waitForEvent('load');
  const recording = reloaded && wb.send('weight.exact', { tabId: own.tabId, keepRecording: true });
  await reloaded;
  const file = site.file('payload', CONTENT);
  const redirect = (location) => site.route('payload', (_req, res) => res.writeHead(302, { location }).end()).url;
  for (const url of [file.url, file.elsewhere, redirect(file.url), redirect(file.elsewhere)]) {
    await hashedIn(url, own.tabId);
  }
  await jobs.run('save', file.url, { tabId: own.tabId });
  // The page's own request comes last, so everything before it has been recorded by the time that it shows.
  await own.page.evaluate((url) => fetch(url).then((response) => response.blob()), site.file('marker', CONTENT).url);
  const names = await until(async () => {
    const { requests } = await wb.send('weight.report', { tabId: own.tabId });
    return (
      requests.some(({ url, decodedBytes }) => url.endsWith('marker') && decodedBytes) &&
      requests.map(({ url }) => url.split('/').at(-1))
    );
  });
  expect(names).toEqual(['page', 'marker']);
  await wb.send('weight.stop', { tabId: own.tabId });
  await recording;
  await own.page.close();
});

test.each(['page', 'extension'])('first only and stop both close the connection in the %s', async (host) => {
  const stream = site.endless('a', Buffer.from('hay needle '.repeat(5000)));
  const where = host === 'page' ? { tabId } : {};
  expect(await jobs.run('find', stream.url, { ...where, text: 'needle', first: true })).toMatchObject({
    host,
    results: [{ offsets: [4] }],
  });
  await expect.poll(() => stream.open).toBe(0);

  const id = await jobs.start('find', stream.url, { ...where, text: 'needle' });
  await jobs.when(id, ({ progress }) => progress.bytesRead > 5_000_000);
  // A frozen page would never run this timer.
  await page.evaluate(() => new Promise((resolve) => setTimeout(resolve)));
  await jobs.halt(id, 'stop');
  expect((await jobs.get(id)).state).toBe('stopped');
  await expect.poll(() => stream.open).toBe(0);
});

test('a job in the page has its own responses marked no-store, and no others, until it is over', async () => {
  const rules = () => wb.control.evaluate(() => chrome.declarativeNetRequest.getSessionRules());
  const file = site.file('a', CONTENT, (turn) =>
    turn ? { headers: { 'cache-control': 'private' } } : { holdAt: 1000 },
  );
  const earlier = (await rules()).map(({ id }) => id);
  const id = await jobs.start('hash', file.url, { tabId });
  await jobs.when(id, ({ progress }) => progress.bytesRead > 0);
  const [rule] = (await rules()).filter((each) => !earlier.includes(each.id));
  const headerOf = (url) =>
    page.evaluate(async (address) => (await fetch(address, { cache: 'no-store' })).headers.get('cache-control'), url);
  expect(await headerOf(file.url + rule.condition.urlFilter.slice(0, -1))).toBe('no-store');
  expect(await headerOf(file.url)).toBe('private');
  await jobs.halt(id, 'stop');
  await expect.poll(rules).toEqual([]);
});

test('a slow task holds back the read that it shares', async () => {
  let sent = 0;
  const chunk = Buffer.from('{"a":1}\n'.repeat(8000));
  const stream = site.route('a.ndjson', (_req, res) => {
    const pump = () => {
      do sent += chunk.length;
      while (res.write(chunk));
    };
    res.on('drain', pump);
    pump();
  });
  const id = await jobs.start(['hash', 'records'], stream.url, { where: ENDLESS_FILTER, workers: '1' });
  await whenSteady(id, () => sent);
  expect((await jobs.get(id)).progress.bytesRead).toBeLessThan(2_000_000);
  // Chrome itself reads up to 64 MiB of a response ahead.
  expect(sent).toBeLessThan(100_000_000);
});

test('sources queue three at a time, each with its own progress and result', async () => {
  const files = [1, 2, 3, 4, 5].map((n) => site.file('a', noise(1000 * n), () => ({ holdAt: 100 * n })));
  const ids = await jobs.startAll(
    'hash',
    files.map(({ url }) => url),
    { tabId },
  );
  for (const n of [1, 2, 3]) {
    await jobs.when(ids[n - 1], ({ progress }) => progress.bytesRead === 100 * n && progress.totalBytes === 1000 * n);
  }
  expect(files.map(({ requests }) => requests.length)).toEqual([1, 1, 1, 0, 0]);
  await jobs.halt(ids[4], 'stop');
  for (const [i, file] of files.slice(0, 4).entries()) {
    await until(() => file.open);
    file.finish();
    expect((await jobs.ended(ids[i])).results[0].sha256).toBe(sha256(noise(1000 * (i + 1))));
  }
  expect(files[4].requests).toEqual([]);
});

test.concurrent('different known sizes answer at once, but a compressed length is not a size', async () => {
  const held = (size) => site.file('a', noise(size), () => ({ holdAt: 1 })).url;
  expect((await jobs.run('compare', [held(500), held(600)], { tabId })).results).toMatchObject([
    { equal: false, firstDifference: null },
  ]);
  const text = comment(100_000, 'same');
  const packed = site.file('a', gzipSync(text), () => ({ headers: { 'content-encoding': 'gzip', ...CORS } }));
  for (const url of [packed.url, packed.elsewhere]) {
    expect(await jobs.run('compare', [site.file('a', text).url, url], { tabId })).toMatchObject({
      host: 'page',
      results: [{ equal: true }],
    });
  }
});

test.concurrent('a connection that breaks gives an error, never a result', async () => {
  const file = site.file('a', CONTENT, () => ({ holdAt: 1000 }));
  const id = await jobs.start('hash', file.url, { tabId });
  await jobs.when(id, ({ progress }) => progress.bytesRead);
  file.drop();
  expect(await jobs.ended(id)).toMatchObject({
    state: 'failed',
    results: null,
    error: expect.stringContaining('broke'),
  });
});

test.concurrent('the browser’s gunzip reads several members, and fails on a cut or damaged one', async () => {
  const members = [gzipSync(CONTENT), gzipSync(''), gzipSync(Buffer.alloc(5_000_000)), gzipSync('end')];
  const whole = Buffer.concat(members);
  const unpack = async (content) => {
    const { error, results } = await jobs.run('hash', site.file('a.gz', content).url, { tabId, via: ['gunzip'] });
    return error ?? results[0].sha256;
  };
  expect(await unpack(whole)).toBe(sha256(Buffer.concat([CONTENT, Buffer.alloc(5_000_000), Buffer.from('end')])));
  expect(await unpack(whole.subarray(0, -3))).toMatch(/^gunzip: .*cut short/);
  const checksumAt = members[0].length - 8;
  expect(await unpack(whole.with(checksumAt, whole[checksumAt] ^ 1))).toMatch(/^gunzip: .*corrupt/);
  expect(await unpack(Buffer.from('plain text, not packed at all'))).toMatch(/^gunzip: /);
});

test.concurrent('a .gz file that the browser has unpacked is said to be so', async () => {
  const { url } = site.file('a.tar.gz', gzipSync(CONTENT), () => ({ headers: { 'content-encoding': 'gzip' } }));
  expect(await jobs.run('hash', url, { tabId })).toMatchObject({
    results: [{ sha256: sha256(CONTENT) }],
    notes: [expect.stringContaining('has unpacked')],
  });
});

// Last, because it restarts the extension.
test('a job of an incognito tab gets none of the profile’s cookies, and writes nothing to disk', async () => {
  await wb.restartExtension(() => wb.configure({ incognitoAccess: true }));
  const create = (url) => chrome.windows.create({ incognito: true, url });
  const [{ id }] = (await wb.control.evaluate(create, site.page().elsewhere)).tabs;
  await until(() => wb.control.evaluate(async (tab) => (await chrome.tabs.get(tab)).status === 'complete', id));
  const file = site.file('a', CONTENT);
  expect(await hashedIn(file.url, id)).toBe('extension');
  expect(file.requests.filter(({ cookie }) => cookie)).toEqual([]);
  expect((await jobs.run('save', file.url, { tabId: id })).error).toContain('not done for incognito tabs');
  expect(await jobs.filesOnDisk()).toEqual({});
});
