/** Desktop page weight in the Web Almanac 2025 (almanac.httparchive.org/en/2025/page-weight). */
export const PERCENTILES = [
  { percentile: 10, bytes: 607_000 },
  { percentile: 25, bytes: 1_275_000 },
  { percentile: 50, bytes: 2_412_000 },
  { percentile: 75, bytes: 4_570_000 },
  { percentile: 90, bytes: 9_179_000 },
] as const;

/** Where a weight stands, in words that the five published figures and the measurement both bear out. */
export function standing(bytes: number, lowerBound: boolean): string {
  const below = PERCENTILES.findLast((step) => step.bytes < bytes);
  const above = PERCENTILES.find((step) => step.bytes >= bytes);
  if (below && (lowerBound || below.percentile >= 50)) {
    return `Heavier than ${lowerBound ? 'at least ' : ''}${below.percentile}% of pages`;
  }
  return lowerBound || !above ? 'So far among the lightest pages' : `Lighter than ${100 - above.percentile}% of pages`;
}

/** A place from 0 to 100 for a marker on the percentile scale, straight between the published figures. */
export function scalePosition(bytes: number): number {
  const steps = [{ percentile: 0, bytes: 0 }, ...PERCENTILES, { percentile: 100, bytes: 2 * PERCENTILES[4].bytes }];
  const index = steps.findIndex((step) => step.bytes > bytes);
  const [from, to] = [steps[index - 1], steps[index]];
  if (!from || !to) return 100;
  return from.percentile + ((to.percentile - from.percentile) * (bytes - from.bytes)) / (to.bytes - from.bytes);
}
