import { send } from '../bridge/send';
import { keptHeaders } from '../core/weight/headers';
import { noticeOf } from '../core/weight/recording/notices';
import { phaseOf, Settling } from '../core/weight/recording/settling';
import type { WebRequest } from '../core/weight/recording/web-request';
import type { Report, Visit } from '../core/weight/report';
import { loadInTab } from './open-tab';

const POLL_MS = 50;
const EVERYTHING = { urls: ['<all_urls>'] };

/** Tells `settling` of all traffic, which is one page's since the command loads one at a time. */
function watchTraffic(tabId: number, settling: Settling): () => void {
  const { webRequest, webNavigation } = chrome;
  const onRequest = ({ requestId, statusCode, responseHeaders = [] }: WebRequest): undefined => {
    const phase = phaseOf({ state: 'open', status: statusCode ?? null, headers: keptHeaders(responseHeaders) });
    settling.activity(requestId, phase, Date.now());
  };
  const onEnd = ({ requestId }: WebRequest): void => settling.activity(requestId, 'ended', Date.now());
  const inTop = (act: () => void) => (details: { tabId: number; frameId: number }) => {
    if (details.tabId === tabId && details.frameId === 0) act();
  };
  const onLeave = inTop(() => settling.navigating());
  const onLoad = inTop(() => settling.loaded(Date.now()));
  webRequest.onBeforeRequest.addListener(onRequest, EVERYTHING);
  webRequest.onResponseStarted.addListener(onRequest, EVERYTHING, ['responseHeaders']);
  webRequest.onCompleted.addListener(onEnd, EVERYTHING);
  webRequest.onErrorOccurred.addListener(onEnd, EVERYTHING);
  webNavigation.onCommitted.addListener(onLeave);
  webNavigation.onCompleted.addListener(onLoad);
  webNavigation.onErrorOccurred.addListener(onLoad);
  return () => {
    for (const event of [webRequest.onBeforeRequest, webRequest.onResponseStarted]) event.removeListener(onRequest);
    for (const event of [webRequest.onCompleted, webRequest.onErrorOccurred]) event.removeListener(onEnd);
    webNavigation.onCommitted.removeListener(onLeave);
    for (const event of [webNavigation.onCompleted, webNavigation.onErrorOccurred]) event.removeListener(onLoad);
  };
}

/** Loads a page, waits until it settles, and reads what live mode made of it. */
export async function weighLive(tabId: number, url: string, visit: Visit, timeoutMs: number): Promise<Report> {
  // The answer comes once the recorder is ready, which just after installation it may not be.
  await send('weight.summary', { tabId });
  const deadline = Date.now() + timeoutMs;
  const settling = new Settling();
  const stopWatching = watchTraffic(tabId, settling);
  try {
    await loadInTab(tabId, url, timeoutMs);
    while (!settling.isSettled(Date.now()) && Date.now() < deadline) {
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    }
  } finally {
    stopWatching();
  }
  const settled = settling.isSettled(Date.now());
  const report = await send('weight.report', { tabId });
  if (!report) throw new Error('Nothing was recorded. Try again without --live.');
  if (settled) return { ...report, visit };
  return { ...report, visit, partial: true, notices: [...report.notices, noticeOf('unsettled')] };
}
