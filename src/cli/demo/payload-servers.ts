import { createHash, randomUUID } from 'node:crypto';
import { Readable, type Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { reading } from './payload-data';
import type { DemoPart, Route } from './route';

const PIECE_BYTES = 200_000;
const FEED_MS = 100;

/** A file that can be resumed. `pauseMs` slows it down, so that there is time to try that. */
export function download(type: string, make: () => Buffer | string | Promise<Buffer>, pauseMs = 0): Route {
  let made: Promise<Buffer> | undefined;
  async function* pieces(body: Buffer): AsyncGenerator<Buffer> {
    for (let at = 0; at < body.length; at += PIECE_BYTES) {
      yield body.subarray(at, at + PIECE_BYTES);
      if (pauseMs) await sleep(pauseMs);
    }
  }
  return async (request, response) => {
    made ??= Promise.resolve(make()).then((body) => Buffer.from(body));
    const body = await made;
    const asked = Number(/^bytes=(\d+)-$/.exec(request.headers.range ?? '')?.[1] ?? 0);
    const start = asked < body.length ? asked : 0;
    const range = start > 0 && { 'content-range': `bytes ${start}-${body.length - 1}/${body.length}` };
    const headers = { 'content-type': type, 'content-length': body.length - start, etag: '"demo"', ...range };
    // A client that stops reading is what the demo is for.
    await pipeline(Readable.from(pieces(body.subarray(start))), response.writeHead(range ? 206 : 200, headers)).catch(
      () => {},
    );
  };
}

function feed(to: Writable, message: (json: string, id: number) => Buffer | string): void {
  let id = 0;
  const timer = setInterval(() => to.write(message(JSON.stringify(reading(++id)), id)), FEED_MS);
  to.on('close', () => clearInterval(timer)).on('error', () => {});
}

export const eventStream: Route = (_request, response) =>
  feed(
    response.writeHead(200, { 'content-type': 'text/event-stream' }),
    (json, id) => `id: ${id}\nevent: reading\ndata: ${json}\n\n`,
  );

/** A WebSocket of short text messages, which drops its connection after `lifeMs` if that is given. */
export const socketFeed =
  (lifeMs?: number): NonNullable<DemoPart['upgrades']>[string] =>
  (request, socket) => {
    const key = `${request.headers['sec-websocket-key']}258EAFA5-E914-47DA-95CA-C5AB0DC85B11`;
    const accept = createHash('sha1').update(key).digest('base64');
    socket.write(
      `HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Accept: ${accept}\r\n\r\n`,
    );
    feed(socket, (json) => Buffer.from([0x81, Buffer.byteLength(json), ...Buffer.from(json)]));
    // All that a reader ever sends is its closing frame.
    const drop = (): void => void socket.destroy();
    socket.on('data', drop).on('end', drop);
    if (lifeMs) setTimeout(drop, lifeMs).unref();
  };

/** A tus endpoint that counts what it is sent, and keeps none of it. */
export function tusSink(): Route {
  const offsets = new Map<string, number>();
  return (request, response) => {
    const id = request.url?.split('?')[1] ?? '';
    if (request.method === 'POST') {
      const created = randomUUID();
      offsets.set(created, 0);
      response.writeHead(201, { location: `?${created}` }).end();
    } else if (offsets.has(id)) {
      request.on('data', (chunk: Buffer) => offsets.set(id, (offsets.get(id) ?? 0) + chunk.length));
      request.on('end', () => response.writeHead(204, { 'upload-offset': offsets.get(id) }).end());
    } else {
      response.writeHead(404).end();
    }
  };
}
