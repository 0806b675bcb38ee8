import { type Bytes, concat, NO_BYTES } from '../bytes';
import { logged } from '../log';
import { withTimeout } from '../sleep';

/** A stream that is read once, with `for await` or `next()`. */
export type Flow<Item> = AsyncGenerator<Item, void, undefined>;
export type Chunks = Flow<Bytes>;

/** Small enough to be in the processor's cache still when the task reads it. A megabyte slows hashing by a tenth. */
const LENT_BUFFER_BYTES = 256 * 1024;

/**
 * With `lend`, chunks are read into two buffers in turn, and each is good only until the next is asked for. Fresh chunks
 * cost a fast read half its time, and hundreds of megabytes of them wait for the garbage collector.
 */
export async function* chunksOf(stream: ReadableStream<Bytes> | null, lend = false): Chunks {
  if (!stream) return;
  if (!lend) return yield* stream;
  const reader = stream.getReader({ mode: 'byob' });
  try {
    let reading = reader.read(new Uint8Array(LENT_BUFFER_BYTES));
    for (let spare = new ArrayBuffer(LENT_BUFFER_BYTES); ; ) {
      const { done, value } = await reading;
      if (done) return;
      // The next read empties Chrome's pipe, so that the download goes on while the task works on this chunk.
      reading = reader.read(new Uint8Array(spare));
      // The next turn awaits it, and throws there.
      reading.catch(() => {});
      spare = value.buffer;
      yield value;
    }
  } finally {
    // It fails only on a stream that has thrown its error already.
    reader.cancel().catch(() => {});
  }
}

/**
 * Reads ahead until `enough` says so, and returns what it read with the stream as it was. With `patienceMs` it gives
 * up once a live stream has gone quiet. An error that it meets is thrown where it belongs, by the returned stream.
 */
export async function lookAhead<Item>(
  flow: Flow<Item>,
  enough: (read: Item[]) => boolean,
  patienceMs?: number,
): Promise<[read: Item[], whole: Flow<Item>]> {
  const read: Item[] = [];
  let pending: Promise<IteratorResult<Item, void>> | undefined;
  while (!enough(read)) {
    pending = flow.next();
    // `pending` is kept, and throws once the items before it have been read.
    const next = read.length ? pending.catch(() => undefined) : pending;
    const step = await (patienceMs && read.length ? withTimeout(patienceMs, next) : next);
    if (!step || step.done) break;
    read.push(step.value);
    pending = undefined;
  }
  async function* whole(): Flow<Item> {
    yield* read;
    const step = await pending;
    if (step && !step.done) yield step.value;
    yield* flow;
  }
  return [read, whole()];
}

/** The first `count` bytes, or fewer at the end, and the stream as it was. */
export async function peek(chunks: Chunks, count: number): Promise<[start: Bytes, whole: Chunks]> {
  let read = NO_BYTES;
  while (read.length < count) {
    const step = await chunks.next();
    if (step.done) break;
    read = concat([read, step.value.slice()]);
  }
  async function* whole(): Chunks {
    if (read.length) yield read;
    yield* chunks;
  }
  return [read.slice(0, count), whole()];
}

const CONTEXT_PATIENCE_MS = 300;

/** Up to `count` more bytes to show around a result. The answer is already known, so it does not wait long. */
export async function readContext(chunks: Chunks, have: Bytes, count: number): Promise<Bytes> {
  let bytes = have.slice(0, count);
  while (bytes.length < count) {
    const step = await withTimeout(CONTEXT_PATIENCE_MS, chunks.next()).catch(
      logged('Reading the bytes around a result'),
    );
    if (!step || step.done) break;
    bytes = concat([bytes, step.value.slice(0, count - bytes.length)]);
  }
  return bytes;
}

export async function* dropBytes(chunks: Chunks, count: number): Chunks {
  let left = count;
  for await (const chunk of chunks) {
    if (chunk.length > left) yield chunk.subarray(left);
    left = Math.max(0, left - chunk.length);
  }
}

/** Recuts a stream so that every chunk but the last is a whole number of blocks. */
export async function* wholeBlocks(chunks: Chunks, blockSize: number): Chunks {
  let held: Bytes[] = [];
  let length = 0;
  for await (const chunk of chunks) {
    held.push(chunk);
    length += chunk.length;
    if (length < blockSize) continue;
    const bytes = concat(held);
    length %= blockSize;
    held = [bytes.slice(bytes.length - length)];
    yield bytes.subarray(0, bytes.length - length);
  }
  if (length) yield concat(held);
}

const MAX_CHUNK_BYTES = 256 * 1024;
const TIME_SLICE_MS = 12;

/** A message, because timers are throttled in background tabs and `scheduler.yield()` starves the page's own tasks. */
function nextTurn(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}

/**
 * Cuts large chunks and hands the thread back between them. A fast stream resolves every read in a microtask, which
 * would freeze the page and keep a cancel from arriving.
 */
export async function* paced(chunks: Chunks, signal: AbortSignal): Chunks {
  let sliceStart = performance.now();
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += MAX_CHUNK_BYTES) {
      if (performance.now() - sliceStart > TIME_SLICE_MS) {
        await nextTurn();
        sliceStart = performance.now();
      }
      signal.throwIfAborted();
      yield chunk.subarray(at, at + MAX_CHUNK_BYTES);
    }
  }
}
