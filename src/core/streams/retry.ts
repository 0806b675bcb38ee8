import { sleep } from '../sleep';
import { formatDuration } from '../units';
import type { TaskContext } from './define';

/** A failure that may pass by itself. */
export class Transient extends Error {
  constructor(
    readonly problem: string,
    advice = '',
    readonly retryAfterMs: number | null = null,
  ) {
    super(`${problem} ${advice}`.trim());
  }
}

const FIRST_DELAY_MS = 500;
const MAX_DELAY_MS = 30_000;
const MAX_RETRY_AFTER_MS = 600_000;
const TRANSIENT_STATUSES = [408, 423, 425, 429, 500, 502, 503, 504];

function retryAfterMs(header: string | null): number | null {
  const ms = /^\d+$/.test(header ?? '') ? Number(header) * 1000 : Date.parse(header ?? '') - Date.now();
  return Number.isNaN(ms) ? null : Math.max(0, ms);
}

export const statusError = (problem: string, advice: string, { status, headers }: Response): Error =>
  TRANSIENT_STATUSES.includes(status)
    ? new Transient(problem, advice, retryAfterMs(headers.get('retry-after')))
    : new Error(`${problem} ${advice}`);

export const backOffMs = (failures: number): number => Math.min(MAX_DELAY_MS, FIRST_DELAY_MS * 2 ** failures);

/** Waits between attempts, twice as long each time. It gives up sooner on a server that has never answered well. */
export class Retry {
  #failures = 0;
  #hasWorked = false;

  constructor(private readonly context: Pick<TaskContext, 'signal' | 'status'>) {}

  madeProgress(): void {
    this.#failures = 0;
    this.#hasWorked = true;
  }

  /** Returns when it is time to try again, or throws `error` if that is pointless. */
  async after(error: unknown): Promise<void> {
    const { signal, status } = this.context;
    signal.throwIfAborted();
    if (!(error instanceof Transient)) throw error;
    const asked = error.retryAfterMs;
    if (this.#failures >= (this.#hasWorked || asked !== null ? 6 : 3)) throw error;
    if (asked !== null && asked > MAX_RETRY_AFTER_MS) {
      throw new Error(`${error.message} It asks for a wait of ${formatDuration(asked)}.`);
    }
    const delay = Math.max(asked ?? 0, backOffMs(this.#failures++));
    status(`${error.problem} Trying again in ${formatDuration(delay)}.`);
    await sleep(delay, signal).finally(() => status(null));
  }
}
