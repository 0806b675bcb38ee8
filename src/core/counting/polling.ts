/** Tells a page that only polls, and so has settled, from one that is still loading. */
import type { RequestRow } from '../report/report';

const MIN_POLLS = 3;
/** How long the same address must have been asked for, from the first request to the last. */
const SAME_ADDRESS_MS = 2000;
/** An address with a counter in it may be a list that is read page by page, so it needs longer and must be small. */
const COUNTED_ADDRESS_MS = 5000;
const COUNTED_ADDRESS_BYTES = 2000;
/** Chrome opens this many connections to a host over HTTP/1, and further requests queue. */
const CONNECTIONS = 6;

/** Query values that only keep caches away: timestamps, random numbers and UUIDs. */
const CACHE_BUSTER = /([?&=])(\d{10,}(\.\d+)?|0\.\d+|[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12})(?=&|$)/gi;

const sameAddress = (url: string): string => url.replace(/#.*/s, '').replace(CACHE_BUSTER, '$1');
const countedAddress = (url: string): string =>
  `counted ${url
    .replace(/#.*/s, '')
    .replace(/=[^&]*/g, '=')
    .replace(/(?<=[/?])\d+(?=[/?&]|$)/g, '')}`;

export const isPollOf = (polled: ReadonlySet<string>, url: string): boolean =>
  polled.size > 0 && (polled.has(sameAddress(url)) || polled.has(countedAddress(url)));

/**
 * The addresses that a page asks for again and again within one step. One that each of several clicks asks for is no
 * poll, and its answer must be waited for. `rows` are in order of their start.
 */
export function polledAddresses(rows: readonly RequestRow[]): Set<string> {
  const steps = new Set(rows.map(({ step }) => step));
  return new Set([...steps].flatMap((step) => polledIn(rows.filter((row) => row.step === step))));
}

function polledIn(rows: readonly RequestRow[]): string[] {
  // Ranges of one file and a player's segments are a download in parts.
  const candidates = rows.filter(
    ({ type, status, folded }) => !folded && status !== 206 && type !== 'media' && type !== 'document',
  );
  function repeated(nameOf: (url: string) => string, leastMs: number, mostBytes: number): string[] {
    const series = new Map<string, { count: number; firstMs: number; lastMs: number; largest: number }>();
    for (const { url, startMs, minimumBytes } of candidates) {
      const { count = 0, firstMs = startMs, largest = 0 } = series.get(nameOf(url)) ?? {};
      series.set(nameOf(url), { count: count + 1, firstMs, lastMs: startMs, largest: Math.max(largest, minimumBytes) });
    }
    return [...series].flatMap(([name, { count, firstMs, lastMs, largest }]) =>
      count >= MIN_POLLS && lastMs - firstMs >= leastMs && largest <= mostBytes ? name : [],
    );
  }
  return [
    ...repeated(sameAddress, SAME_ADDRESS_MS, Number.POSITIVE_INFINITY),
    ...repeated(countedAddress, COUNTED_ADDRESS_MS, COUNTED_ADDRESS_BYTES),
  ];
}

interface Series {
  waiting: number;
  hasQueued: boolean;
  /** A round is a request made while none of its series was waiting. */
  rounds: number;
  firstRoundAt: number;
  lastRoundAt: number;
}

const seriesName = (url: string): string => countedAddress(sameAddress(url));

/**
 * Knows which addresses are a batch that was asked for at once. Rows cannot tell: one whose start no source has given
 * is dated by its answer, so a queue that drains slowly looks like polling.
 */
export class Batches {
  readonly #series = new Map<string, Series>();
  readonly #waiting = new Map<string, Series>();

  started(requestId: string, url: string, now: number): void {
    this.answered(requestId);
    const name = seriesName(url);
    const series = this.#series.get(name) ?? {
      waiting: 0,
      hasQueued: false,
      rounds: 0,
      firstRoundAt: now,
      lastRoundAt: now,
    };
    this.#series.set(name, series);
    this.#waiting.set(requestId, series);
    if (series.waiting === 0) {
      series.rounds++;
      series.lastRoundAt = now;
    }
    series.waiting++;
    series.hasQueued ||= series.waiting > CONNECTIONS;
  }

  answered(requestId: string): void {
    const series = this.#waiting.get(requestId);
    if (series) series.waiting--;
    this.#waiting.delete(requestId);
  }

  /** A batch that comes round again and again, as a dashboard's does, may be polling whenever it has no queue. */
  includes(url: string): boolean {
    const series = this.#series.get(seriesName(url));
    if (!series?.hasQueued) return false;
    const { waiting, rounds, firstRoundAt, lastRoundAt } = series;
    return waiting > CONNECTIONS || rounds < MIN_POLLS || lastRoundAt - firstRoundAt < SAME_ADDRESS_MS;
  }
}

/** What a recording takes as it stands when it stops: with `--wait` every open request, and otherwise the polls. */
export type CutOff = 'all' | string[];

/** Gives an open request the size of what has arrived, where the recording takes that as the answer and knows it. */
export function cutOff(row: RequestRow, which: CutOff): RequestRow {
  if (row.state !== 'open' || row.transferBytes !== null) return row;
  const isPoll = which !== 'all' && isPollOf(new Set(which), row.url);
  // Only the debugger counts a body as it comes, and its count of a compressed one lags.
  const counted = row.status === null || (row.decodedBytes !== null && !row.encoding && row.type !== 'websocket');
  if (!isPoll && !(which === 'all' && counted)) return row;
  return { ...row, transferBytes: row.minimumBytes, sizeSource: row.decodedBytes === null ? 'headers' : 'debugger' };
}
