/** Sets of code points, as `unicode-range` writes them. */

/** First and last, both included. */
export type Range = [first: number, last: number];

export const ALL_CODE_POINTS: Range[] = [[0, 0x10ffff]];

/** From code points in rising order. */
export function rangesOf(codePoints: Iterable<number>): Range[] {
  const ranges: Range[] = [];
  for (const code of codePoints) {
    const last = ranges.at(-1);
    if (last?.[1] === code - 1) last[1] = code;
    else ranges.push([code, code]);
  }
  return ranges;
}

/** Closes the smallest gaps until at most `count` ranges are left. */
export function coarsened(ranges: readonly Range[], count: number): Range[] {
  const gapBefore = (i: number): number => (ranges[i]?.[0] ?? 0) - (ranges[i - 1]?.[1] ?? -0x110000);
  const starts = [...ranges.keys()]
    .sort((a, b) => gapBefore(b) - gapBefore(a))
    .slice(0, count)
    .sort((a, b) => a - b);
  return starts.map((start, i) => [ranges[start]?.[0] ?? 0, ranges[(starts[i + 1] ?? ranges.length) - 1]?.[1] ?? 0]);
}

export const within = (ranges: readonly Range[], bounds: readonly Range[]): Range[] =>
  ranges.flatMap(([first, last]) =>
    bounds
      .map(([low, high]): Range => [Math.max(first, low), Math.min(last, high)])
      .filter(([low, high]) => low <= high),
  );

/** `null` for a value that is not a plain list of ranges. */
export function parseRanges(value: string): Range[] | null {
  const ranges: Range[] = [];
  for (const part of value.replace(/\/\*.*?\*\//gs, '').split(',')) {
    const [, first, last = first] = /^u\+([\da-f?]{1,6})(?:-([\da-f]{1,6}))?$/i.exec(part.trim()) ?? [];
    if (!first || !last) return null;
    ranges.push([Number.parseInt(first.replaceAll('?', '0'), 16), Number.parseInt(last.replaceAll('?', 'f'), 16)]);
  }
  return ranges;
}

const hex = (code: number): string => code.toString(16).toUpperCase();

export const formatRanges = (ranges: readonly Range[]): string =>
  ranges.map(([first, last]) => `U+${hex(first)}${last > first ? `-${hex(last)}` : ''}`).join(',');
