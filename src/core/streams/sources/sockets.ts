import { type Bytes, concat, toHex, utf8 } from '../../bytes';
import { logged } from '../../log';
import { sleep } from '../../sleep';
import { formatDuration } from '../../units';
import type { Chunks } from '../chunks';
import type { Payload, Table, TaskContext } from '../define';
import { Rate } from '../progress';
import { parseJson } from '../records/json';
import { isRow, type Row } from '../records/row';
import { backOffMs } from '../retry';

type SocketMessage = string | ArrayBuffer | Uint8Array;

/** Unlike WebSocket, it has back pressure: under a flood the server waits, and nothing piles up or is dropped. */
declare class WebSocketStream {
  constructor(url: string, options: { signal: AbortSignal });
  opened: Promise<{ readable: ReadableStream<SocketMessage> }>;
  closed: Promise<{ closeCode: number }>;
  close(): void;
}

interface Feed {
  url: string;
  label: string;
  count: number;
  rate: Rate;
  state: 'Connecting' | 'Open' | 'Reconnecting' | 'Ended' | 'Refused';
  gaps: number;
  gapMs: number;
  lostAt: number | null;
}

const NORMAL_CLOSURE = 1000;
/** A connection that lasts this long has recovered, and the back-off starts again. */
const STABLE_MS = 5000;
const QUEUE_BYTES = 1 << 20;

/** Short, distinct names. They leave out a host that several share, and the query, which often holds a token. */
function labelsOf(addresses: string[]): string[] {
  const urls = addresses.map((address) => new URL(address));
  const oneHost = urls.length > 1 && urls.every(({ host }) => host === urls[0]?.host);
  const names = urls.map(({ host, pathname }) => (oneHost ? pathname : host + pathname));
  return names.map((name, i) => (names.indexOf(name) === names.lastIndexOf(name) ? name : `${name} #${i + 1}`));
}

const refusalOf = ({ label }: Feed): string =>
  `${label} refused the WebSocket. Check the address, and which origins it accepts.`;

function rowOf(message: SocketMessage): Row {
  if (typeof message !== 'string') return { data: toHex(new Uint8Array(message as ArrayBuffer)) };
  try {
    const value = parseJson(message);
    if (!isRow(value)) return { data: value };
    // A message's own `_source` must neither replace the label nor be lost.
    const { _source, ...rest } = value;
    return _source === undefined ? value : { ...rest, '_source 2': _source };
  } catch {
    // A message that is no JSON is kept as text.
    return { data: message };
  }
}

/** Several WebSockets as one NDJSON stream. Each record has `_source`, and the first after a gap has `_gapMs`. */
export class Sockets {
  readonly size = null;
  readonly #feeds: Feed[];
  #queue: Bytes[] = [];
  #queued = 0;
  #filled = Promise.withResolvers<void>();
  #drained = Promise.withResolvers<void>();

  constructor(
    urls: string[],
    private readonly context: TaskContext,
  ) {
    const labels = labelsOf(urls);
    this.#feeds = urls.map((url, i) => ({
      url,
      label: labels[i] ?? url,
      count: 0,
      rate: new Rate(),
      state: 'Connecting',
      gaps: 0,
      gapMs: 0,
      lostAt: null,
    }));
  }

  async open(): Promise<Payload> {
    const chunks = this.#merged();
    return { name: 'messages', mimeType: 'application/x-ndjson', charset: null, size: null, version: null, chunks };
  }

  table(): Table {
    const rows = this.#feeds.map(({ label, state, count, rate, gaps, gapMs, lostAt }) => {
      const missedMs = gapMs + (lostAt === null ? 0 : performance.now() - lostAt);
      const numbers = [count, Math.round(rate.perSecond(count))].map((number) => number.toLocaleString('en'));
      const shown = this.context.signal.aborted && state !== 'Refused' ? 'Closed' : state;
      return [label, shown, ...numbers, gaps ? `${gaps} (${formatDuration(missedMs)})` : '0'];
    });
    return { title: 'Sockets', columns: ['Source', 'State', 'Messages', 'Per second', 'Gaps'], rows };
  }

  async *#merged(): Chunks {
    let ended = false;
    const all = Promise.all(this.#feeds.map((feed) => this.#follow(feed)));
    const end = (): void => {
      ended = true;
      this.#filled.resolve();
    };
    all.then(end, end);
    while (!ended || this.#queued) {
      if (!this.#queued) await this.#filled.promise;
      const chunk = concat(this.#queue);
      [this.#queue, this.#queued] = [[], 0];
      this.#drained.resolve();
      [this.#filled, this.#drained] = [Promise.withResolvers(), Promise.withResolvers()];
      yield chunk;
    }
    await all;
    const refused = this.#feeds.find(({ state }) => state === 'Refused');
    if (refused) throw new Error(refusalOf(refused));
  }

  async #follow(feed: Feed): Promise<void> {
    const { signal, note } = this.context;
    for (let failures = 0; ; failures++) {
      const startedAt = performance.now();
      const code = await this.#listen(feed).catch(logged('Listening to a feed', null));
      signal.throwIfAborted();
      if (code === NORMAL_CLOSURE) break;
      if (feed.state === 'Connecting') {
        // The others are read to their end, and only then does the job fail.
        feed.state = 'Refused';
        if (this.#feeds.length > 1) note(refusalOf(feed));
        return;
      }
      if (feed.state === 'Open') {
        if (performance.now() - startedAt > STABLE_MS) failures = 0;
        feed.gaps++;
        feed.lostAt ??= performance.now();
        note(`${feed.label} was disconnected. What it sent in the gap is missing.`);
      }
      feed.state = 'Reconnecting';
      await sleep(backOffMs(failures), signal);
    }
    feed.state = 'Ended';
  }

  /** Reads one connection to its end, and answers with its close code. */
  async #listen(feed: Feed): Promise<number> {
    const { signal } = this.context;
    const socket = new WebSocketStream(feed.url, { signal });
    const close = (): void => socket.close();
    signal.addEventListener('abort', close);
    try {
      const { readable } = await socket.opened;
      let gap = feed.lostAt === null ? null : { _gapMs: Math.round(performance.now() - feed.lostAt) };
      Object.assign(feed, { state: 'Open', gapMs: feed.gapMs + (gap?._gapMs ?? 0), lostAt: null });
      for await (const message of readable) {
        const line = utf8(`${JSON.stringify({ _source: feed.label, ...gap, ...rowOf(message) })}\n`);
        gap = null;
        feed.count++;
        this.#queue.push(line);
        this.#queued += line.length;
        this.#filled.resolve();
        if (this.#queued > QUEUE_BYTES) await this.#drained.promise;
      }
      return (await socket.closed).closeCode;
    } finally {
      signal.removeEventListener('abort', close);
    }
  }
}
