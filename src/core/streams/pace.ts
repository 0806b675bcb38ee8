import type { Chunks } from './chunks';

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
 * would freeze the page and keep a cancel from being heard.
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
