export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Runs each variant `rounds` times. The order rotates and reverses, so that drift and neighbours hit all alike. */
export async function sample(rounds, variants) {
  const names = Object.keys(variants);
  const samples = Object.fromEntries(names.map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    const order = names.map((_, i) => names[((round >> 1) + i) % names.length]);
    for (const name of round % 2 ? order.reverse() : order) samples[name].push(await variants[name]());
  }
  return samples;
}

/** Each variant's median over interleaved runs. */
export async function interleave(rounds, variants) {
  const samples = Object.entries(await sample(rounds, variants));
  return Object.fromEntries(samples.map(([name, values]) => [name, median(values)]));
}

/** Milliseconds that `work` takes. */
export async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
/** Student's t for 95% on both sides, by degrees of freedom from 1. Beyond the last it changes little. */
const T_95 = [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262];

/**
 * A ratio with its 95% interval. Each set is two lists of samples from browsers of its own. One browser's samples share
 * its luck, so a set counts once, as the ratio of its medians.
 */
export function ratioOfSets(sets) {
  const logs = sets.map(([ours, theirs]) => Math.log(median(ours) / median(theirs)));
  const centre = mean(logs);
  const standardError = Math.sqrt(mean(logs.map((log) => (log - centre) ** 2)) / (logs.length - 1));
  const margin = (T_95[logs.length - 2] ?? T_95.at(-1)) * standardError;
  return {
    value: Math.exp(centre),
    interval: [Math.exp(centre - margin), Math.exp(centre + margin)],
    ratios: logs.map(Math.exp),
    medians: [0, 1].map((side) => median(sets.flatMap((set) => set[side]))),
  };
}

/** `missed` only when the whole interval misses, and `unsure` when it holds the target. */
export function verdictOf({ value, interval: [low, high] = [value, value], atMost = Infinity, atLeast = -Infinity }) {
  if (high <= atMost && low >= atLeast) return 'met';
  return low <= atMost && high >= atLeast ? 'unsure' : 'missed';
}
