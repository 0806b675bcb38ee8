/** Hashes by which a page or a service worker checks a file. */
import { type Bytes, toBase64, toHex } from '../../bytes';
import { digestOf } from './file';

/** As `integrity` and a Content Security Policy write one, or in hex, as Angular's service worker does. */
const HASH = /\bsha(?:256|384|512)-[\w+/-]{43,86}={0,2}|(?<=")(?:[\da-f]{40}|[\da-f]{64})(?=")/g;

/** Both alphabets of base64 are allowed, and its padding may be left out. */
const plainly = (hash: string): string =>
  hash.replace(/(?<=^sha\d+-).*/, (digits) => digits.replaceAll('-', '+').replaceAll('_', '/').replaceAll('=', ''));

export const hashesIn = (text: string): string[] => (text.match(HASH) ?? []).map(plainly);

export const integrityOf = async (bytes: Bytes, bits: string): Promise<string> =>
  `sha${bits}-${toBase64(await digestOf(bytes, `SHA-${bits}`))}`;

/** Whether any of the hashes, as `hashesIn` gives them, is of these bytes. */
export async function isAmong(hashes: ReadonlySet<string>, bytes: Bytes): Promise<boolean> {
  if (hashes.size === 0) return false;
  const own = await Promise.all([
    ...['256', '384', '512'].map((bits) => integrityOf(bytes, bits).then(plainly)),
    ...['SHA-1', 'SHA-256'].map((algorithm) => digestOf(bytes, algorithm).then((digest) => toHex(digest))),
  ]);
  return own.some((hash) => hashes.has(hash));
}
