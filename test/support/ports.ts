import { once } from 'node:events';
import { connect, createServer } from 'node:net';

const used = new Set();

/**
 * Listens on a loopback port that this process has not had before, and answers with it. The system hands out a closed
 * port again, and a shared browser would still have that origin's cache and service worker.
 */
export async function listenOnNewPort(server) {
  for (;;) {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const { port } = server.address();
    if (!used.has(port)) {
      used.add(port);
      return port;
    }
    await once(server.close(), 'close');
  }
}

/** An address that refuses connections. Its port is one end of a connection, so no other test's server can get it. */
export async function refusingAddress() {
  const server = createServer((socket) => socket.on('error', () => {}));
  const socket = connect({ host: '127.0.0.1', port: await listenOnNewPort(server) });
  await once(socket, 'connect');
  return {
    url: `http://127.0.0.1:${socket.localPort}/`,
    close() {
      socket.destroy();
      server.close();
    },
  };
}

/** For a program that must be told its port. It lies below those that the system hands out, so it stays free. */
export async function freeFixedPort() {
  for (let port = 21_000 + (process.pid % 5000); ; port++) {
    const server = createServer().listen(port, 'localhost');
    const failure = await once(server, 'listening').then(
      () => null,
      (error) => error,
    );
    if (!failure) return once(server.close(), 'close').then(() => port);
    if (failure.code !== 'EADDRINUSE') throw failure;
  }
}
