import { type Bytes, startsWith, utf8 } from '../bytes';
import { type Chunks, dropBytes, peek } from './chunks';

export function utf16ByBom(start: Uint8Array): 'utf-16le' | 'utf-16be' | null {
  return startsWith(start, [0xff, 0xfe]) ? 'utf-16le' : startsWith(start, [0xfe, 0xff]) ? 'utf-16be' : null;
}

/** Without a byte-order mark, Latin text in UTF-16 gives itself away by every other byte being 0. */
function utf16WithoutBom([a, b, c, d]: Uint8Array): string | null {
  return a && b === 0 && c && d === 0 ? 'utf-16le' : a === 0 && b && c === 0 && d ? 'utf-16be' : null;
}

export const utf16Of = (start: Uint8Array): string | null => utf16ByBom(start) ?? utf16WithoutBom(start);

/** Drops a byte-order mark, and turns UTF-16, or the `encoding` that the user named, into UTF-8. */
export async function* asUtf8(input: Chunks, encoding?: string): Chunks {
  const [start, chunks] = await peek(input, 4);
  if (startsWith(start, [0xef, 0xbb, 0xbf])) return yield* dropBytes(chunks, 3);
  const from = utf16ByBom(start) ?? encoding ?? utf16WithoutBom(start);
  if (!from) return yield* chunks;
  const decoder = new TextDecoder(from);
  for await (const chunk of chunks) yield utf8(decoder.decode(chunk, { stream: true }));
  yield utf8(decoder.decode());
}

export function isEncoding(label: string): boolean {
  try {
    return Boolean(new TextDecoder(label));
  } catch {
    // An unknown label is refused by throwing.
    return false;
  }
}

/** Decodes the text that starts on `line`. */
export type Decode = (bytes: Bytes, line: number) => string;

const STRICT_UTF8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

export function textIfUtf8(bytes: Bytes): string | null {
  try {
    return STRICT_UTF8.decode(bytes);
  } catch {
    // The strict decoder says by throwing that the bytes are not UTF-8.
    return null;
  }
}

/** Uses the server's `charset` only for text that is not UTF-8, since servers often get it wrong. */
export function decoderFor(charset: string | null, note: (message: string) => void): Decode {
  const declared = charset && isEncoding(charset) && !/^utf|ascii/i.test(charset) ? charset : null;
  const legacy = new TextDecoder(declared ?? 'windows-1252');
  let warned = declared !== null;
  return (bytes, line) => {
    const text = textIfUtf8(bytes);
    if (text !== null) return text;
    if (!warned) {
      note(
        `Line ${line} is not UTF-8 and was read as Windows-1252. If its letters look wrong, name the encoding (--encoding).`,
      );
    }
    warned = true;
    return legacy.decode(bytes);
  };
}
