/** The parts of the DevTools protocol's Network events that are used. */
import type { Header } from '../headers';
import type { RequestContext } from '../report';

export interface ProtocolResponse {
  status: number;
  headers: Record<string, string>;
  headersText?: string;
  protocol?: string;
  /** The first in seconds on the monotonic clock, the second in milliseconds after it. */
  timing?: { requestTime: number; receiveHeadersEnd: number };
  encodedDataLength?: number;
  fromDiskCache?: boolean;
  fromPrefetchCache?: boolean;
  fromServiceWorker?: boolean;
  fromEarlyHints?: boolean;
  /** Of a WebSocket frame. */
  opcode?: number;
  payloadData?: string;
}

/** Every event has the id; which other fields it has depends on its method. */
export interface NetworkEvent {
  requestId: string;
  /** Seconds on a monotonic clock, and since the epoch. */
  timestamp?: number;
  wallTime?: number;
  loaderId?: string;
  frameId?: string;
  documentURL?: string;
  type?: string;
  url?: string;
  request?: { url: string; urlFragment?: string; method: string };
  redirectResponse?: ProtocolResponse;
  response?: ProtocolResponse;
  /** Whether the network service has a record of the response, or of the redirect, crossing the wire. */
  hasExtraInfo?: boolean;
  redirectHasExtraInfo?: boolean;
  statusCode?: number;
  headers?: Record<string, string>;
  headersText?: string;
  dataLength?: number;
  encodedDataLength?: number;
  errorText?: string;
  errorMessage?: string;
  blockedReason?: string;
}

/** The page, frame or worker whose debugger session sent an event. */
export interface Target {
  id: string;
  context: RequestContext;
  url: string;
}

export const headerList = (headers: Record<string, string>): Header[] =>
  Object.entries(headers).map(([name, value]) => ({ name, value: value.replaceAll('\n', ', ') }));
