/** The debugger's events that tell of traffic, with the protocol's own types. */
import type { ProtocolEvent } from '../protocol';
import type { Header } from '../report/headers';
import type { RequestContext } from '../report/report';

const NETWORK_METHODS = [
  'Network.requestWillBeSent',
  'Network.requestServedFromCache',
  'Network.responseReceivedEarlyHints',
  'Network.responseReceivedExtraInfo',
  'Network.responseReceived',
  'Network.dataReceived',
  'Network.loadingFinished',
  'Network.loadingFailed',
  'Network.webSocketCreated',
  'Network.webSocketHandshakeResponseReceived',
  'Network.webSocketFrameReceived',
  'Network.webSocketFrameError',
  'Network.webSocketClosed',
] as const;

export type NetworkEvent = ProtocolEvent<(typeof NETWORK_METHODS)[number]>;

export const isNetworkEvent = (event: ProtocolEvent): event is NetworkEvent =>
  (NETWORK_METHODS as readonly string[]).includes(event.method);

/** The page, frame or worker whose debugger session sent an event. */
export interface Target {
  id: string;
  context: RequestContext;
  url: string;
}

export const headerList = (headers: Record<string, string>): Header[] =>
  Object.entries(headers).map(([name, value]) => ({ name, value: value.replaceAll('\n', ', ') }));
