/** Reads the little of a TrueType or OpenType font that choosing a subset needs. A damaged one throws a RangeError. */
import type { Bytes } from '../../bytes';

const MAX_CODE_POINT = 0x10ffff;
const LIGATURE_LOOKUP = 4;
const EXTENSION_LOOKUP = 7;

/** Views on the font's own bytes, by tag. */
export type Tables = Map<string, DataView>;

const tagAt = (view: DataView, at: number): string =>
  String.fromCharCode(...[0, 1, 2, 3].map((i) => view.getUint8(at + i)));

export function tablesOf(font: Bytes): Tables {
  const view = new DataView(font.buffer, font.byteOffset, font.length);
  return new Map(
    Array.from({ length: view.getUint16(4) }, (_, i) => {
      const at = 12 + 16 * i;
      return [
        tagAt(view, at),
        new DataView(font.buffer, font.byteOffset + view.getUint32(at + 8), view.getUint32(at + 12)),
      ];
    }),
  );
}

/** Whether the font's embedding flags allow neither a subset nor another format. */
export function forbidsChanges(tables: Tables): boolean {
  const fsType = tables.get('OS/2')?.getUint16(8) ?? 0;
  const [isRestricted, noSubsetting, bitmapsOnly] = [(fsType & 0xe) === 2, fsType & 0x100, fsType & 0x200];
  return Boolean(isRestricted || noSubsetting || bitmapsOnly);
}

/** The glyph of each code point, in rising order. It is empty for a font that has no Unicode map. */
export function glyphsOf(tables: Tables): Map<number, number> {
  const glyphs = new Map<number, number>();
  const cmap = tables.get('cmap');
  if (!cmap) return glyphs;
  const maps = Array.from({ length: cmap.getUint16(2) }, (_, i) => 4 + 8 * i)
    .filter((at) => cmap.getUint16(at) === 0 || (cmap.getUint16(at) === 3 && cmap.getUint16(at + 2) !== 0))
    .map((at) => cmap.getUint32(at + 4));
  const [wide, narrow] = [12, 4].map((format) => maps.find((at) => cmap.getUint16(at) === format));
  let next = 0;
  // Ranges that overlap are read once, which bounds the work.
  function add(first: number, last: number, glyphOf: (code: number) => number): void {
    for (next = Math.max(next, first); next <= Math.min(last, MAX_CODE_POINT); next++) {
      const glyph = glyphOf(next);
      if (glyph) glyphs.set(next, glyph);
    }
  }
  if (wide !== undefined) {
    for (let i = 0, at = wide + 16; i < cmap.getUint32(wide + 12); i++, at += 12) {
      const first = cmap.getUint32(at);
      add(first, cmap.getUint32(at + 4), (code) => cmap.getUint32(at + 8) + code - first);
    }
  } else if (narrow !== undefined) {
    const size = cmap.getUint16(narrow + 6);
    for (let at = narrow + 16; at < narrow + 16 + size; at += 2) {
      const [first = 0, delta = 0, offset = 0] = [1, 2, 3].map((column) => cmap.getUint16(at + column * size));
      add(first, Math.min(0xfffe, cmap.getUint16(at - 2)), (code) => {
        if (!offset) return (code + delta) & 0xffff;
        const listed = cmap.getUint16(at + 3 * size + offset + 2 * (code - first));
        return listed && (listed + delta) & 0xffff;
      });
    }
  }
  return glyphs;
}

export function hasFeature(layout: DataView | undefined, tag: string): boolean {
  const list = layout?.getUint16(6);
  if (!layout || !list) return false;
  return Array.from({ length: layout.getUint16(list) }, (_, i) => tagAt(layout, list + 2 + 6 * i)).includes(tag);
}

export interface Ligature {
  /** The glyphs that it joins. */
  parts: number[];
  /** Makes it give the glyph for a missing character, in the font's own bytes. */
  blank(): void;
}

export function* ligaturesOf(tables: Tables): Generator<Ligature> {
  const gsub = tables.get('GSUB');
  if (!gsub?.getUint16(8)) return;
  const numbersAt = (at: number, count: number): number[] =>
    Array.from({ length: count }, (_, i) => gsub.getUint16(at + 2 * i));
  /** A count at `at`, and then as many offsets from `base`. */
  const placesAt = (at: number, base = at): number[] =>
    numbersAt(at + 2, gsub.getUint16(at)).map((offset) => base + offset);
  function covered(at: number): number[] {
    const count = gsub?.getUint16(at + 2) ?? 0;
    if (gsub?.getUint16(at) === 1) return numbersAt(at + 4, count);
    return Array.from({ length: count }, (_, i) => numbersAt(at + 4 + 6 * i, 2)).flatMap(([first = 0, last = 0]) =>
      Array.from({ length: last - first + 1 }, (_, i) => first + i),
    );
  }
  for (const lookup of placesAt(gsub.getUint16(8))) {
    for (const listed of placesAt(lookup + 4, lookup)) {
      const isExtended = gsub.getUint16(lookup) === EXTENSION_LOOKUP;
      if (gsub.getUint16(isExtended ? listed + 2 : lookup) !== LIGATURE_LOOKUP) continue;
      const table = isExtended ? listed + gsub.getUint32(listed + 4) : listed;
      const firsts = covered(table + gsub.getUint16(table + 2));
      for (const [i, set] of placesAt(table + 4, table).entries()) {
        for (const at of placesAt(set)) {
          const parts = [firsts[i] ?? 0, ...numbersAt(at + 4, gsub.getUint16(at + 2) - 1)];
          yield { parts, blank: () => gsub.setUint16(at, 0) };
        }
      }
    }
  }
}
