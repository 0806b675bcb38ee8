/** Into and out of the web's two wrappers for a font. */
import { sniff } from '../../body';
import { type Bytes, concat, NO_BYTES, utf8 } from '../../bytes';
import { formatBytes } from '../../units';
import { leftAlone } from '../define';
import { MAX_FONT_BYTES } from '../limits';
import { transformedGlyf, uint16, uint32 } from './glyf-transform';
import { tablesOf } from './sfnt';

/** Where both wrappers give the length of the font inside. */
const FONT_LENGTH_AT = 16;
const HEADER_BYTES = 48;
/** The tables that WOFF2 knows by number, in its order. The next number says that a tag follows. */
const KNOWN_TAGS: readonly string[] =
  'cmapheadhheahmtxmaxpnameOS/2postcvt fpgmglyflocaprepCFF VORGEBDTEBLCgasphdmxkernLTSHPCLTVDMXvheavmtxBASEGDEFGPOSGSUBEBSCJSTFMATHCBDTCBLCCOLRCPALSVG sbixacntavarbdatblocbslncvarfdscfeatfmtxfvargvarhstyjustlcarmortmorxopbdproptrakZapfSilfGlatGlocFeatSill'.match(
    /.{4}/g,
  ) ?? [];
/** In the `head` table. */
const [FLAGS_AT, WAS_TRANSFORMED, OFFSET_FORMAT_AT] = [16, 0x800, 50];

/** Answers with bytes of its own, which may be changed. */
export async function unwrapped(file: Bytes): Promise<Bytes> {
  const { mimeType } = sniff(file);
  const isWrapped = mimeType?.startsWith('font/woff');
  if ((isWrapped ? new DataView(file.buffer, file.byteOffset).getUint32(FONT_LENGTH_AT) : file.length) > MAX_FONT_BYTES)
    throw leftAlone('too-large', `Unpacked, this font is beyond the limit of ${formatBytes(MAX_FONT_BYTES)}.`);
  if (!isWrapped) return file.slice();
  const decode =
    mimeType === 'font/woff2'
      ? (await import('woff-lib/woff2/decode')).woff2Decode
      : (await import('woff-lib/woff/decode')).woffDecode;
  return (await decode(file)) as Bytes;
}

/** The format's `UIntBase128`. */
const base128 = (value: number, more = 0): number[] => [
  ...(value > 127 ? base128(value >>> 7, 128) : []),
  (value & 127) + more,
];

const paddedLength = (length: number): number => Math.ceil(length / 4) * 4;

/** The encoder of woff-lib 0.1.0 bends TrueType outlines, so this one is our own. */
export async function asWoff2(original: Bytes, quality: number): Promise<Bytes> {
  const font = original.slice();
  const tables = tablesOf(font);
  // The signature is of bytes that will not come out the same.
  tables.delete('DSIG');
  const [head, maxp, glyf, loca] = ['head', 'maxp', 'glyf', 'loca'].map((tag) => tables.get(tag));
  if (!head || !maxp || Boolean(glyf) !== Boolean(loca)) throw new Error('It lacks a table that every font has.');
  const count = maxp.getUint16(4) + 1;
  const isLong = head.getUint16(OFFSET_FORMAT_AT) === 1;
  const offsets = Array.from(
    { length: loca ? count : 0 },
    (_, i) => (isLong ? loca?.getUint32(4 * i) : 2 * (loca?.getUint16(2 * i) ?? 0)) ?? 0,
  );
  head.setUint16(FLAGS_AT, head.getUint16(FLAGS_AT) | WAS_TRANSFORMED);
  if (glyf) head.setUint16(OFFSET_FORMAT_AT, 1);

  const entries = [...tables]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([tag, view]) => {
      const transformed = tag === 'glyf' ? transformedGlyf(view, offsets) : tag === 'loca' ? NO_BYTES : null;
      const length = tag === 'loca' ? 4 * count : view.byteLength;
      const name = KNOWN_TAGS.includes(tag)
        ? [KNOWN_TAGS.indexOf(tag)]
        : [KNOWN_TAGS.length, ...Array.from(tag, (each) => each.charCodeAt(0))];
      return {
        length,
        listed: [...name, ...base128(length), ...(transformed ? base128(transformed.length) : [])],
        bytes: transformed ?? font.subarray(view.byteOffset, view.byteOffset + length),
      };
    });
  const directory = entries.flatMap(({ listed }) => listed);
  const { compress } = await (await import('brotli-wasm')).default;
  const compressed = compress(concat(entries.map(({ bytes }) => bytes)), { quality });
  const file = new Uint8Array(paddedLength(HEADER_BYTES + directory.length + compressed.length));
  const fontLength = entries.reduce((sum, { length }) => sum + 16 + paddedLength(length), 12);
  file.set([...utf8('wOF2'), ...font.subarray(0, 4), ...uint32(file.length), ...uint16(entries.length)]);
  file.set([fontLength, compressed.length].flatMap(uint32), FONT_LENGTH_AT);
  file.set(directory, HEADER_BYTES);
  file.set(compressed, HEADER_BYTES + directory.length);
  return file;
}
