import type { IHasher } from 'hash-wasm';
import { fromHex, toHex } from '../bytes';
import type { Chunks } from './chunks';

export const ALGORITHMS = ['sha256', 'sha384', 'sha512', 'sha1', 'md5'] as const;
export type Algorithm = (typeof ALGORITHMS)[number];

const DIGEST_BYTES: Record<Algorithm, number> = { sha256: 32, sha384: 48, sha512: 64, sha1: 20, md5: 16 };

export const algorithmLabel = (algorithm: Algorithm): string => algorithm.toUpperCase().replace('SHA', 'SHA-');

/** WebCrypto cannot hash in parts. */
export async function createHasher(algorithm: Algorithm): Promise<IHasher> {
  return (await import('./hashers'))[algorithm]();
}

/** Up to this size a payload is held whole for WebCrypto, which is several times faster than WebAssembly. */
const WHOLE_DIGEST_BYTES = 64 * 1024 * 1024;

/** `size` is the exact length of `chunks`, where that is known. */
export async function digestOf(chunks: Chunks, size: number | null, algorithm: Algorithm): Promise<Uint8Array> {
  // A page that is not a secure context has no WebCrypto.
  if (size === null || size > WHOLE_DIGEST_BYTES || algorithm === 'md5' || !crypto.subtle) {
    const hasher = await createHasher(algorithm);
    for await (const chunk of chunks) hasher.update(chunk);
    return hasher.digest('binary');
  }
  const whole = new Uint8Array(size);
  let length = 0;
  for await (const chunk of chunks) {
    if (length + chunk.length > size) throw new Error('The server sent more than the length that it announced.');
    whole.set(chunk, length);
    length += chunk.length;
  }
  return new Uint8Array(await crypto.subtle.digest(algorithmLabel(algorithm), whole.subarray(0, length)));
}

function digestIn(word: string): Uint8Array | null {
  const text = word.replace(/^(sha-?\d+|md5)[-:=]/i, '');
  if (/^[\da-f:]+$/i.test(text)) return fromHex(text);
  try {
    return Uint8Array.from(atob(text.replaceAll('-', '+').replaceAll('_', '/')), (letter) => letter.charCodeAt(0));
  } catch {
    // The word is no checksum, and the caller says so if none is.
    return null;
  }
}

/** The checksums in pasted text: hex in either case, base64, an `integrity` attribute, or a line of `sha256sum`. */
export function checksumsIn(text: string): { algorithm: Algorithm; hex: string }[] {
  return text.split(/[\s"']+/).flatMap((word) => {
    const digest = digestIn(word);
    const algorithm = ALGORITHMS.find((name) => DIGEST_BYTES[name] === digest?.length);
    return digest && algorithm ? { algorithm, hex: toHex(digest) } : [];
  });
}
