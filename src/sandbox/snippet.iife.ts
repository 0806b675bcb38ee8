// Starts one snippet in a worker. This page has no origin, so neither it nor the worker has any privilege.
addEventListener('message', ({ source, data, ports: [port] }: MessageEvent<string>) => {
  if (source !== parent || !port) return;
  const worker = new Worker(URL.createObjectURL(new Blob([data], { type: 'text/javascript' })));
  worker.postMessage(null, [port]);
  worker.onerror = ({ message }) => parent.postMessage(message || 'The worker did not start.', '*');
});
