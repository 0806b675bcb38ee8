import { launchUnattached } from '../support/unattached';

async function loadAndSum(url) {
  let contentLength = 0;
  const add = ({ responseHeaders }) => {
    contentLength += Number(responseHeaders.find(({ name }) => /^content-length$/i.test(name))?.value ?? 0);
  };
  const { onResponseStarted } = chrome.webRequest;
  const { id: tabId } = await chrome.tabs.create({ url: 'about:blank' });
  onResponseStarted.addListener(add, { urls: ['<all_urls>'], tabId }, ['responseHeaders']);
  await chrome.tabs.update(tabId, { url });
  for (let before = -1; before !== contentLength; ) {
    before = contentLength;
    await new Promise((resolve) => setTimeout(resolve, 700));
  }
  const func = () => performance.getEntries().reduce((sum, entry) => sum + (entry.transferSize ?? 0), 0);
  const frames = await chrome.scripting.executeScript({ target: { tabId, allFrames: true }, func });
  onResponseStarted.removeListener(add);
  await chrome.tabs.remove(tabId);
  return { contentLength, resourceTiming: frames.reduce((sum, { result }) => sum + result, 0) };
}

/** The usual ways to weigh a page: Content-Length from `webRequest`, and Resource Timing from every frame. */
export async function simpleMethods(urls) {
  const wb = await launchUnattached();
  try {
    const sums = [];
    for (const url of urls) sums.push(await wb.evaluate(loadAndSum, url));
    return sums;
  } finally {
    await wb.close();
  }
}
