import type { FilterAnswer, FilterBatch } from '../core/streams/host';

/** The whole script of a filter worker. It is sent as text, so it can use nothing from outside its own body. */
export function filterWorker(): void {
  type Test = (row: unknown) => unknown;
  let port: MessagePort | undefined;
  let test: Test | undefined;

  function judge({ expression, rows: bytes }: FilterBatch): FilterAnswer {
    test ??= new Function('row', `"use strict"; return (${expression.replace(/[\s;]+$/, '')}\n);`) as Test;
    const rows = JSON.parse(new TextDecoder().decode(bytes)) as unknown[];
    const verdicts = new Uint8Array(rows.length);
    const errors: string[] = [];
    for (let i = 0; i < rows.length; i++) {
      let verdict: unknown;
      try {
        verdict = test(rows[i]);
        if (typeof verdict === 'function') verdict = verdict(rows[i]);
      } catch (error) {
        // A name that does not exist is a mistake in the filter, not in the record.
        if (error instanceof ReferenceError) throw error;
        verdicts[i] = 2;
        errors.push(String(error).slice(0, 200));
        continue;
      }
      if (verdict instanceof Promise) throw new TypeError('It gives a promise, which would keep every record');
      verdicts[i] = verdict ? 1 : 0;
    }
    return { verdicts, errors };
  }

  // A message with a port lends this worker to a job; one without takes it back.
  self.onmessage = ({ ports }) => {
    port?.close();
    [port, test] = [ports[0], undefined];
    if (!port) return self.postMessage('idle');
    port.onmessage = ({ data }: MessageEvent<FilterBatch>) => {
      try {
        const answer = judge(data);
        port?.postMessage(answer, 'verdicts' in answer ? [answer.verdicts.buffer] : []);
      } catch (error) {
        port?.postMessage({ failure: String(error) } satisfies FilterAnswer);
      }
    };
  };
}
