import * as v from 'valibot';
import type { FromHost } from '../core/streams/protocol';

const text = v.string();
const amount = v.pipe(v.number(), v.finite(), v.minValue(0));

const view = v.object({
  headline: text,
  answer: v.optional(v.picklist(['yes', 'no'])),
  facts: v.optional(v.array(v.object({ label: text, value: text, code: v.optional(v.boolean()) }))),
  tables: v.optional(
    v.array(
      v.object({
        title: text,
        columns: v.array(text),
        rows: v.pipe(v.array(v.array(text)), v.maxLength(1000)),
        exportable: v.optional(v.boolean()),
      }),
    ),
  ),
});

const snapshot = v.object({
  progress: v.object({ bytesRead: amount, totalBytes: v.nullable(amount), bytesPerSecond: amount, elapsedMs: amount }),
  status: v.nullable(text),
  notes: v.array(text),
  views: v.array(view),
  // A checkpoint can hold an address, so none is taken from a page.
  checkpoint: v.object({}),
});

/** All that a page host may say: text and numbers about its own job, and never an address. */
export const pageMessage: v.GenericSchema<unknown, FromHost> = v.variant('type', [
  v.object({ type: v.literal('update'), snapshot }),
  v.object({ type: v.literal('done'), snapshot, results: v.array(v.unknown()) }),
  v.object({ type: v.literal('failed'), snapshot: v.nullable(snapshot), message: text, unreachable: v.boolean() }),
  v.object({ type: v.literal('refused'), blobs: v.array(v.nullable(v.blob())) }),
]);
