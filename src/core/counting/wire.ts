/** What HTTP's own rules say about the size of a response. */

import type { Header } from '../report/headers';
import { declaredLength, isChunked } from '../report/headers';
import type { CacheState, SizeSource } from '../report/report';
import type { Exchange, SourceSize } from './observations';

/** Chrome reads this much of a redirect's body to keep the connection, and hangs up on more. */
const DRAINED_BYTES = 16_384;
const USUAL_REDIRECT_BODY = 1000;
const H2_FRAME_HEADER = 9;

/** Errors after which no response can have arrived. After any other, Chrome may have read one and withheld it. */
const NO_RESPONSE =
  /ABORTED|BLOCKED_BY_(CLIENT|ADMINISTRATOR|CSP)|NAME_|CONNECTION_(REFUSED|TIMED_OUT|FAILED)|ADDRESS_|DISCONNECTED|CERT_|SSL_|UNSAFE_|INSUFFICIENT_RESOURCES|EMPTY_RESPONSE|^blocked:(csp|mixed-content|inspector)/;

export const NETWORK_URL = /^(http|ws)s?:/;

/** An address as it may be stored: no fragment, which is never sent, and no user name or password. */
export const storedUrl = (url: string): string => url.replace(/#.*/s, '').replace(/^(\w+:\/\/)[^/?]*@/, '$1');

export const headerTextBytes = (statusLine: string, headers: readonly Header[]): number =>
  headers.reduce((sum, { name, value = '' }) => sum + name.length + value.length + 4, statusLine.length + 4);

/** HTTP/2 and HTTP/3 can send a header that they have sent before in one byte. */
export const packedHeaderMinimum = (headers: readonly Header[]): number => H2_FRAME_HEADER + 1 + headers.length;

/** The body's size with the least framing that its transfer encoding allows. */
export const framedBytes = (exchange: Exchange, body: number): number =>
  body + (isChunked(exchange) ? (body ? body.toString(16).length + 4 : 0) + 5 : 0);

export const hasNoBody = ({ method, status }: Exchange): boolean =>
  method === 'HEAD' || status === 204 || status === 205 || status === 304;

export const known = (bytes: number, sizeSource: SizeSource, rest: Partial<SourceSize> = {}): SourceSize => ({
  transferBytes: bytes,
  minimumBytes: bytes,
  headerBytes: null,
  decodedBytes: null,
  sizeSource,
  cache: 'network',
  slackBytes: 0,
  evidence: sizeSource === 'debugger' ? 'counted' : 'derived',
  ...rest,
});

export const atLeast = (bytes: number, rest: Partial<SourceSize> = {}): SourceSize =>
  known(bytes, 'unknown', { evidence: bytes > 0 ? 'traffic' : 'none', ...rest, transferBytes: null, slackBytes: 0 });

export const free = (cache: CacheState, decodedBytes: number | null): SourceSize =>
  known(0, 'cache', { cache, headerBytes: 0, decodedBytes, evidence: 'no-transfer' });

export const sizeOfUnanswered = ({ error }: Exchange): SourceSize =>
  NO_RESPONSE.test(error ?? '')
    ? { ...free('network', 0), sizeSource: 'no-response' }
    : atLeast(0, { evidence: error ? 'traffic' : 'none' });

/** No source counts the body of a redirect, which the browser throws away. */
export function sizeOfRedirect(exchange: Exchange, headerBytes: number, source: SizeSource, slack = 0): SourceSize {
  const length = hasNoBody(exchange) ? 0 : declaredLength(exchange);
  const rest = { headerBytes, decodedBytes: 0, slackBytes: slack };
  if (length !== null) {
    return length > DRAINED_BYTES ? atLeast(headerBytes, rest) : known(headerBytes + length, source, rest);
  }
  const slackBytes = slack + ('content-type' in exchange.headers ? USUAL_REDIRECT_BODY : 0);
  return known(headerBytes + framedBytes(exchange, 0), source, { ...rest, slackBytes });
}
