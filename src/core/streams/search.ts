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
