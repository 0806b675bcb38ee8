// Page weights from the Web Almanac 2025 (almanac.httparchive.org/en/2025/page-weight), whose "KB" is 1,024 bytes.
const PERCENTILES = [10, 25, 50, 75, 90];
const KIB_BY_DEVICE = {
  desktop: [607, 1275, 2412, 4570, 9179],
  mobile: [516, 1127, 2164, 4119, 8337],
};

export type AlmanacDevice = keyof typeof KIB_BY_DEVICE;

export const percentilesOf = (device: AlmanacDevice): { percentile: number; bytes: number }[] =>
  KIB_BY_DEVICE[device].map((kib, i) => ({ percentile: PERCENTILES[i] as number, bytes: kib * 1024 }));

/** Where a weight stands, in words that the five published figures and the measurement both bear out. */
export function standing(bytes: number, lowerBound: boolean, device: AlmanacDevice = 'desktop'): string {
  const steps = percentilesOf(device);
  const pages = device === 'mobile' ? 'mobile pages' : 'pages';
  const below = steps.findLast((step) => step.bytes < bytes);
  const above = steps.find((step) => step.bytes >= bytes);
  if (below && (lowerBound || below.percentile >= 50)) {
    return `Heavier than ${lowerBound ? 'at least ' : ''}${below.percentile}% of ${pages}`;
  }
  return lowerBound || !above
    ? `Its place among other ${pages} is not known`
    : `Lighter than ${100 - above.percentile}% of ${pages}`;
}

/** A place from 0 to 100 for a marker on the percentile scale, straight between the published figures. */
export function scalePosition(bytes: number, device: AlmanacDevice = 'desktop'): number {
  const published = percentilesOf(device);
  const end = { percentile: 100, bytes: 2 * (published.at(-1)?.bytes ?? 0) };
  const steps = [{ percentile: 0, bytes: 0 }, ...published, end];
  const index = steps.findIndex((step) => step.bytes > bytes);
  const [from, to] = [steps[index - 1], steps[index]];
  if (!from || !to) return 100;
  return from.percentile + ((to.percentile - from.percentile) * (bytes - from.bytes)) / (to.bytes - from.bytes);
}
