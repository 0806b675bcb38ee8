/** A stretch of a script or style sheet, in characters, and whether it ran or matched. */
export interface CodeRange {
  start: number;
  end: number;
  used: boolean;
}

/** The characters that were used. Ranges nest, and the innermost one decides. Outside every range, nothing was. */
export function usedStretches(ranges: readonly CodeRange[]): CodeRange[] {
  const stretches: CodeRange[] = [];
  const open: CodeRange[] = [];
  let position = 0;
  const advance = (end: number): void => {
    if (end > position && open.at(-1)?.used) stretches.push({ start: position, end, used: true });
    position = Math.max(position, end);
  };
  const closeUpTo = (limit: number): void => {
    for (let inner = open.at(-1); inner && inner.end <= limit; inner = open.at(-1)) {
      advance(inner.end);
      open.pop();
    }
  };
  for (const range of ranges.toSorted((a, b) => a.start - b.start || b.end - a.end)) {
    closeUpTo(range.start);
    advance(range.start);
    open.push(range);
  }
  closeUpTo(Number.POSITIVE_INFINITY);
  return stretches;
}

/** The characters that any of a file's copies used, given each copy's ranges. */
export const usedLength = (copies: readonly (readonly CodeRange[])[]): number =>
  copies
    .flatMap(usedStretches)
    .sort((a, b) => a.start - b.start)
    .reduce(
      ({ length, reached }, { start, end }) => ({
        length: length + Math.max(0, end - Math.max(start, reached)),
        reached: Math.max(reached, end),
      }),
      { length: 0, reached: 0 },
    ).length;
