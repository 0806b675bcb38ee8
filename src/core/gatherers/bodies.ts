import type { Protocol } from 'devtools-protocol';
import { receivedBytes } from '../body';
import { MAX_BODY_BYTES, MAX_PAGE_BYTES, skipped } from '../inspect/limits';
import { type RecordedResponse, shownHeaders } from '../inspect/responses';
import type { DebuggerSession, DebuggerTarget } from '../protocol';
import { sleep } from '../sleep';
import type { Gatherer } from './define';

/** Chrome holds text at up to two bytes a character, and forgets the oldest body when its buffer is full. */
const BUFFERS = { maxResourceBufferSize: 2 * MAX_BODY_BYTES, maxTotalBufferSize: MAX_PAGE_BYTES };
/** Bodies cross as text and in one piece, so only this much is asked for at a time. */
const MAX_BYTES_UNDER_WAY = 16_000_000;
/** How long the end of a recording waits for bodies that are still crossing. */
const LAST_BODIES_MS = 8000;

interface RedirectChain {
  /** The response of each hop. The last is the one with the body. */
  hops: RecordedResponse[];
  charset: string;
  length: number;
}

/** Takes each body from the debugger as soon as it is whole, since it goes with its frame or worker. */
class BodyRecorder {
  readonly #chains = new Map<string, RedirectChain>();
  readonly #waiting: (() => void)[] = [];
  readonly #reading = new Set<Promise<void>>();
  #heldBytes = 0;
  #bytesUnderWay = 0;
  #pageCharset = '';

  constructor(session: DebuggerSession) {
    session.inEveryTarget(({ send }) => send('Network.enable', { ...BUFFERS, maxPostDataSize: 1 }));
    // A page's own process has no copy of a body that went into a blob or was never read. The network's process has.
    session.inEveryTarget(
      ({ send }) => send('Network.configureDurableMessages', BUFFERS).catch(() => {}),
      ({ send }) => send('Network.configureDurableMessages', {}),
    );
    session.on('Network.requestWillBeSent', ({ requestId, request, redirectResponse }) => {
      if (redirectResponse) this.#respond(requestId, redirectResponse);
      else if (/^https?:/.test(request.url)) this.#chains.set(requestId, { hops: [], charset: '', length: 0 });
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
    session.on('Page.frameNavigated', ({ frame }) => frame.id === session.page.id && this.#keepFrom(frame.loaderId));
  }

  /** The responses by the debugger's request id, hop by hop. */
  async end(): Promise<Map<string, RecordedResponse[]>> {
    await Promise.race([Promise.all(this.#reading), sleep(LAST_BODIES_MS)]);
    return new Map(Array.from(this.#chains, ([requestId, { hops }]) => [requestId, hops]));
  }

  #respond(requestId: string, { headers, charset }: Protocol.Network.Response): void {
    const chain = this.#chains.get(requestId);
    chain?.hops.push({ headers: shownHeaders(Object.entries(headers)) });
    if (chain) chain.charset = charset;
  }

  /** Forgets the pages before this document, whose request has the id of its loader. */
  #keepFrom(loaderId: string): void {
    this.#pageCharset = this.#chains.get(loaderId)?.charset ?? '';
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
    const { length, charset } = chain;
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
        : receivedBytes(body, length, [charset, this.#pageCharset]);
      response.skipped = refusal(bytes.length);
      if (response.skipped || bytes.length === 0 || !this.#chains.has(requestId)) return;
      response.bytes = bytes;
      this.#heldBytes += bytes.length;
    } catch {
      // A response with no body is listed as one that Chrome did not keep.
    } finally {
      this.#bytesUnderWay -= length;
      for (const resume of this.#waiting.splice(0)) resume();
    }
  }
}

/** Collects the bodies. The work on them goes on after the recording, and adds its fields as it goes. */
export const bodies: Gatherer<object, object, BodyRecorder> = {
  option: {
    label: 'Inspect',
    help: 'Break bundles down by package, and measure what each fix would save.',
    onInPopup: true,
  },
  adds: {},
  isIn: ({ inspection }) => inspection?.state === 'running' || inspection?.state === 'done',
  whenMissing: 'This needs the responses to be inspected.',
  start: (session) => new BodyRecorder(session),
  stop: async (_report, _page, recorder) => ({ responses: await recorder.end() }),
};
