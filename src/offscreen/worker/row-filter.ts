import { utf8 } from '../../core/bytes';
import type { FilterAnswer, FilterBatch, RowFilter, Verdicts } from '../../core/streams/host';

/** One batch in the works and one waiting, so that a worker never idles. */
const BATCHES_A_WORKER = 2;

/** Spreads batches over the sandbox's workers, one at the other end of each port. */
export async function openFilter(
  ports: readonly MessagePort[],
  expression: string,
  signal: AbortSignal,
): Promise<RowFilter> {
  const workers = ports.map((port) => {
    const waiting: PromiseWithResolvers<Verdicts>[] = [];
    port.onmessage = ({ data }: MessageEvent<FilterAnswer>) => {
      if ('failure' in data) waiting.shift()?.reject(new Error(`The Filter (--where) does not work. ${data.failure}`));
      else waiting.shift()?.resolve(data);
    };
    signal.addEventListener('abort', () => {
      for (const batch of waiting) batch.reject(signal.reason);
    });
    return { port, waiting };
  });

  async function test(rows: readonly object[]): Promise<Verdicts> {
    signal.throwIfAborted();
    const { port, waiting } = workers.reduce((best, worker) =>
      worker.waiting.length < best.waiting.length ? worker : best,
    );
    const batch: FilterBatch = { expression, rows: utf8(JSON.stringify(rows)) };
    const answer = Promise.withResolvers<Verdicts>();
    waiting.push(answer);
    port.postMessage(batch, [batch.rows.buffer]);
    return answer.promise;
  }

  // An empty batch finds a syntax error before anything is read.
  await test([]);
  return { width: workers.length * BATCHES_A_WORKER, test };
}
