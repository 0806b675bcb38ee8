/** What a response's body is, and the way between its bytes and its text. */
import { type Bytes, concat, startsWith, utf8 } from './bytes';

export type BodyKind = 'text' | 'json' | 'image' | 'font' | 'binary';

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
const UTF8_BOM = Uint8Array.of(0xef, 0xbb, 0xbf);

const isControl = (byte: number): boolean => byte < 9 || (byte > 13 && byte < 32 && byte !== 27);
const utf16Of = ([a, b]: Uint8Array): string | null =>
  a === 0xff && b === 0xfe ? 'utf-16le' : a === 0xfe && b === 0xff ? 'utf-16be' : null;

/** Goes by the bytes, and not by the type that the server gave. SVG is `text`. */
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

/** Where markup and style sheets name their own encoding. */
const DECLARATIONS = [
  /^@charset "([\w:.-]+)";/,
  /^<\?xml[^>]+encoding\s*=\s*["']([\w:.-]+)/,
  /^\s*<.*?(?<=<)meta\s[^>]*?charset\s*=\s*["']?\s*([\w:.-]+)/is,
];

function encodingNamed(label: string | undefined): string | null {
  try {
    return label ? new TextDecoder(label).encoding : null;
  } catch {
    // Browsers pass over a name that they do not know.
    return null;
  }
}

function charsetInside(start: string): string | null {
  const text = start.replace(/<!--.*?(-->|$)/gs, '');
  const [charset = null] = DECLARATIONS.flatMap((pattern) => encodingNamed(pattern.exec(text)?.[1]) ?? []);
  // A declaration that could be read as ASCII is not in UTF-16, whatever it says.
  return charset?.startsWith('utf-16') ? 'utf-8' : charset;
}

function isUtf8(bytes: Uint8Array): boolean {
  try {
    new TextDecoder('utf-8', { fatal: true }).decode(bytes);
    return true;
  } catch {
    // The error is the answer.
    return false;
  }
}

/** What is said of a body's encoding from outside it. */
export interface Declared {
  contentType?: string | null | undefined;
  /** That of the page, which a script or style sheet inherits when it declares none. */
  pageCharset?: string | null | undefined;
}

/**
 * A body's encoding, by its standard name: that of its byte-order mark, of its Content-Type, or of its own `<meta>`,
 * `@charset` or XML declaration. With none of those it is UTF-8 if it can be, and else the page's or Windows-1252.
 */
export function charsetOf(bytes: Uint8Array, { contentType, pageCharset }: Declared = {}): string {
  const declared =
    (startsWith(bytes, UTF8_BOM) ? 'utf-8' : utf16Of(bytes)) ??
    encodingNamed(/;\s*charset\s*=\s*["']?([\w:.-]+)/i.exec(contentType ?? '')?.[1]) ??
    charsetInside(String.fromCharCode(...bytes.subarray(0, HEAD_BYTES)));
  if (declared) return declared;
  if (isUtf8(bytes)) return 'utf-8';
  const inherited = encodingNamed(pageCharset ?? undefined);
  return inherited && !inherited.startsWith('utf-') ? inherited : 'windows-1252';
}

/** The text without its byte-order mark. Bytes that the encoding does not have become U+FFFD, as in a browser. */
export const textOf = (bytes: Uint8Array, charset = charsetOf(bytes)): string => new TextDecoder(charset).decode(bytes);

const codeTables = new Map<string, Map<string, number>>();

/** The platform encodes only UTF-8, so other encodings are reversed by decoding every sequence of one or two bytes. */
function codeTableOf(charset: string): Map<string, number> {
  const known = codeTables.get(charset);
  if (known) return known;
  const decoder = new TextDecoder(charset);
  const codes = new Map<string, number>();
  const learn = (code: number): void => {
    const character = decoder.decode(code > 255 ? Uint8Array.of(code >> 8, code) : Uint8Array.of(code));
    if ([...character].length === 1 && character !== '\ufffd' && !codes.has(character)) codes.set(character, code);
  };
  for (let byte = 0; byte < 256; byte++) learn(byte);
  if (/^(shift_jis|euc-|gb|big5)/.test(charset)) for (let pair = 0x8140; pair < 0xff00; pair++) learn(pair);
  codeTables.set(charset, codes);
  return codes;
}

/** `null` when the encoding has no code of one or two bytes for some character. */
export function encodeText(text: string, charset: string): Bytes | null {
  if (charset === 'utf-8') return utf8(text);
  const bytes = new Uint8Array(text.length * 2);
  if (charset.startsWith('utf-16')) {
    const view = new DataView(bytes.buffer);
    for (let i = 0; i < text.length; i++) view.setUint16(2 * i, text.charCodeAt(i), charset === 'utf-16le');
    return bytes;
  }
  const codes = codeTableOf(charset);
  let length = 0;
  for (const character of text) {
    const code = codes.get(character);
    if (code === undefined) return null;
    if (code > 255) bytes[length++] = code >> 8;
    bytes[length++] = code;
  }
  return bytes.slice(0, length);
}

export interface EditableText {
  text: string;
  /** Writes changed text in the same encoding, with the same byte-order mark. `null` if a character does not fit. */
  encode(changed: string): Bytes | null;
}

/** `null` unless the text encodes to the very same bytes again, so that an edit changes nothing else in a file. */
export function editableText(bytes: Uint8Array, charset = charsetOf(bytes)): EditableText | null {
  const bom = startsWith(bytes, UTF8_BOM) || utf16Of(bytes) ? '\ufeff' : '';
  const text = textOf(bytes, charset);
  const encode = (changed: string): Bytes | null => encodeText(bom + changed, charset);
  const again = encode(text);
  return again?.length === bytes.length && startsWith(bytes, again) ? { text, encode } : null;
}

/**
 * The debugger hands text over already decoded. This finds the bytes that it came as: those that have the length
 * which was counted. Where none has, it answers with bytes that a browser decodes to the same text.
 */
export function receivedBytes(text: string, length: number, charsets: readonly string[]): Bytes {
  const plain = utf8(text);
  if (plain.length === length) return plain;
  const withBom = (): Bytes => concat([UTF8_BOM, plain]);
  if (plain.length + UTF8_BOM.length === length) return withBom();
  if (text.length * 2 + 2 === length) return encodeText(`\ufeff${text}`, 'utf-16le') as Bytes;
  if (plain.length === text.length) return plain;
  const [own, ...inherited] = charsets.map(encodingNamed);
  const declared = own ?? charsetInside(text.slice(0, HEAD_BYTES));
  for (const charset of new Set([declared, ...inherited, 'windows-1252'])) {
    const bytes = charset ? encodeText(text, charset) : null;
    if (bytes?.length === length) return bytes;
  }
  // A byte-order mark overrules whatever else is declared.
  return declared && declared !== 'utf-8' ? (encodeText(text, declared) ?? withBom()) : plain;
}
