import type { Network } from '../report/network';
import type { Exchange } from './observations';
import { isEventStream } from './size-debugger';

/** How long nothing may arrive before a loaded page counts as settled. Just over a second, a favourite of timers. */
export const QUIET_MS = 1100;
/** How long a request that is under way holds a recording open with no sign of life. */
const PATIENCE_MS = { waiting: 10_000, receiving: 3000 };
/** Event streams and WebSockets never end, so only their first moments hold a recording open. */
const OPENING_MS = 2000;

/** Chrome tells of some bodies only in large pieces, so on a slow link a request may be silent while this much comes. */
const SILENT_BYTES = 1e6;

export type Phase = 'waiting' | 'receiving' | 'endless' | 'ended';

export function phaseOf(exchange: Pick<Exchange, 'state' | 'status' | 'headers'>): Phase {
  if (exchange.status === 101 || isEventStream(exchange)) return 'endless';
  if (exchange.state !== 'open') return 'ended';
  return exchange.status === null ? 'waiting' : 'receiving';
}

/** A refresh that is further off than this is no part of the load. */
export const MAX_REFRESH_SECONDS = 10;

/** Reads a `Refresh` header or the content of its `<meta>`, as browsers do. `null` where they would not navigate. */
export function parseRefresh(text: string, pageUrl: string): { seconds: number; url: string } | null {
  const match = /^\s*(?=[\d.])(\d*)[\d.]*(?:\s*$|(?:\s*[;,]|\s)\s*(?:url\s*=\s*)?(.*))/is.exec(text);
  if (!match) return null;
  const [, whole, rest = ''] = match;
  const address = /^['"]/.test(rest) ? (rest.slice(1).split(rest.charAt(0))[0] ?? '') : rest;
  const url = URL.canParse(address, pageUrl) ? new URL(address, pageUrl).href : '';
  return /^https?:/.test(url) ? { seconds: Number(whole), url } : null;
}

interface Activity {
  url: string;
  startedAt: number;
  /** The request holds the recording open until this moment. */
  heldUntil: number;
  /** It has neither ended nor turned out to be endless. */
  isUnderWay?: boolean;
  endlessSince?: number;
}

/** Decides when a page has finished downloading. */
export class Settling {
  #loadedAt: number | null = null;
  #navigatedAt = 0;
  #heldUntil = 0;
  readonly #requests = new Map<string, Activity>();

  /** `link` is the one that the page has been slowed to. */
  constructor(private readonly link: Network | null = null) {}

  /** The time since the load event, or `null` while a document is loading. */
  sinceLoad(now: number): number | null {
    return this.#loadedAt === null ? null : now - this.#loadedAt;
  }

  navigating(now: number): void {
    this.#loadedAt = null;
    this.#navigatedAt = now;
  }

  /** The requests of the document that was left no longer count. */
  committed(): void {
    this.#loadedAt = null;
    for (const [id, { startedAt }] of this.#requests) if (startedAt < this.#navigatedAt) this.#requests.delete(id);
  }

  loaded(now: number): void {
    this.#loadedAt ??= now;
    this.keepOpen(now);
  }

  /** Starts the quiet time again. */
  keepOpen(now: number): void {
    this.#heldUntil = now + QUIET_MS;
  }

  /** Stops waiting for the requests of a source that will tell no more of them. */
  forget(isLost: (requestId: string) => boolean): void {
    for (const id of this.#requests.keys()) if (isLost(id)) this.#requests.delete(id);
  }

  activity(requestId: string, phase: Phase, now: number, url: string): void {
    const request = this.#requests.get(requestId) ?? { url, startedAt: now, heldUntil: 0 };
    this.#requests.set(requestId, request);
    request.isUnderWay = phase === 'waiting' || phase === 'receiving';
    if (phase === 'endless') {
      request.endlessSince ??= now;
      if (now - request.endlessSince > OPENING_MS) return;
    }
    request.heldUntil = now + (phase === 'waiting' || phase === 'receiving' ? PATIENCE_MS[phase] : QUIET_MS);
  }

  isSettled(now: number, isPoll: (url: string) => boolean = () => false): boolean {
    if (this.#loadedAt === null || now < this.#heldUntil) return false;
    const requests = [...this.#requests.values()].filter(({ url }) => !isPoll(url));
    // On a slow link a request may be waiting its turn, so patience with it starts at the last sign of any other.
    const { link } = this;
    const turnMs =
      link && requests.some(({ isUnderWay }) => isUnderWay)
        ? link.roundTripMs + (1000 * SILENT_BYTES) / link.bytesPerSecond
        : 0;
    return requests.every(({ heldUntil }) => heldUntil + turnMs <= now);
  }
}
