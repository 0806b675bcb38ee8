import type { Protocol } from 'devtools-protocol';
import { BODY_CHANNEL, type SentBody } from '../../bridge/inspection';
import { charsetOf, receivedBytes } from '../../core/body';
import type { Page } from '../../core/counting/page';
import { MAX_BODY_BYTES, MAX_PAGE_BYTES, skipped } from '../../core/inspect/limits';
import { type RecordedResponse, shownHeaders, type Work } from '../../core/inspect/responses';
import { logged } from '../../core/log';
import type { DebuggerSession, DebuggerTarget } from '../../core/protocol';
import { sleep } from '../../core/sleep';

/** Chrome holds text at up to two bytes a character, and forgets the oldest body when its buffer is full. */
const BUFFERS = { maxResourceBufferSize: 2 * MAX_BODY_BYTES, maxTotalBufferSize: MAX_PAGE_BYTES };
/** Bodies cross as text and in one piece, so only this much is asked for at a time. */
const MAX_BYTES_UNDER_WAY = 16_000_000;
/** How long the end of a recording waits for bodies that are still crossing. */
const LAST_BODIES_MS = 8000;

interface RedirectChain {
  /** The response of each hop. The last is the one with the body. */
  hops: RecordedResponse[];
  /** The id of the request for the document that asked. */
  loaderId: string;
  charset: string;
  length: number;
}

/** Takes each body from the debugger as soon as it is whole, since it goes with its frame or worker. */
export class ResponseRecorder {
  /** By the debugger's request id. */
  readonly #chains = new Map<string, RedirectChain>();
  readonly #waiting: (() => void)[] = [];
  readonly #reading = new Set<Promise<void>>();
  #heldBytes = 0;
  #bytesUnderWay = 0;

  /** A document that commits while `isInStep` joins the report of the one before it. */
  constructor(session: DebuggerSession, isInStep: () => boolean) {
    session.inEveryTarget(({ send }) => send('Network.enable', { ...BUFFERS, maxPostDataSize: 1 }));
    // A page's own process has no copy of a body that went into a blob or was never read. The network's process has.
    session.inEveryTarget(
      ({ send }) => send('Network.configureDurableMessages', BUFFERS).catch(logged('Asking Chrome to keep bodies')),
      ({ send }) => send('Network.configureDurableMessages', {}),
    );
    session.on('Network.requestWillBeSent', ({ requestId, loaderId, request, redirectResponse }) => {
      if (redirectResponse) this.#respond(requestId, redirectResponse);
      else if (/^https?:/.test(request.url))
        this.#chains.set(requestId, { hops: [], loaderId, charset: '', length: 0 });
    });
    session.on('Network.responseReceived', ({ requestId, response }) => this.#respond(requestId, response));
    session.on('Network.dataReceived', ({ requestId, dataLength }) => {
      const chain = this.#chains.get(requestId);
      if (chain) chain.length += dataLength;
    });
    session.on('Network.loadingFinished', ({ requestId }, target) => {
      const reading = this.#read(requestId, target).finally(() => this.#reading.delete(reading));
      this.#reading.add(reading);
    });
    session.on('Page.frameNavigated', ({ frame }) => {
      if (frame.id === session.page.id && !isInStep()) this.#keepFrom(frame.loaderId);
    });
  }

  /** Resolves when the last bodies have crossed. */
  async end(): Promise<void> {
    await Promise.race([Promise.all(this.#reading), sleep(LAST_BODIES_MS)]);
  }

  /** By the ids that their requests have in the page's report. */
  responsesOf({ ledger }: Page): Map<string, RecordedResponse> {
    const responses = new Map<string, RecordedResponse>();
    for (const { id, debuggerRecord } of ledger.entries.values()) {
      const [, requestId = '', hop] = /^\w+:(.*):(\d+)$/.exec(debuggerRecord?.key ?? '') ?? [];
      const response = this.#chains.get(requestId)?.hops[Number(hop) - 1];
      if (response) responses.set(String(id), response);
    }
    return responses;
  }

  /** Sends the store the bodies that it has been told to expect, and keeps none. */
  sendBodies(page: Page, work: readonly Work[]): void {
    const responses = this.responsesOf(page);
    this.#chains.clear();
    const channel = new BroadcastChannel(BODY_CHANNEL);
    for (const { row, body } of work) {
      const response = responses.get(row.id);
      if (body !== 'sent' || !response?.bytes) continue;
      channel.postMessage({ reportId: page.id, requestId: row.id, bytes: response.bytes } satisfies SentBody);
      response.bytes = undefined;
    }
    channel.close();
  }

  #respond(requestId: string, { status, headers, charset }: Protocol.Network.Response): void {
    const chain = this.#chains.get(requestId);
    chain?.hops.push({ status, headers: shownHeaders(Object.entries(headers)) });
    if (chain) chain.charset = charset;
  }

  /** Forgets the pages before this document, whose request has the id of its loader. */
  #keepFrom(loaderId: string): void {
    for (const [requestId, { hops }] of this.#chains) {
      if (requestId === loaderId) break;
      this.#heldBytes -= hops.at(-1)?.bytes?.length ?? 0;
      this.#chains.delete(requestId);
    }
  }

  async #read(requestId: string, { send }: DebuggerTarget): Promise<void> {
    const chain = this.#chains.get(requestId);
    const response = chain?.hops.at(-1);
    if (!chain || !response || response.bytes) return;
    const { length, loaderId } = chain;
    while (this.#bytesUnderWay > 0 && this.#bytesUnderWay + length > MAX_BYTES_UNDER_WAY) {
      await new Promise<void>((resolve) => this.#waiting.push(resolve));
    }
    const refusal = (bytes: number): RecordedResponse['skipped'] => {
      if (bytes > MAX_BODY_BYTES) return skipped('too-large');
      return this.#heldBytes + bytes > MAX_PAGE_BYTES ? skipped('memory-full') : undefined;
    };
    this.#bytesUnderWay += length;
    try {
      response.skipped = refusal(length);
      if (response.skipped) return;
      const { body, base64Encoded } = await send('Network.getResponseBody', { requestId });
      const bytes = base64Encoded
        ? Uint8Array.fromBase64(body)
        : receivedBytes(body, length, [chain.charset, this.#chains.get(loaderId)?.charset ?? '']);
      if (requestId === loaderId) chain.charset ||= charsetOf(bytes);
      response.skipped = refusal(bytes.length);
      if (response.skipped || bytes.length === 0 || !this.#chains.has(requestId)) return;
      response.bytes = bytes;
      this.#heldBytes += bytes.length;
    } catch (error) {
      // It is listed as a body that Chrome did not keep.
      logged('Reading a body')(error);
    } finally {
      this.#bytesUnderWay -= length;
      for (const resume of this.#waiting.splice(0)) resume();
    }
  }
}
