/** Finds text in bodies, and gives the text at a place in one. Places are in bytes, whatever the encoding. */
import { charsetOf, sniff, textOf } from '../body';
import type { BodyMatch, BodySearch } from './held';

/** How many matches of each file a search answers with, unless it is asked for more. */
export const FIRST_MATCHES = 20;
const CONTEXT_LENGTH = 60;
/** A decoder can hold back this many bytes of an unfinished character. */
const MAX_PENDING_BYTES = 3;

/** Gives a function from the index of a character to its offset in bytes. The indexes must come in rising order. */
function offsetsIn(bytes: Uint8Array, charset: string): (index: number) => number {
  const decoder = new TextDecoder(charset);
  let [offset, decoded] = [0, 0];
  return (index) => {
    while (decoded < index && offset < bytes.length) {
      // No byte makes more than one UTF-16 unit, so this never goes past the character.
      const end = offset + Math.max(1, index - decoded - MAX_PENDING_BYTES);
      decoded += decoder.decode(bytes.subarray(offset, end), { stream: true }).length;
      offset = end;
    }
    // A broken character comes out only together with the byte after it.
    return offset - Math.max(0, decoded - index);
  };
}

/** The text from each offset to the next. A character that an offset cuts goes to the piece after it. */
export function textBetween(bytes: Uint8Array, offsets: readonly number[], charset: string): string[] {
  const decoder = new TextDecoder(charset);
  const [, ...pieces] = offsets.map((end, i) =>
    decoder.decode(bytes.subarray(offsets[i - 1] ?? 0, end), { stream: end < bytes.length }),
  );
  return pieces;
}

function matchesIn(
  bytes: Uint8Array,
  charset: string,
  pattern: RegExp,
  first: number,
): { count: number; matches: BodyMatch[] } {
  const text = textOf(bytes, charset);
  const offsetOf = offsetsIn(bytes, charset);
  const matches: BodyMatch[] = [];
  let [count, reached, line] = [0, 0, 1];
  for (const { 0: match, index } of text.matchAll(pattern)) {
    if (++count > first) continue;
    const passed = text.slice(reached, index);
    for (let at = passed.indexOf('\n'); at >= 0; at = passed.indexOf('\n', at + 1)) line++;
    reached = index;
    const before = text.slice(Math.max(0, index - CONTEXT_LENGTH), index).replace(/^.*[\r\n]/s, '');
    const after = text.slice(index + match.length, index + match.length + CONTEXT_LENGTH).replace(/[\r\n].*/s, '');
    matches.push({ offset: offsetOf(index), line, before: before.toWellFormed(), match, after: after.toWellFormed() });
  }
  return { count, matches };
}

/** `pause` is awaited between bodies, so that a long search lets other work through. */
export async function searchIn(
  bodies: Iterable<readonly [requestId: string, bytes: Uint8Array, charset?: () => string]>,
  text: string,
  matchCase: boolean,
  first = FIRST_MATCHES,
  pause: () => Promise<void> = async () => {},
): Promise<BodySearch> {
  const pattern = new RegExp(text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), matchCase ? 'g' : 'gi');
  const found: BodySearch = { files: [], searched: 0, covered: [] };
  for (const [requestId, bytes, charset] of bodies) {
    found.covered.push(requestId);
    if (['image', 'font'].includes(sniff(bytes).kind)) continue;
    found.searched++;
    const { count, matches } = matchesIn(bytes, charset?.() ?? charsetOf(bytes), pattern, first);
    if (count > 0) found.files.push({ requestId, count, matches });
    await pause();
  }
  found.files.sort((a, b) => b.count - a.count);
  return found;
}
