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
