/**
 * Declines the password prompts that a tab's images, scripts and frames raise, until the returned function is called.
 * A prompt that nobody answers holds back the page's load event for ever. The request then gets its 401.
 */
export function declinePasswordPrompts(tabId: number): () => void {
  const { onAuthRequired } = chrome.webRequest;
  const decline = ({ type, isProxy }: { type: string; isProxy: boolean }): chrome.webRequest.BlockingResponse => ({
    cancel: type !== 'main_frame' && !isProxy,
  });
  onAuthRequired.addListener(decline, { urls: ['<all_urls>'], tabId }, ['blocking']);
  return () => onAuthRequired.removeListener(decline);
}
