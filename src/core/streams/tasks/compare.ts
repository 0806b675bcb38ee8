import { type Bytes, lastBytes, NO_BYTES, printableText, toHex } from '../../bytes';
import { formatCount } from '../../units';
import { type Chunks, readContext } from '../chunks';
import { defineTask } from '../define';
import { provided } from '../host';

interface CompareResult {
  equal: boolean;
  /** `null` when they are equal, or when their sizes gave the answer. */
  firstDifference: number | null;
  sizes: (number | null)[];
  /** The bytes before the difference, and each source's bytes from there on. */
  around?: Record<'before' | 'first' | 'second', { hex: string; text: string }>;
}

const CONTEXT_BYTES = 12;

/** How many bytes at the start of `a` and `b` are the same. */
function commonLength(a: Bytes, b: Bytes): number {
  const length = Math.min(a.length, b.length);
  const wordsA = new DataView(a.buffer, a.byteOffset);
  const wordsB = new DataView(b.buffer, b.byteOffset);
  let at = 0;
  while (at + 4 <= length && wordsA.getInt32(at, true) === wordsB.getInt32(at, true)) at += 4;
  while (at < length && a[at] === b[at]) at++;
  return at;
}

/** What is left of the last chunk, or else the next. Empty at the end. */
async function refill(rest: Bytes, chunks: Chunks): Promise<Bytes> {
  return rest.length ? rest : ((await chunks.next()).value ?? NO_BYTES);
}

const shown = (bytes: Bytes): { hex: string; text: string } => ({ hex: toHex(bytes, ' '), text: printableText(bytes) });

export const compare = defineTask({
  title: 'Compare',
  summary: 'Compare two sources byte for byte, up to the first difference',
  fields: {
    locate: { kind: 'flag', label: 'Always locate', help: 'Read up to the difference even when the sizes differ.' },
  },
  reads: 'pair',
  borrowsChunks: true,
  async run(first, { locate }, { others }): Promise<CompareResult> {
    const second = await provided(others[0])();
    const sizes = [first.size, second.size];
    if (!locate && !sizes.includes(null) && first.size !== second.size)
      return { equal: false, firstDifference: null, sizes };
    let [a, b, before, offset] = [NO_BYTES, NO_BYTES, NO_BYTES, 0];
    for (;;) {
      [a, b] = await Promise.all([refill(a, first.chunks), refill(b, second.chunks)]);
      if (!a.length && !b.length) return { equal: true, firstDifference: null, sizes: [offset, offset] };
      const same = commonLength(a, b);
      if (same === 0) break;
      before = lastBytes(before, a.subarray(0, same), CONTEXT_BYTES);
      [a, b, offset] = [a.subarray(same), b.subarray(same), offset + same];
    }
    [a, b] = await Promise.all([
      readContext(first.chunks, a, CONTEXT_BYTES),
      readContext(second.chunks, b, CONTEXT_BYTES),
    ]);
    const around = { before: shown(before), first: shown(a), second: shown(b) };
    return { equal: false, firstDifference: offset, sizes, around };
  },
  describe({ equal, firstDifference, sizes, around }) {
    const facts = sizes.flatMap((size, i) =>
      size === null ? [] : { label: equal ? 'Size' : i ? 'Second' : 'First', value: formatCount(size, 'byte') },
    );
    if (equal) return { headline: 'Identical', answer: 'yes', facts: facts.slice(1) };
    if (!around) return { headline: 'Different sizes', answer: 'no', facts };
    const rows = [
      ['Before', around.before.hex || '(start)', around.before.text],
      ['First', around.first.hex || '(ends here)', around.first.text],
      ['Second', around.second.hex || '(ends here)', around.second.text],
    ];
    return {
      headline: `Different at byte ${firstDifference?.toLocaleString('en')}`,
      answer: 'no',
      tables: [{ title: 'Around the difference', columns: ['Part', 'Bytes', 'Text'], rows }],
    };
  },
});
