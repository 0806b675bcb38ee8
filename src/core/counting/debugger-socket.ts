import type { Protocol } from 'devtools-protocol';
import type { DebuggerRecord, Exchange } from './observations';
import { headerList, type NetworkEvent, type Target } from './protocol-events';
import { atLeast, headerTextBytes, known, sizeOfUnanswered } from './wire';

const TEXT_FRAME = 1;
const SMALLEST_FRAME = 2;

function payloadBytes({ opcode, payloadData }: Protocol.Network.WebSocketFrame): number {
  if (opcode === TEXT_FRAME) return new TextEncoder().encode(payloadData).length;
  const padding = payloadData.endsWith('==') ? 2 : Number(payloadData.endsWith('='));
  return (payloadData.length / 4) * 3 - padding;
}

const frameBytes = (payload: number): number => payload + (payload < 126 ? 2 : payload < 65_536 ? 4 : 10);

/** Follows one WebSocket through the debugger's events. */
export class DebuggerSocket {
  #handshake = 0;
  #frames = 0;
  #decoded = 0;
  /** The debugger shows messages after permessage-deflate has been undone. */
  #compressed = false;
  answered = false;

  constructor(
    readonly key: string,
    readonly exchange: Exchange,
  ) {}

  handle({ method, params }: NetworkEvent, _target: Target, now: number): void {
    const { exchange } = this;
    if (method === 'Network.webSocketHandshakeResponseReceived') {
      const { response } = params;
      const headers = headerList(response.headers);
      this.#handshake = response.headersText?.length ?? headerTextBytes('', headers);
      this.#compressed = headers.some(({ name, value }) => /extensions$/i.test(name) && value?.includes('deflate'));
      Object.assign(exchange, { status: response.status, respondedAt: now });
    } else if (method === 'Network.webSocketFrameReceived') {
      const payload = payloadBytes(params.response);
      this.#decoded += payload;
      this.#frames += this.#compressed ? SMALLEST_FRAME : frameBytes(payload);
    } else if (method === 'Network.webSocketFrameError') {
      exchange.error = params.errorMessage || 'The WebSocket failed.';
    } else if (method === 'Network.webSocketClosed') {
      Object.assign(exchange, { state: exchange.error ? 'failed' : 'done', endedAt: now });
    } else return;
    this.answered = true;
  }

  snapshot(): DebuggerRecord {
    const bytes = this.#handshake + this.#frames;
    const rest = { headerBytes: this.#handshake, decodedBytes: this.#decoded };
    const counted = this.#compressed && this.#decoded > 0 ? atLeast(bytes, rest) : known(bytes, 'debugger', rest);
    const size = this.exchange.status === null ? sizeOfUnanswered(this.exchange) : counted;
    return { ...this.exchange, key: this.key, size, reachesWebRequest: true };
  }
}
