import {
  type Bytes,
  concat,
  lastBytes,
  MAX_NEEDLE_BYTES,
  NO_BYTES,
  printableText,
  searcher,
  toHex,
  utf8,
} from '../../bytes';
import { formatCount } from '../../units';
import { type Chunks, peek, readContext } from '../chunks';
import { defineTask, type TaskContext } from '../define';
import { utf16ByBom } from '../text';

interface FindResult {
  count: number;
  offsets: number[];
  matches: { offset: number; before: string; match: string; after: string }[];
  /** The search ended at the first match, so there may be more. */
  firstOnly: boolean;
}

interface Excerpt {
  offset: number;
  before: Bytes;
  after: Bytes;
}

const MAX_OFFSETS = 1000;
const MAX_EXCERPTS = 100;

/** Text is looked for as UTF-8, unless the payload starts with the byte-order mark of UTF-16. */
async function encodeFor(text: string, input: Chunks): Promise<[Bytes, Chunks, (bytes: Bytes) => string]> {
  const [start, chunks] = await peek(input, 2);
  const encoding = utf16ByBom(start);
  if (!encoding) return [utf8(text), chunks, printableText];
  const units = new DataView(new ArrayBuffer(text.length * 2));
  for (let i = 0; i < text.length; i++) units.setUint16(i * 2, text.charCodeAt(i), encoding === 'utf-16le');
  return [
    new Uint8Array(units.buffer),
    chunks,
    (bytes) => printableText(utf8(new TextDecoder(encoding).decode(bytes))),
  ];
}

export const find = defineTask({
  title: 'Find',
  summary: 'Search for text or bytes, with offsets and context',
  fields: {
    text: {
      kind: 'text',
      label: 'Text to find',
      phrase: 'looking for',
      help: 'Exact text, in the same letter case.',
      main: true,
    },
    hex: { kind: 'hex', label: 'Bytes to find', phrase: 'looking for the bytes', help: 'In hex, in place of text.' },
    first: { kind: 'flag', label: 'First only', help: 'Stop the download at the first match.', main: true },
  },
  readsContent: true,
  check({ text, hex }) {
    if ((text === undefined) === (hex === undefined))
      throw new Error('Give either text (--text) or bytes (--hex) to find.');
    if ((hex ?? utf8(text ?? '')).length > MAX_NEEDLE_BYTES)
      throw new Error(`Search for at most ${MAX_NEEDLE_BYTES} bytes.`);
  },
  borrowsChunks: true,
  async run(payload, { text = '', hex, first }, { live }: TaskContext<FindResult>): Promise<FindResult> {
    const spaced = (bytes: Bytes): string => toHex(bytes, ' ');
    const [needle, chunks, show] = hex ? [hex, payload.chunks, spaced] : await encodeFor(text, payload.chunks);
    const contextBytes = hex ? 8 : 32;
    const search = searcher(needle);
    const offsets: number[] = [];
    const excerpts: Excerpt[] = [];
    let count = 0;
    const result = (): FindResult => ({
      count,
      offsets,
      matches: excerpts.map(({ offset, before, after }) => ({
        offset,
        before: show(before),
        match: show(needle),
        after: show(after),
      })),
      firstOnly: Boolean(first),
    });
    live(result);

    let position = 0;
    /** The bytes just before `position`. */
    let recent = NO_BYTES;
    /** Notes a match at `at`, which is below 0 when it began in an earlier chunk. */
    function add(chunk: Bytes, at: number): void {
      if (count++ < MAX_OFFSETS) offsets.push(position + at);
      if (count > MAX_EXCERPTS) return;
      const before =
        at < 0 ? recent.slice(0, at).slice(-contextBytes) : lastBytes(recent, chunk.subarray(0, at), contextBytes);
      const end = at + needle.length;
      excerpts.push({ offset: position + at, before, after: chunk.slice(end, end + contextBytes) });
    }
    // Leaving a `for await` would wait for the read that `readContext` has given up on.
    for (let step = await chunks.next(); !step.done; step = await chunks.next()) {
      const chunk = step.value;
      for (const excerpt of excerpts) {
        const missing = contextBytes - excerpt.after.length;
        if (missing) excerpt.after = concat([excerpt.after, chunk.slice(0, missing)]);
      }
      // Only the seam is copied; the chunk is searched where it lies.
      const carried = lastBytes(NO_BYTES, recent, needle.length - 1);
      const seam = concat([carried, chunk.subarray(0, needle.length - 1)]);
      for (let at = search(seam); at >= 0 && !(first && count); at = search(seam, at + 1))
        add(chunk, at - carried.length);
      for (let at = search(chunk); at >= 0 && !(first && count); at = search(chunk, at + 1)) add(chunk, at);
      if (first && excerpts[0]) {
        excerpts[0].after = await readContext(chunks, excerpts[0].after, contextBytes);
        return result();
      }
      recent = lastBytes(recent, chunk, needle.length + contextBytes);
      position += chunk.length;
    }
    return result();
  },
  describe({ count, offsets, matches, firstOnly }, { live }) {
    const found = firstOnly
      ? `Found at byte ${offsets[0]?.toLocaleString('en')}`
      : formatCount(count, 'match', 'matches');
    const rows = matches.map(({ offset, before, match, after }) => [
      offset.toLocaleString('en'),
      `${before}«${match}»${after}`,
    ]);
    const title = count > rows.length ? `First ${rows.length}` : 'Matches';
    return {
      headline: count ? found : live ? 'No match so far' : 'No match',
      noMatch: count === 0,
      answer: live ? undefined : count ? 'yes' : 'no',
      tables: count ? [{ title, columns: ['Offset', 'Context'], rows }] : [],
    };
  },
});
