import { sniff, textOf } from '../body';
import type { BodyMatch, BodySearch } from './held';

const SHOWN_MATCHES = 20;
const CONTEXT_LENGTH = 60;

function matchesIn(bytes: Uint8Array, pattern: RegExp): { count: number; matches: BodyMatch[] } {
  const text = textOf(bytes);
  const lengthOf = (part: string): number =>
    text.length === bytes.length ? part.length : new TextEncoder().encode(part).length;
  const matches: BodyMatch[] = [];
  // Decoding drops a byte-order mark.
  let [count, reached, offset, line] = [0, 0, bytes[0] === 0xef && bytes[1] === 0xbb ? 3 : 0, 1];
  for (const { 0: match, index } of text.matchAll(pattern)) {
    if (++count > SHOWN_MATCHES) continue;
    const passed = text.slice(reached, index);
    for (let at = passed.indexOf('\n'); at >= 0; at = passed.indexOf('\n', at + 1)) line++;
    offset += lengthOf(passed);
    reached = index;
    const before = text.slice(Math.max(0, index - CONTEXT_LENGTH), index).replace(/^.*[\r\n]/s, '');
    const after = text.slice(index + match.length, index + match.length + CONTEXT_LENGTH).replace(/[\r\n].*/s, '');
    matches.push({ offset, line, before: before.toWellFormed(), match, after: after.toWellFormed() });
  }
  return { count, matches };
}

/** `pause` is awaited between bodies, so that a long search lets other work through. */
export async function searchIn(
  bodies: Iterable<readonly [requestId: string, bytes: Uint8Array]>,
  text: string,
  matchCase: boolean,
  pause: () => Promise<void> = async () => {},
): Promise<BodySearch> {
  const pattern = new RegExp(text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), matchCase ? 'g' : 'gi');
  const found: BodySearch = { files: [], searched: 0 };
  for (const [requestId, bytes] of bodies) {
    if (['image', 'font'].includes(sniff(bytes).kind)) continue;
    found.searched++;
    const { count, matches } = matchesIn(bytes, pattern);
    if (count > 0) found.files.push({ requestId, count, matches });
    await pause();
  }
  found.files.sort((a, b) => b.count - a.count);
  return found;
}
