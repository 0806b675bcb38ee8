export type Bytes = Uint8Array<ArrayBuffer>;

export const NO_BYTES: Bytes = new Uint8Array(0);

const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));

export const utf8 = (text: string): Bytes => new TextEncoder().encode(text);

export function toHex(bytes: Uint8Array, separator = ''): string {
  let text = '';
  for (const byte of bytes) text += (text && separator) + HEX[byte];
  return text;
}

/** Reads pairs of hex digits, with an optional `0x` and spaces, colons or dashes between. `null` if it is not that. */
export function fromHex(text: string): Bytes | null {
  const digits = text.replace(/\b0x|[\s:,-]/gi, '');
  if (digits.length % 2 || !/^[\da-f]+$/i.test(digits)) return null;
  return Uint8Array.from(digits.match(/../g) ?? [], (pair) => Number.parseInt(pair, 16));
}

/** For short values, such as a digest or a file name. */
export const toBase64 = (bytes: Uint8Array): string => btoa(String.fromCharCode(...bytes));

/** Bytes as one line of text, with a dot for whatever cannot be shown. */
export const printableText = (bytes: Uint8Array): string =>
  new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes).replace(/[\p{C}\ufffd]/gu, '·');

export function concat(parts: readonly Bytes[]): Bytes {
  const filled = parts.filter((part) => part.length);
  if (filled.length <= 1) return filled[0] ?? NO_BYTES;
  const whole = new Uint8Array(filled.reduce((sum, part) => sum + part.length, 0));
  let offset = 0;
  for (const part of filled) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

export function startsWith(bytes: Uint8Array, prefix: ArrayLike<number>, at = 0): boolean {
  for (let i = 0; i < prefix.length; i++) if (bytes[at + i] !== prefix[i]) return false;
  return true;
}

/** A copy of the last `count` bytes of `before` followed by `chunk`. */
export const lastBytes = (before: Bytes, chunk: Bytes, count: number): Bytes =>
  count === 0 ? NO_BYTES : (chunk.length >= count ? chunk : concat([before, chunk])).slice(-count);

export const MAX_NEEDLE_BYTES = 1024;

/** Returns a function that gives the first offset of `needle` from `from` on, or -1. Boyer-Moore-Horspool. */
export function searcher(needle: Uint8Array): (bytes: Uint8Array, from?: number) => number {
  const last = needle.length - 1;
  const lastByte = needle[last] as number;
  if (last === 0) return (bytes, from) => bytes.indexOf(lastByte, from);
  const skips = new Uint16Array(256).fill(needle.length);
  for (let i = 0; i < last; i++) skips[needle[i] as number] = last - i;
  return (bytes, from = 0) => {
    for (let end = from + last; end < bytes.length; ) {
      const byte = bytes[end] as number;
      if (byte === lastByte) {
        let matched = 0;
        while (matched < last && bytes[end - last + matched] === needle[matched]) matched++;
        if (matched === last) return end - last;
      }
      end += skips[byte] as number;
    }
    return -1;
  };
}

export const areSameBytes = (a: Bytes, b: Bytes): boolean => a === b || (a.length === b.length && startsWith(a, b));
