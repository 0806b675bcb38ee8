/** Sorts TrueType outlines into WOFF2's streams, which compress better: https://www.w3.org/TR/WOFF2/#glyf_table_format */
import { type Bytes, concat } from '../../bytes';

const POINT = { onCurve: 1, shortX: 2, shortY: 4, repeats: 8, sameX: 16, sameY: 32, overlaps: 64 };
const PART = { wordArguments: 1, scale: 8, more: 32, twoScales: 64, matrix: 128, instructions: 256 };

export const uint16 = (value: number): number[] => [(value >> 8) & 255, value & 255];
export const uint32 = (value: number): number[] => [...uint16(value >>> 16), ...uint16(value)];

/** The format's `255UInt16`. */
function shortNumber(value: number): number[] {
  if (value < 253) return [value];
  return value < 506 ? [255, value - 253] : value < 762 ? [254, value - 506] : [253, ...uint16(value)];
}

/** A move to the next point, in the shortest form that holds it: the form's number, and its bytes. */
function triplet(dx: number, dy: number): [form: number, ...bytes: number[]] {
  const [x, y] = [Math.abs(dx), Math.abs(dy)];
  const signs = Number(dx >= 0) + 2 * Number(dy >= 0);
  if (x === 0 && y < 1280) return [2 * (y >> 8) + Number(dy >= 0), y & 255];
  if (y === 0 && x < 1280) return [10 + 2 * (x >> 8) + Number(dx >= 0), x & 255];
  const [a, b] = [x - 1, y - 1];
  if (x < 65 && y < 65) return [20 + 16 * (a >> 4) + 4 * (b >> 4) + signs, 16 * (a & 15) + (b & 15)];
  if (x < 769 && y < 769) return [84 + 12 * (a >> 8) + 4 * (b >> 8) + signs, a & 255, b & 255];
  if (x < 4096 && y < 4096) return [120 + signs, x >> 4, 16 * (x & 15) + (y >> 8), y & 255];
  return [124 + signs, ...uint16(x), ...uint16(y)];
}

/** Reads one glyph from its start. */
class Reader {
  #at = 0;
  constructor(readonly view: DataView) {}

  byte = (): number => this.view.getUint8(this.#at++);
  word = (): number => this.byte() * 256 + this.byte();
  signed = (): number => (this.word() << 16) >> 16;
  copy(count: number, to: number[]): void {
    for (let i = 0; i < count; i++) to.push(this.byte());
  }
}

class Streams {
  readonly contours: number[] = [];
  readonly points: number[] = [];
  readonly flags: number[] = [];
  readonly glyphs: number[] = [];
  readonly composites: number[] = [];
  readonly boxes: number[] = [];
  readonly instructions: number[] = [];

  /** Answers whether the glyph's box had to be written, and whether its contours overlap. */
  add(glyph: Reader): [hasBox: boolean, overlaps: boolean] {
    const contours = glyph.view.byteLength > 0 ? glyph.signed() : 0;
    this.contours.push(...uint16(Math.max(-1, contours)));
    if (contours === 0) return [false, false];
    const box = Array.from({ length: 4 }, glyph.signed);
    const simple = contours > 0 ? this.#addSimple(glyph, contours) : this.#addComposite(glyph);
    const hasBox = String(simple?.box) !== String(box);
    if (hasBox) this.boxes.push(...box.flatMap(uint16));
    return [hasBox, simple?.overlaps ?? false];
  }

  #addInstructions(glyph: Reader): number[] {
    const length = glyph.word();
    glyph.copy(length, this.instructions);
    return shortNumber(length);
  }

  #addSimple(glyph: Reader, contours: number): { box: number[]; overlaps: boolean } {
    let count = 0;
    for (let i = 0; i < contours; i++) {
      const end = glyph.word() + 1;
      if (end < count) throw new Error('A glyph’s contours are out of order.');
      this.points.push(...shortNumber(end - count));
      count = end;
    }
    const instructionsLength = this.#addInstructions(glyph);
    const flags: number[] = [];
    while (flags.length < count) {
      const flag = glyph.byte();
      for (let left = flag & POINT.repeats ? glyph.byte() : 0; left >= 0 && flags.length < count; left--)
        flags.push(flag);
    }
    const movesOf = (short: number, same: number): number[] =>
      flags.map((flag) => (flag & short ? glyph.byte() * (flag & same ? 1 : -1) : flag & same ? 0 : glyph.signed()));
    const [dxs, dys] = [movesOf(POINT.shortX, POINT.sameX), movesOf(POINT.shortY, POINT.sameY)];
    let [x, y, left, bottom, right, top] = [0, 0, 0x7fff, 0x7fff, -0x8000, -0x8000];
    for (const [i, flag] of flags.entries()) {
      const [dx, dy] = [dxs[i] ?? 0, dys[i] ?? 0];
      const [form, ...bytes] = triplet(dx, dy);
      this.flags.push(form + (flag & POINT.onCurve ? 0 : 128));
      this.glyphs.push(...bytes);
      [x, y] = [x + dx, y + dy];
      [left, bottom, right, top] = [Math.min(left, x), Math.min(bottom, y), Math.max(right, x), Math.max(top, y)];
    }
    this.glyphs.push(...instructionsLength);
    return { box: [left, bottom, right, top], overlaps: Boolean((flags[0] ?? 0) & POINT.overlaps) };
  }

  #addComposite(glyph: Reader): undefined {
    let hasInstructions = false;
    for (let flags = PART.more; flags & PART.more; ) {
      flags = glyph.word();
      this.composites.push(...uint16(flags));
      const scaling = flags & PART.scale ? 2 : flags & PART.twoScales ? 4 : flags & PART.matrix ? 8 : 0;
      glyph.copy(2 + (flags & PART.wordArguments ? 4 : 2) + scaling, this.composites);
      hasInstructions ||= Boolean(flags & PART.instructions);
    }
    if (hasInstructions) this.glyphs.push(...this.#addInstructions(glyph));
  }
}

function bitmapOf(bits: readonly boolean[], length: number): Bytes {
  const bytes = new Uint8Array(length);
  for (const [i, isSet] of bits.entries()) if (isSet) bytes[i >> 3] = (bytes[i >> 3] ?? 0) | (128 >> (i & 7));
  return bytes;
}

/** `offsets` has each glyph's start, and the last one's end. The decoder is told to write long offsets. */
export function transformedGlyf(glyf: DataView, offsets: readonly number[]): Bytes {
  const streams = new Streams();
  const facts = offsets.slice(1).map((end, i) => {
    const start = offsets[i] ?? 0;
    if (end > glyf.byteLength) throw new Error('A glyph lies outside its table.');
    return streams.add(new Reader(new DataView(glyf.buffer, glyf.byteOffset + start, end - start)));
  });
  const [boxed, overlapping] = [facts.map(([hasBox]) => hasBox), facts.map(([, overlaps]) => overlaps)];
  const { contours, points, flags, glyphs, composites, boxes, instructions } = streams;
  const parts = [
    ...[contours, points, flags, glyphs, composites].map((stream) => Uint8Array.from(stream)),
    concat([bitmapOf(boxed, 4 * Math.ceil(facts.length / 32)), Uint8Array.from(boxes)]),
    Uint8Array.from(instructions),
  ];
  const hasOverlaps = overlapping.includes(true);
  const header = [
    ...[0, Number(hasOverlaps), facts.length, 1].flatMap(uint16),
    ...parts.flatMap(({ length }) => uint32(length)),
  ];
  return concat([
    Uint8Array.from(header),
    ...parts,
    bitmapOf(overlapping, hasOverlaps ? Math.ceil(facts.length / 8) : 0),
  ]);
}
