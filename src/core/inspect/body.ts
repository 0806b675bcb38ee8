/** What a body is, going by its bytes and not by the type that the server gave it. */
import { type Bytes, concat, utf8 } from '../bytes';
import type { BodyKind } from './held';

const SIGNATURES: [start: RegExp, mimeType: string][] = [
  [/^\x89PNG\r\n/, 'image/png'],
  [/^\xff\xd8\xff/, 'image/jpeg'],
  [/^GIF8[79]a/, 'image/gif'],
  [/^RIFF.{4}WEBP/s, 'image/webp'],
  [/^.{4}ftyp(avi[fs]|.{8}(.{4}){0,4}avi[fs])/s, 'image/avif'],
  [/^BM.{4}\0{4}/s, 'image/bmp'],
  [/^\0\0[^\0]\0[^\0]\0.{3}\0/s, 'image/x-icon'],
  [/^wOF2/, 'font/woff2'],
  [/^wOFF/, 'font/woff'],
  [/^OTTO\0/, 'font/otf'],
  [/^(\0[^\0]\0\0|true)\0.{7}[A-Za-z]/s, 'font/ttf'],
];
const HEAD_BYTES = 1024;

const isControl = (byte: number): boolean => byte < 9 || (byte > 13 && byte < 32 && byte !== 27);
const utf16Of = ([a, b]: Uint8Array): string | null =>
  a === 0xff && b === 0xfe ? 'utf-16le' : a === 0xfe && b === 0xff ? 'utf-16be' : null;

export function sniff(bytes: Uint8Array): { kind: BodyKind; mimeType: string | null } {
  const head = bytes.subarray(0, HEAD_BYTES);
  const start = String.fromCharCode(...head);
  const mimeType = SIGNATURES.find(([signature]) => signature.test(start))?.[1];
  if (mimeType) return { kind: mimeType.startsWith('font') ? 'font' : 'image', mimeType };
  if (!utf16Of(head) && head.filter(isControl).length > head.length / 100) return { kind: 'binary', mimeType: null };
  const text = start.replace(/^\xef\xbb\xbf/, '').trimStart();
  if (/^(\{\s*("[^"]*"\s*:|\}\s*$)|\[\s*([[{"\]\d-]|true|false|null))/.test(text))
    return { kind: 'json', mimeType: null };
  const isSvg = /^(<svg[\s>]|<(\?xml|!--|!DOCTYPE svg)(?!.*<html).*<svg[\s>])/is.test(text);
  return { kind: 'text', mimeType: isSvg ? 'image/svg+xml' : null };
}

/** Text that is not Unicode is read one character to a byte, which keeps its offsets and its ASCII right. */
export function textOf(bytes: Uint8Array): string {
  try {
    return new TextDecoder(utf16Of(bytes) ?? 'utf-8', { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

/** The platform encodes only UTF-8, so other encodings are reversed by decoding every sequence of one or two bytes. */
function encodeAs(text: string, charset: string): Bytes | null {
  const decoder = new TextDecoder(charset);
  const codes = new Map<string, number[]>();
  const learn = (...code: number[]): void => {
    const character = decoder.decode(Uint8Array.from(code));
    if (character.length === 1 && character !== '\ufffd' && !codes.has(character)) codes.set(character, code);
  };
  for (let byte = 0; byte < 256; byte++) learn(byte);
  if (/^(shift_jis|euc-|gb|big5)/.test(decoder.encoding)) {
    for (let pair = 0x8140; pair < 0xff00; pair++) learn(pair >> 8, pair & 255);
  }
  const bytes = new Uint8Array(text.length * 2);
  let length = 0;
  for (const character of text) {
    const code = codes.get(character);
    if (!code) return null;
    for (const byte of code) bytes[length++] = byte;
  }
  return bytes.slice(0, length);
}

/**
 * The debugger hands text over already decoded. This finds the bytes that it came as: those that have the length
 * which was counted. It answers with UTF-8 where none has.
 */
export function receivedBytes(text: string, length: number, charsets: readonly string[]): Bytes {
  const plain = utf8(text);
  if (plain.length === length) return plain;
  if (plain.length + 3 === length) return concat([utf8('\ufeff'), plain]);
  if (text.length * 2 + 2 === length) {
    return new Uint8Array(
      Uint16Array.from({ length: length / 2 }, (_, i) => (i ? text.charCodeAt(i - 1) : 0xfeff)).buffer,
    );
  }
  const declared = /charset\s*=?\s*["']?([\w-]+)/i.exec(text.slice(0, HEAD_BYTES))?.[1];
  for (const charset of new Set([...charsets, declared ?? '', 'windows-1252'])) {
    try {
      const bytes = encodeAs(text, charset);
      if (bytes?.length === length) return bytes;
    } catch {
      // It is not the name of an encoding.
    }
  }
  return plain;
}
