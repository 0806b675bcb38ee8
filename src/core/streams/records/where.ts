import type { Flow } from '../chunks';
import type { RowFilter } from '../host';
import type { Batch } from './row';

/** Filters several batches at once and gives them back in order. A row on which the filter throws is a bad record. */
export async function* filtered(batches: Flow<Batch>, filter: RowFilter, signal: AbortSignal): Flow<Batch> {
  let tested = 0;
  let thrown = 0;
  let firstError: string | undefined;

  async function test(batch: Batch): Promise<Batch> {
    if (batch.rows.length === 0) return batch;
    const { verdicts, errors } = await filter.test(batch.rows);
    tested += verdicts.length;
    thrown += errors.length;
    firstError ??= errors[0];
    const failed = batch.lines.filter((_, i) => verdicts[i] === 2);
    for (const [i, line] of failed.entries()) batch.bad.push({ line, message: `The filter threw ${errors[i]}` });
    return batch.keep((_, i) => verdicts[i] === 1);
  }

  const started = new ReadableStream<{ result: Promise<Batch> }>(
    {
      async pull(queue) {
        // A failure waits its turn behind the batches before it.
        const step = await batches.next().catch((error: unknown) => ({ error }));
        const result = 'error' in step ? Promise.reject(step.error) : step.done ? null : test(step.value);
        // It is thrown when its turn in the queue comes.
        result?.catch(() => {});
        if (result) queue.enqueue({ result });
        else queue.close();
      },
    },
    { highWaterMark: filter.width },
  );
  for await (const { result } of started) {
    signal.throwIfAborted();
    yield await result;
  }
  if (tested > 0 && thrown === tested) throw new Error(`The filter failed on every record: ${firstError}`);
}
