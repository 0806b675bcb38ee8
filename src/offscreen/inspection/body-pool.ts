import { type Bytes, startsWith } from '../../core/bytes';

/** The bodies in memory, each once: the pages and devices of one site receive mostly the same files. */
export class BodyPool {
  bytes = 0;
  /** How many responses have each body, by its length. */
  readonly #users = new Map<number, Map<Bytes, number>>();

  /** Answers with the copy to keep, or `undefined` if a new body would take the pool over `limit`. */
  take(body: Bytes, limit: number): Bytes | undefined {
    const users = this.#users.get(body.length) ?? new Map<Bytes, number>();
    const same = [...users.keys()].find((other) => startsWith(other, body));
    if (!same && this.bytes + body.length > limit) return undefined;
    if (!same) this.bytes += body.length;
    const kept = same ?? body;
    this.#users.set(body.length, users.set(kept, (users.get(kept) ?? 0) + 1));
    return kept;
  }

  giveBack(body: Bytes): void {
    const users = this.#users.get(body.length);
    const left = (users?.get(body) ?? 0) - 1;
    if (left > 0) users?.set(body, left);
    else if (users?.delete(body)) this.bytes -= body.length;
    if (users?.size === 0) this.#users.delete(body.length);
  }
}
