// The events that live mode listens to, with nothing done about them.
const { webRequest, webNavigation } = chrome;
const filter = { urls: ['<all_urls>'] };
const ignore = () => {};
for (const event of [webRequest.onResponseStarted, webRequest.onBeforeRedirect]) {
  event.addListener(ignore, filter, ['responseHeaders']);
}
for (const event of [webRequest.onCompleted, webRequest.onErrorOccurred]) event.addListener(ignore, filter);
for (const name of ['onBeforeNavigate', 'onCommitted', 'onErrorOccurred']) webNavigation[name].addListener(ignore);
