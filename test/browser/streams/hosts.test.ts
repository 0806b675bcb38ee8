import { beforeAll, expect, test } from 'vitest';
import { DEMO_IV, DEMO_KEY, encrypt } from '../../../src/cli/demo/payload-data';
import { noise } from '../../support/lab';
import { sha256 } from '../../support/streams';
import { until } from '../../support/until';
import { jobs, site, startLab, wb } from './lab';

const CONTENT = noise(200_000);
const CORS = { 'access-control-allow-origin': '*' };

startLab({ args: ['--host-resolver-rules=MAP plain.test 127.0.0.1'] });

let tabId;
beforeAll(async () => {
  ({ tabId } = await wb.openTab(site.page({ 'set-cookie': 'session=1; Path=/; SameSite=Strict' }).url));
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
