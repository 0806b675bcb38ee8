/** A stretch of a style sheet, in characters. */
export interface CodeRange {
  startOffset: number;
  endOffset: number;
}

/** The characters that any of the ranges covers. */
export function coveredLength(ranges: readonly CodeRange[]): number {
  let [length, reached] = [0, 0];
  for (const { startOffset, endOffset } of ranges.toSorted((a, b) => a.startOffset - b.startOffset)) {
    length += Math.max(0, endOffset - Math.max(startOffset, reached));
    reached = Math.max(reached, endOffset);
  }
  return length;
}

export interface CodePosition {
  lineNumber: number;
  columnNumber: number;
}

/** The middles of `count` equal parts of a script, as the debugger counts lines and columns. */
export function evenlySpread(source: string, count: number): CodePosition[] {
  const lineEnds = source.matchAll(/\r\n|[\n\r\u2028\u2029]/g);
  let next = lineEnds.next().value;
  let [lineNumber, lineStart] = [0, 0];
  return Array.from({ length: count }, (_, i) => {
    const offset = Math.floor(((i + 0.5) * source.length) / count);
    for (; next && next.index < offset; next = lineEnds.next().value) {
      lineNumber++;
      lineStart = next.index + next[0].length;
    }
    return { lineNumber, columnNumber: Math.max(0, offset - lineStart) };
  });
}
