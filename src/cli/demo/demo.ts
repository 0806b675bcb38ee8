import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { frontPage } from './front-page';
import { payloads } from './payloads';
import type { DemoPart } from './route';
import { trailsApp } from './trails-app';

const PARTS: DemoPart[] = [frontPage, trailsApp, payloads];

/** Serves the demo site on a free loopback port. `localhost` is its first party and `127.0.0.1` its third. */
export async function serveDemo(): Promise<{ url: string; close(): void }> {
  const routes = new Map(PARTS.flatMap((part) => Object.entries(part.routes)));
  const upgrades = new Map(PARTS.flatMap((part) => Object.entries(part.upgrades ?? {})));
  const pathOf = (url = '/'): string => url.split('?')[0] ?? '/';
  const server = createServer((request, response) => {
    const route = routes.get(pathOf(request.url));
    if (route) route(request, response);
    else response.writeHead(404, { 'content-type': 'text/plain' }).end('Not found');
  }).on('upgrade', (request, socket, head) => {
    const upgrade = upgrades.get(pathOf(request.url));
    if (upgrade) upgrade(request, socket, head);
    else socket.destroy();
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  return {
    url: `http://localhost:${(server.address() as AddressInfo).port}/`,
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
}
