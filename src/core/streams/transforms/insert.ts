import { concat, MAX_NEEDLE_BYTES, NO_BYTES, searcher, utf8 } from '../../bytes';
import { defineTransform } from '../define';

export const insert = defineTransform({
  title: 'Insert',
  summary: 'Put text before or after the first occurrence of a marker',
  fields: {
    marker: { kind: 'text', label: 'Marker', help: 'The exact text to look for, such as </head>.', required: true },
    insert: { kind: 'text', label: 'Text to insert', help: 'Written as UTF-8.', required: true },
    after: { kind: 'flag', label: 'After the marker', help: 'Insert after the marker, not before it.' },
  },
  check({ marker }) {
    if (utf8(marker).length > MAX_NEEDLE_BYTES) throw new Error(`Marker (--marker) is over ${MAX_NEEDLE_BYTES} bytes.`);
  },
  async *apply(chunks, options, { note }) {
    const marker = utf8(options.marker);
    const search = searcher(marker);
    let held = NO_BYTES;
    for (let step = await chunks.next(); !step.done; step = await chunks.next()) {
      const bytes = concat([held, step.value]);
      const found = search(bytes);
      if (found >= 0) {
        const at = found + (options.after ? marker.length : 0);
        yield* [bytes.subarray(0, at), utf8(options.insert), bytes.subarray(at)];
        return yield* chunks;
      }
      const safe = Math.max(0, bytes.length - marker.length + 1);
      held = bytes.slice(safe);
      yield bytes.subarray(0, safe);
    }
    yield held;
    note(`insert: The marker "${options.marker}" never came, so nothing was inserted.`);
  },
});
