import { type Party, partyOf } from '../party';
import type { RequestRow } from '../report';
import { type Entry, type Weighed, weighEntry } from './entry';
import { foldInto } from './folding';
import type { DebuggerRecord, FrameTiming, WebRequestRecord } from './observations';
import { Pairing } from './pairing';

/** Past this many rows small requests are folded, and past twice as many all are. */
export const MAX_ROWS = 5000;
const SMALL_BYTES = 100_000;
/** How long a finished request waits for its other sources before it may be folded. */
const PATIENCE_MS = 30_000;

export interface LedgerState {
  /** The page's address, which decides who is a third party, and the moment that times are relative to. */
  url: string;
  startedAt: number;
  nextId: number;
  folded: Weighed[];
  /** The debugger is following this page. */
  tracing: boolean;
  /** A timing from before this moment that matches no entry is of a request that is counted already. */
  countedUntil: number;
}

/** The requests of one document and its frames and workers, each counted once whichever sources report it. */
export class Ledger {
  readonly entries = new Map<number, Entry>();
  /** The ids of entries that were added, changed or removed. Whoever stores them empties it. */
  readonly changed = new Set<number>();
  readonly #state: LedgerState;
  readonly #folded: Map<string, Weighed>;
  readonly #byKey = new Map<string, Entry>();
  readonly #pairing = new Pairing();
  readonly #weighed = new Map<number, Weighed>();
  readonly #parties = new Map<string, Party>();
  #decodedSizes: Map<string, number> | undefined;

  constructor(state: Pick<LedgerState, 'url' | 'startedAt'> & Partial<LedgerState>, entries: Iterable<Entry> = []) {
    this.#state = { nextId: 0, folded: [], tracing: false, countedUntil: 0, ...state };
    this.#folded = new Map(this.#state.folded.map((group) => [group.row.id, group]));
    for (const entry of entries) this.#put(undefined, entry);
    this.changed.clear();
  }

  get state(): LedgerState {
    return { ...this.#state, folded: [...this.#folded.values()] };
  }

  get tracing(): boolean {
    return this.#state.tracing;
  }

  get url(): string {
    return this.#state.url;
  }

  set url(url: string) {
    this.#state.url = url;
    this.#weighed.clear();
    this.#parties.clear();
  }

  has(key: string): boolean {
    return this.#byKey.has(key);
  }

  /** The size of the last whole copy of a file. */
  decodedSizeOf(url: string): number | undefined {
    this.#decodedSizes ??= new Map(
      this.weighed().flatMap(({ row }) =>
        row.decodedBytes && row.state === 'done' && row.status !== 206 ? [[row.url, row.decodedBytes]] : [],
      ),
    );
    return this.#decodedSizes.get(url);
  }

  addWebRequest(seen: WebRequestRecord): void {
    const first = this.#byKey.get(`${seen.key}>0`)?.seen;
    const hop = { ...seen, timingUrl: first && !seen.kind.endsWith('_frame') ? first.url : seen.url };
    if (seen.redirectUrl) {
      let hops = 0;
      while (this.has(`${seen.key}>${hops}`)) hops++;
      hop.key = `${seen.key}>${hops}`;
    }
    const partner = this.#byKey.get(hop.key) ?? this.#pairing.lacking('seen', hop);
    const stale = !this.#state.tracing && !partner?.seen && partner?.traced?.state !== 'open';
    this.#put(stale ? undefined : partner, { seen: hop });
  }

  endWebRequest(key: string, endedAt: number, error: string | null): void {
    const entry = this.#byKey.get(key);
    if (entry?.seen) this.#put(entry, { seen: { ...entry.seen, state: error ? 'failed' : 'done', error, endedAt } });
  }

  /** Takes out a request that turns out to be another page's. */
  takeWebRequest(key: string, fits: (seen: WebRequestRecord) => boolean): WebRequestRecord | undefined {
    const entry = this.#byKey.get(key);
    if (!entry?.seen || this.#state.tracing || entry.traced || !fits(entry.seen)) return undefined;
    this.#remove(entry);
    return entry.seen;
  }

  addTiming(timing: FrameTiming): void {
    const partner = this.#pairing.lackingTiming(timing);
    const counted = this.#state.tracing || timing.startedAt < this.#state.countedUntil;
    if (partner || !counted) this.#put(partner, { timing });
  }

  addDebuggerRecord(traced: DebuggerRecord): void {
    const partner = this.#byKey.get(traced.key) ?? (traced.alsoSeen ? this.#pairing.lacking('traced', traced) : null);
    this.#put(partner ?? undefined, { traced });
  }

  /** Adds fields to rows, by the rows' ids. */
  addGathered(byId: ReadonlyMap<string, Partial<RequestRow>>): void {
    for (const [id, fields] of byId) {
      const entry = this.entries.get(Number(id));
      if (entry) this.#put(entry, { gathered: { ...entry.gathered, ...fields } });
    }
  }

  endTracing(now: number): void {
    if (this.#state.tracing) Object.assign(this.#state, { tracing: false, countedUntil: now });
  }

  absorb(other: Ledger): void {
    for (const { id: _, ...sources } of other.entries.values()) this.#put(undefined, sources);
  }

  /** Folds the finished requests that come after the first `keep`. */
  fold(now: number, keep = MAX_ROWS): void {
    if (this.entries.size <= keep) return;
    let kept = 0;
    for (const entry of this.entries.values()) {
      const weighed = this.#weigh(entry);
      const stays = kept < keep || (kept < 2 * keep && weighed.row.minimumBytes >= SMALL_BYTES);
      if (stays) kept++;
      if (stays || !this.#isSettled(entry, now)) continue;
      if (!entry.timing) this.#state.countedUntil = Math.max(this.#state.countedUntil, entry.seen?.endedAt ?? 0);
      foldInto(this.#folded, weighed);
      this.#remove(entry);
    }
  }

  weighed(): Weighed[] {
    return [...Array.from(this.entries.values(), (entry) => this.#weigh(entry)), ...this.#folded.values()];
  }

  #isSettled({ seen, timing, traced }: Entry, now: number): boolean {
    if (seen?.state === 'open') return false;
    if (this.#state.tracing) return traced !== undefined && traced.state !== 'open' && (!traced.alsoSeen || !!seen);
    return Boolean(timing || traced) || now - (seen?.endedAt ?? 0) > PATIENCE_MS;
  }

  #weigh(entry: Entry): Weighed {
    const weighed = this.#weighed.get(entry.id) ?? weighEntry(entry, this.#state.startedAt, this.#partyOf);
    this.#weighed.set(entry.id, weighed);
    return weighed;
  }

  readonly #partyOf = (url: string): Party => {
    const origin = url.slice(0, url.indexOf('/', 8) + 1) || url;
    const party = this.#parties.get(origin) ?? partyOf(origin, this.#state.url);
    this.#parties.set(origin, party);
    return party;
  };

  #put(existing: Entry | undefined, sources: Partial<Entry>): void {
    if (existing) this.#pairing.remove(existing);
    const entry = Object.assign(existing ?? { id: sources.id ?? this.#state.nextId++ }, sources);
    this.entries.set(entry.id, entry);
    for (const source of [entry.seen, entry.traced]) if (source) this.#byKey.set(source.key, entry);
    this.#pairing.add(entry);
    this.#decodedSizes = undefined;
    this.#weighed.delete(entry.id);
    this.changed.add(entry.id);
  }

  #remove(entry: Entry): void {
    this.entries.delete(entry.id);
    for (const source of [entry.seen, entry.traced]) if (source) this.#byKey.delete(source.key);
    this.#pairing.remove(entry);
    this.#weighed.delete(entry.id);
    this.changed.add(entry.id);
  }
}
