const frame = document.createElement('iframe');
frame.src = chrome.runtime.getURL('frame.html');
frame.addEventListener('load', () => {
  document.title = 'framed';
});
document.body.append(frame);
