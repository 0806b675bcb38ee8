import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';

export type Route = (request: IncomingMessage, response: ServerResponse) => void;

/** One part of the demo site, by path. */
export interface DemoPart {
  routes: Record<string, Route>;
  upgrades?: Record<string, (request: IncomingMessage, socket: Duplex, head: Buffer) => void>;
}
