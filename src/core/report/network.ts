/** The links that a page can be timed on. */

export interface Network {
  bytesPerSecond: number;
  roundTripMs: number;
}

const BYTES_PER_MEGABIT = 125_000;

const link = (megabits: number, roundTripMs: number): Network => ({
  bytesPerSecond: Math.round(megabits * BYTES_PER_MEGABIT),
  roundTripMs,
});

export const NETWORKS = {
  /** The figures that Lighthouse gives for its phone. */
  'slow-4g': { label: 'slow 4G', ...link(1.6, 150) },
  'fast-4g': { label: 'fast 4G', ...link(9, 60) },
  cable: { label: 'cable', ...link(5, 28) },
} as const;

const presetOf = (name: string) => (Object.hasOwn(NETWORKS, name) ? NETWORKS[name as keyof typeof NETWORKS] : null);

export const MEGABITS = { least: 0.05, most: 1000 };
export const MAX_ROUND_TRIP_MS = 3000;

/** Turns a preset, or a rate and a round trip, into the one spelling that reports keep. `null` if it is neither. */
export function networkName(typed: string): string | null {
  const text = typed.trim().toLowerCase();
  const name = text.replace(/[\s_-]*4g$/, '-4g');
  if (presetOf(name)) return name;
  const [, rate, prefix, delay] = /^(\d*\.?\d+)\s*([km])(?:bps|bit\/s)\s*[,;\s]\s*(\d+)\s*ms$/.exec(text) ?? [];
  const megabits = Number((Number(rate) / (prefix === 'k' ? 1000 : 1)).toFixed(3));
  const fits = megabits >= MEGABITS.least && megabits <= MEGABITS.most && Number(delay) <= MAX_ROUND_TRIP_MS;
  return fits ? `${megabits}Mbps,${Number(delay)}ms` : null;
}

/** The link of a name such as `slow-4g` or `1.6Mbps,150ms`, or `null` for anything else. */
export function networkOf(given: unknown): Network | null {
  const name = typeof given === 'string' ? networkName(given) : null;
  if (name === null) return null;
  const [megabits = 0, roundTripMs = 0] = name.split(',').map(Number.parseFloat);
  return presetOf(name) ?? link(megabits, roundTripMs);
}

/** "slow 4G", or "2 Mbit/s, 40 ms". */
export const describeNetwork = (name: string): string =>
  presetOf(name)?.label ?? name.replace(/Mbps,(\d+)ms$/, ' Mbit/s, $1 ms');
