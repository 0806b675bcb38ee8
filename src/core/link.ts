/**
 * A simulated link. Chrome does not throttle a response that the debugger supplies, so such a response is held for as
 * long as Chrome's own throttling would have taken: one round trip, then an even share of the rate.
 */
import type { Protocol } from 'devtools-protocol';
import type { Network } from './report/network';

export interface Transfer {
  origin: string;
  /** Headers and compressed body. */
  wireBytes: number;
  /** The request's `initialPriority`. It decides who gets the next free connection. */
  priority: Protocol.Network.ResourcePriority;
  /** As recorded, such as `http/1.1` or `h2`. One that is not known is taken for HTTP/1.1. */
  protocol: string | null;
}

const CONNECTIONS_PER_ORIGIN = 6;
const PRIORITIES: readonly Transfer['priority'][] = ['VeryLow', 'Low', 'Medium', 'High', 'VeryHigh'];
/** Less than this is an error of rounding. */
const NO_BYTES = 1e-3;

const isMultiplexed = ({ protocol }: Transfer): boolean => /^(h[23]|http\/[23]|quic)/i.test(protocol ?? '');

interface Carried extends Transfer {
  bytesLeft: number;
  /** When its first byte arrives. Infinite while it waits for a connection. */
  firstByteAt: number;
  arrive(): void;
}

export class Link {
  readonly #network: Network;
  /** By priority, and within one in the order of asking. */
  #queued: Carried[] = [];
  #sent: Carried[] = [];
  /** The moment up to which bytes have been handed out. A late timer therefore costs no bandwidth. */
  #clock = 0;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(network: Network) {
    this.#network = network;
  }

  /** Resolves when the whole response would have arrived, or at once when `signal` says that the page gave it up. */
  carry(transfer: Transfer, signal?: AbortSignal): Promise<void> {
    return new Promise((arrive) => {
      if (signal?.aborted) return arrive();
      const carried: Carried = { ...transfer, bytesLeft: transfer.wireBytes, firstByteAt: Infinity, arrive };
      const rank = PRIORITIES.indexOf(transfer.priority);
      this.#update(() => {
        const place = this.#queued.findLastIndex(({ priority }) => PRIORITIES.indexOf(priority) >= rank) + 1;
        this.#queued.splice(place, 0, carried);
      });
      signal?.addEventListener('abort', () => this.#update(() => this.#release((each) => each === carried)));
    });
  }

  /** Lets all that is under way arrive at once, and leaves no timer behind. */
  clear(): void {
    this.#update(() => this.#release(() => true));
  }

  /** Catches up with the present, makes a change, and sleeps until the next thing happens. */
  #update(change?: () => void): void {
    const now = performance.now();
    for (let next = this.#nextEventAt(); next <= now; next = this.#nextEventAt()) this.#advanceTo(next);
    this.#advanceTo(now);
    change?.();
    this.#sendQueued();
    clearTimeout(this.#timer);
    if (this.#sent.length > 0) this.#timer = setTimeout(() => this.#update(), Math.ceil(this.#nextEventAt() - now));
  }

  #receiving(): Carried[] {
    return this.#sent.filter(({ firstByteAt }) => firstByteAt <= this.#clock);
  }

  /** When the next response begins or ends. Until then, the shares of the rate stay as they are. */
  #nextEventAt(): number {
    const msPerByte = (this.#receiving().length * 1000) / this.#network.bytesPerSecond;
    const eventOf = ({ firstByteAt, bytesLeft }: Carried): number =>
      firstByteAt > this.#clock ? firstByteAt : this.#clock + bytesLeft * msPerByte;
    return this.#sent.reduce((earliest, each) => Math.min(earliest, eventOf(each)), Infinity);
  }

  #advanceTo(moment: number): void {
    const receiving = this.#receiving();
    const share = (((moment - this.#clock) / 1000) * this.#network.bytesPerSecond) / receiving.length;
    for (const each of receiving) each.bytesLeft -= share;
    this.#clock = moment;
    // The second test ends a remainder that is too small to move the clock.
    const isDone = ({ bytesLeft }: Carried): boolean =>
      bytesLeft < NO_BYTES || moment + (bytesLeft * 1000) / this.#network.bytesPerSecond === moment;
    this.#release((each) => each.firstByteAt <= moment && isDone(each));
    this.#sendQueued();
  }

  #release(isOver: (each: Carried) => boolean): void {
    for (const each of [...this.#sent, ...this.#queued]) if (isOver(each)) each.arrive();
    this.#sent = this.#sent.filter((each) => !isOver(each));
    this.#queued = this.#queued.filter((each) => !isOver(each));
  }

  #sendQueued(): void {
    this.#queued = this.#queued.filter((each) => {
      if (!this.#hasRoomFor(each)) return true;
      each.firstByteAt = this.#clock + this.#network.roundTripMs;
      this.#sent.push(each);
      return false;
    });
  }

  #hasRoomFor(transfer: Transfer): boolean {
    if (isMultiplexed(transfer)) return true;
    return this.#sent.filter(({ origin }) => origin === transfer.origin).length < CONNECTIONS_PER_ORIGIN;
  }
}
