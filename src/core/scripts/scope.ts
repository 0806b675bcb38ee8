import { sleep } from '../sleep';
import { pool } from './pool';
import type { ScriptProgress } from './reply';

const LOOK_AGAIN_MS = 50;

/** What a snippet can use. Saved snippets rely on it, so it may grow but not change. */
export interface Helpers {
  sleep(ms: number): Promise<void>;
  waitFor(selector: string, timeoutMs?: number): Promise<Element>;
  pool<Item, Result>(
    items: Iterable<Item>,
    limit: number,
    call: (item: Item, index: number) => Result | Promise<Result>,
  ): Promise<Result[]>;
  /** `progress(3, 10)`, `progress(0.3)` or `progress('Reading')`. */
  progress(done: number | string, total?: number): void;
  signal: AbortSignal;
}

/** The names that stand free in a snippet. */
export interface Scope extends Helpers {
  helpers: Helpers;
  console: Console;
}

export const SCOPE_NAMES = [
  'sleep',
  'waitFor',
  'pool',
  'progress',
  'signal',
  'helpers',
  'console',
] satisfies (keyof Scope)[];

function toProgress(done: number | string, total?: number): ScriptProgress {
  const fraction = typeof done === 'number' ? done / (total ?? 1) : Number.NaN;
  if (!(fraction >= 0 && fraction <= 1)) return { fraction: null, text: String(done).slice(0, 200) };
  return { fraction, text: total === undefined ? `${Math.round(fraction * 100)}%` : `${done} of ${total}` };
}

export function createHelpers(signal: AbortSignal, onProgress: (progress: ScriptProgress) => void): Helpers {
  return {
    signal,
    sleep: (ms) => sleep(ms, signal),
    pool: (items, limit, call) => pool(items, { limit }, call, signal),
    progress: (done, total) => onProgress(toProgress(done, total)),
    // Polling also sees what no mutation announces, such as `:checked` and `:defined`.
    async waitFor(selector, timeoutMs = Number.POSITIVE_INFINITY) {
      if (typeof document === 'undefined') throw new Error('waitFor needs a page, and a worker has none.');
      const deadline = Date.now() + timeoutMs;
      for (;;) {
        const element = document.querySelector(selector);
        if (element) return element;
        if (Date.now() >= deadline) {
          throw new DOMException(`Nothing matched "${selector}" within ${timeoutMs} ms.`, 'TimeoutError');
        }
        await sleep(LOOK_AGAIN_MS, signal);
      }
    },
  };
}
