// Records what Chrome tells the extension about the lab's pages, so that unit tests can replay it with no browser.
import { mkdirSync, writeFileSync } from 'node:fs';
import { isNetworkEvent } from '../../src/core/counting/protocol-events';
import { cases } from './cases';
import { hardCases, hiddenCases } from './hard-cases';
import { serve } from './lab';
import { TRUST_FLAG } from './tls';
import { earlyHintCases, oldNotModified, unaskedCases } from './unasked-cases';
import { launchUnattached } from './unattached';
import { until } from './until';

const FOLDER = 'test/fixtures/events';
const pick = (...names) => names.map((name) => [name, { ...cases, ...hardCases, ...hiddenCases }[name]]);

/** Each is `[name, files, options]`. Workers' requests name no tab, and finding theirs is not the work of `core`. */
const RECORDED = [
  ...pick('redirects', 'cache-hit', 'not-modified', 'aborted', 'cross-site-frame', 'one-address-many-sizes'),
  ...pick('document-redirects', 'refused-by-cors', 'blocked-as-opaque'),
  ...Object.entries(unaskedCases),
  ...Object.entries(earlyHintCases).map(([name, files]) => [name, files, { http2: true }]),
  ['early-hints-warm', earlyHintCases['early-hints'], { http2: true, warm: true }],
  ['old-304', oldNotModified, { warm: true }],
];

/** Fields that nothing reads. */
const LEFT_OUT = new Set([
  ...['securityDetails', 'securityState', 'remoteIPAddress', 'remotePort', 'connectionId', 'connectionReused', 'ip'],
  ...['alternateProtocolUsage', 'charset', 'mimeType', 'blockedCookies', 'exemptedCookies', 'resourceIPAddressSpace'],
  ...['cookiePartitionKey', 'cookiePartitionKeyOpaque', 'initialPriority', 'referrerPolicy', 'mixedContentType'],
  ...['isSameSite', 'hasUserGesture', 'renderBlockingBehavior', 'processId', 'parentFrameId', 'tabId'],
  ...['transitionType', 'transitionQualifiers', 'functionName', 'scriptId', 'columnNumber'],
]);

function compact(key, value) {
  if (LEFT_OUT.has(key)) return undefined;
  if (key === 'request') return { ...value, headers: undefined };
  if (key === 'timing') return { requestTime: value.requestTime, receiveHeadersEnd: value.receiveHeadersEnd };
  return key === 'frame' && value.loaderId ? { id: value.id, loaderId: value.loaderId } : value;
}

/** Runs in an extension page, which is sent the same events as the service worker. */
function tapEvents() {
  globalThis.tapped = [];
  const tap = (name, details) => void globalThis.tapped.push([Date.now(), name, details]);
  const filter = { urls: ['http://*/*', 'https://*/*', 'ws://*/*', 'wss://*/*'] };
  for (const name of ['onResponseStarted', 'onBeforeRedirect', 'onCompleted', 'onErrorOccurred']) {
    const extra = /Started|Redirect/.test(name) ? [['responseHeaders']] : [];
    chrome.webRequest[name].addListener((details) => tap(`webRequest.${name}`, details), filter, ...extra);
  }
  for (const name of ['onBeforeNavigate', 'onCommitted', 'onErrorOccurred']) {
    chrome.webNavigation[name].addListener((details) => tap(`webNavigation.${name}`, details));
  }
  chrome.runtime.onMessage.addListener(({ type, payload }, { tab, url, frameId, documentId, documentLifecycle }) => {
    const frame = { url, frameId, documentId, documentLifecycle };
    if (type === 'weight.timings') tap('timings', { ...payload, frame, tabId: tab.id });
  });
  chrome.debugger.onEvent.addListener((source, method, params) => tap(method, { ...source, params }));
}

const isRead = (name) =>
  /^(web|timings|Page\.frameNavigated|Target\.attachedToTarget)/.test(name) || isNetworkEvent({ method: name });

/** Answers with the events of one visit, and the bytes that the server sent for it. */
async function record(wb, mode, files, { http2 = false, warm = false } = {}) {
  const site = await serve(files, { http2 });
  const { id: tabId } = await wb.evaluate(() => chrome.tabs.create({ url: 'about:blank' }));
  const untilBlank = () =>
    until(async () => {
      const { status, url, pendingUrl } = await wb.evaluate((id) => chrome.tabs.get(id), tabId);
      return status === 'complete' && !pendingUrl && !url?.startsWith('http');
    });
  await untilBlank();
  if (warm) {
    await wb.send(`weight.${mode}`, { tabId, url: site.url });
    await wb.evaluate((id) => chrome.tabs.update(id, { url: 'about:blank' }), tabId);
    await untilBlank();
  }
  const sentBefore = site.bytesSent();
  await wb.evaluate(() => void globalThis.tapped.splice(0));
  await wb.send(`weight.${mode}`, { tabId, url: site.url, warm });
  const tapped = await wb.evaluate(() => globalThis.tapped);
  const sent = site.bytesSent() - sentBefore;
  await wb.evaluate((id) => chrome.tabs.remove(id), tabId);
  site.close();
  return { sent, warm, events: tapped.filter(([, name, details]) => details.tabId === tabId && isRead(name)) };
}

// Each page and mode gets a file: a line about the visit, then a line for each event.
const names = process.argv.slice(2);
process.env.WEIGHBRIDGE_CHROME_FLAGS = TRUST_FLAG;
mkdirSync(FOLDER, { recursive: true });
const wb = await launchUnattached();
try {
  await wb.evaluate(tapEvents);
  for (const [name, files, options] of RECORDED.filter(([name]) => names.length === 0 || names.includes(name))) {
    for (const mode of ['exact', 'live']) {
      const { events, ...visit } = await record(wb, mode, files, options);
      const lines = [visit, ...events].map((line) => `${JSON.stringify(line, compact)}\n`);
      writeFileSync(`${FOLDER}/${name}.${mode}.jsonl`, lines.join(''));
    }
  }
} finally {
  await wb.close();
}
