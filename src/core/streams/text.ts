import { startsWith, utf8 } from './bytes';
import { type Chunks, dropBytes, peek } from './chunks';

export function utf16Mark(start: Uint8Array): 'utf-16le' | 'utf-16be' | null {
  return startsWith(start, [0xff, 0xfe]) ? 'utf-16le' : startsWith(start, [0xfe, 0xff]) ? 'utf-16be' : null;
}

/** Without a mark, Latin text in UTF-16 gives itself away by every other byte being 0. */
function unmarkedUtf16([a, b, c, d]: Uint8Array): string | null {
  return a && b === 0 && c && d === 0 ? 'utf-16le' : a === 0 && b && c === 0 && d ? 'utf-16be' : null;
}

/** Drops a byte-order mark, and turns UTF-16, or the `encoding` that the user named, into UTF-8. */
export async function* asUtf8(input: Chunks, encoding?: string): Chunks {
  const [start, chunks] = await peek(input, 4);
  if (startsWith(start, [0xef, 0xbb, 0xbf])) return yield* dropBytes(chunks, 3);
  const from = utf16Mark(start) ?? encoding ?? unmarkedUtf16(start);
  if (!from) return yield* chunks;
  const decoder = new TextDecoder(from);
  for await (const chunk of chunks) yield utf8(decoder.decode(chunk, { stream: true }));
  yield utf8(decoder.decode());
}

export function isEncoding(label: string): boolean {
  try {
    return Boolean(new TextDecoder(label));
  } catch {
    return false;
  }
}
