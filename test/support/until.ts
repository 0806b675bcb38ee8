import { setTimeout } from 'node:timers/promises';

/** Polls until `check` gives something truthy, and returns that. */
export async function until(check, timeout = 30_000) {
  const deadline = Date.now() + timeout;
  for (;;) {
    const value = await check();
    if (value) return value;
    if (Date.now() > deadline) throw new Error(`Still false after ${timeout} ms: ${check}`);
    await setTimeout(25);
  }
}
