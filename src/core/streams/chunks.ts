import { type Bytes, concat, NO_BYTES } from './bytes';

/** A stream that is read once, with `for await` or `next()`. */
export type Flow<Item> = AsyncGenerator<Item, void, undefined>;
export type Chunks = Flow<Bytes>;

const LENT_BUFFER_BYTES = 256 * 1024;

/**
 * With `lend`, every chunk is read into one buffer, and is good only until the next is asked for. Fresh chunks cost a
 * fast read half its time, and hundreds of megabytes of them wait for the garbage collector.
 */
export async function* chunksOf(stream: ReadableStream<Bytes> | null, lend = false): Chunks {
  if (!stream) return;
  if (!lend) return yield* stream;
  const reader = stream.getReader({ mode: 'byob' });
  try {
    for (let buffer = new ArrayBuffer(LENT_BUFFER_BYTES); ; ) {
      const { done, value } = await reader.read(new Uint8Array(buffer));
      if (done) return;
      buffer = value.buffer;
      yield value;
    }
  } finally {
    reader.cancel().catch(() => {});
  }
}

/** Settles like `promise`, or with `undefined` after `ms`. */
export async function within<Value>(ms: number, promise: Promise<Value>): Promise<Value | undefined> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const late = new Promise<undefined>((resolve) => {
    timer = setTimeout(() => resolve(undefined), ms);
  });
  return Promise.race([promise, late]).finally(() => clearTimeout(timer));
}

/**
 * Reads ahead until `enough` says so, and returns what it read with the stream as it was. With `patienceMs` it gives
 * up once a live stream has gone quiet. An error that it meets is thrown where it belongs, by the returned stream.
 */
export async function lookAhead<Item>(
  flow: Flow<Item>,
  enough: (seen: Item[]) => boolean,
  patienceMs?: number,
): Promise<[seen: Item[], whole: Flow<Item>]> {
  const seen: Item[] = [];
  let pending: Promise<IteratorResult<Item, void>> | undefined;
  while (!enough(seen)) {
    pending = flow.next();
    const next = seen.length ? pending.catch(() => undefined) : pending;
    const step = await (patienceMs && seen.length ? within(patienceMs, next) : next);
    if (!step || step.done) break;
    seen.push(step.value);
    pending = undefined;
  }
  async function* whole(): Flow<Item> {
    yield* seen;
    const step = await pending;
    if (step && !step.done) yield step.value;
    yield* flow;
  }
  return [seen, whole()];
}

/** The first `count` bytes, or fewer at the end, and the stream as it was. */
export async function peek(chunks: Chunks, count: number): Promise<[start: Bytes, whole: Chunks]> {
  let seen = NO_BYTES;
  while (seen.length < count) {
    const step = await chunks.next();
    if (step.done) break;
    seen = concat([seen, step.value.slice()]);
  }
  async function* whole(): Chunks {
    if (seen.length) yield seen;
    yield* chunks;
  }
  return [seen.slice(0, count), whole()];
}

const CONTEXT_PATIENCE_MS = 300;

/** Up to `count` more bytes to show around a result. The answer is already known, so it does not wait long. */
export async function readContext(chunks: Chunks, have: Bytes, count: number): Promise<Bytes> {
  let bytes = have.slice(0, count);
  while (bytes.length < count) {
    const step = await within(CONTEXT_PATIENCE_MS, chunks.next()).catch(() => undefined);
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
