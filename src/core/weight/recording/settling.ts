import { isEventStream } from './measure-debugger';
import type { Exchange } from './observations';

/** How long nothing may arrive before a loaded page counts as settled. Just over a second, a favourite of timers. */
export const QUIET_MS = 1100;
/** How long a request that is under way holds a recording open with no sign of life. */
const PATIENCE_MS = { waiting: 10_000, receiving: 3000 };
/** Event streams and WebSockets never end, so only their first moments hold a recording open. */
const OPENING_MS = 2000;

export type Phase = 'waiting' | 'receiving' | 'endless' | 'ended';

export function phaseOf(exchange: Pick<Exchange, 'state' | 'status' | 'headers'>): Phase {
  if (exchange.status === 101 || isEventStream(exchange)) return 'endless';
  if (exchange.state !== 'open') return 'ended';
  return exchange.status === null ? 'waiting' : 'receiving';
}

/** Decides when a page has finished downloading. */
export class Settling {
  #loaded = false;
  #lastActivity = 0;
  readonly #heldUntil = new Map<string, number>();
  readonly #endlessSince = new Map<string, number>();

  get hasLoaded(): boolean {
    return this.#loaded;
  }

  navigating(): void {
    this.#loaded = false;
  }

  /** The requests of the document that was left no longer count. */
  committed(): void {
    this.#heldUntil.clear();
  }

  loaded(now: number): void {
    this.#loaded = true;
    this.#lastActivity = now;
  }

  activity(requestId: string, phase: Phase, now: number): void {
    if (phase === 'waiting' || phase === 'receiving') this.#heldUntil.set(requestId, now + PATIENCE_MS[phase]);
    else this.#heldUntil.delete(requestId);
    if (phase === 'endless') {
      const since = this.#endlessSince.get(requestId) ?? now;
      this.#endlessSince.set(requestId, since);
      if (now - since > OPENING_MS) return;
    }
    this.#lastActivity = now;
  }

  isSettled(now: number): boolean {
    if (!this.#loaded || now - this.#lastActivity < QUIET_MS) return false;
    return [...this.#heldUntil.values()].every((until) => until <= now);
  }
}
