import { once } from 'node:events';
import { WebSocket } from 'ws';

/**
 * Playwright's connection to a browser, with its request to watch the network held back. Watching costs each request
 * about as much again, and copies every body. So a page fires no `request` event, `goto` gives no response,
 * and a navigation that ends in a download seems never to end.
 */
export async function transportWithoutNetwork(port) {
  const { webSocketDebuggerUrl } = await (await fetch(`http://127.0.0.1:${port}/json/version`)).json();
  const socket = new WebSocket(webSocketDebuggerUrl, { perMessageDeflate: false, maxPayload: 0 });
  const transport = {
    send(message) {
      const { id, method, sessionId } = message;
      if (method === 'Network.enable') setImmediate(() => transport.onmessage?.({ id, sessionId, result: {} }));
      else socket.send(JSON.stringify(message));
    },
    close: () => socket.close(),
  };
  // Playwright needs the promises of one message to settle before the next one arrives.
  socket.on('message', (data) => setImmediate(() => transport.onmessage?.(JSON.parse(data))));
  socket.on('close', () => setImmediate(() => transport.onclose?.()));
  await once(socket, 'open');
  // A killed browser resets the connection, and `close` follows.
  socket.on('error', () => {});
  return transport;
}
