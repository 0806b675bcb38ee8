import { type Party, partyOf } from '../report/party';
import type { RequestRow } from '../report/report';
import { hintKey } from './early-hints';
import { type Entry, type Weighed, weighEntry } from './entry';
import { foldInto } from './folding';
import type { DebuggerRecord, FrameTiming, WebRequestRecord } from './observations';
import { Pairing } from './pairing';
import { hasFalseTimes } from './size-live';
import { type StepMark, withMark } from './step-marks';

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
  marks: StepMark[];
  debuggerAttached: boolean;
  /** When the debugger left, if it was ever there. */
  debuggerLeftAt: number | null;
  /** A request was added that came after that. */
  wentOnLive: boolean;
  /** A timing from before this moment that matches no entry is of a request that is counted already. */
  countedUntil: number;
}

const EMPTY = { nextId: 0, debuggerAttached: false, debuggerLeftAt: null, wentOnLive: false, countedUntil: 0 };

/**
 * The requests of one document and its frames and workers, each counted once whichever sources report it.
 *
 * A source's record joins the entry that already has its key, or else the oldest entry for the same address that
 * lacks this source, or else starts an entry. Sources report in any order, so no rule here may depend on which is first.
 */
export class Ledger {
  readonly entries = new Map<number, Entry>();
  /** The ids of entries that were added, changed or removed. Whoever stores them empties it. */
  readonly changed = new Set<number>();
  /** Called with each entry that is added or changed. */
  onEntry: ((entry: Entry) => void) | undefined;
  readonly #state: LedgerState;
  readonly #folded: Map<string, Weighed>;
  readonly #byKey = new Map<string, Entry>();
  readonly #pairing = new Pairing();
  readonly #weighed = new Map<number, Weighed>();
  readonly #parties = new Map<string, Party>();
  #decodedSizes: Map<string, number> | undefined;

  constructor(state: Pick<LedgerState, 'url' | 'startedAt'> & Partial<LedgerState>, entries: Iterable<Entry> = []) {
    this.#state = { ...EMPTY, folded: [], marks: [], ...state };
    this.#folded = new Map(this.#state.folded.map((group) => [group.row.id, group]));
    for (const entry of entries) this.#put(undefined, entry);
    this.changed.clear();
  }

  get state(): LedgerState {
    return { ...this.#state, folded: [...this.#folded.values()] };
  }

  get debuggerAttached(): boolean {
    return this.#state.debuggerAttached;
  }

  get url(): string {
    return this.#state.url;
  }

  set url(url: string) {
    this.#state.url = url;
    this.#weighed.clear();
    this.#parties.clear();
  }

  get marks(): readonly StepMark[] {
    return this.#state.marks;
  }

  /** Answers `false` when the page has as many steps as it may. */
  addMark(mark: StepMark): boolean {
    const starts = (): number[] => this.weighed().map(({ row }) => this.#state.startedAt + row.startMs);
    const marks = withMark(this.#state.marks, mark, starts);
    if (marks) this.#state.marks = marks;
    return marks !== null;
  }

  has(key: string): boolean {
    return this.#byKey.has(key);
  }

  /** Whether speculation rules have had this address fetched in advance. */
  hasFetchedAhead(url: string): boolean {
    return [...this.entries.values()].some(({ webRecord }) => webRecord?.purpose && webRecord.url === url);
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

  addWebRequest(record: WebRequestRecord): void {
    // All hops of a redirect share one id. Those that redirect are numbered, and the last keeps the id.
    const first = this.#byKey.get(`${record.key}>0`)?.webRecord;
    const hop = { ...record, timingUrl: first && !record.kind.endsWith('_frame') ? first.url : record.url };
    let hops = 0;
    while (this.has(`${record.key}>${hops}`)) hops++;
    if (record.redirectUrl) hop.key = `${record.key}>${hops}`;
    // A hop starts when the one before it is answered.
    if (hops > 0) hop.startedAt = this.#byKey.get(`${record.key}>${hops - 1}`)?.webRecord?.respondedAt ?? null;
    let partner = this.#byKey.get(hop.key) ?? this.#pairing.waitingFor('webRecord', hop);
    // What counts is when Chrome had the response, since its event can reach us after the debugger has left.
    const later = this.#isAfterDebugger(hop.respondedAt ?? hop.endedAt);
    // A request that the debugger saw to its end cannot be answered again afterwards.
    if (later && !partner?.webRecord && partner?.debuggerRecord?.state !== 'open') partner = undefined;
    if (later && !partner) this.#state.wentOnLive = true;
    this.#uncross(this.#put(partner, { webRecord: hop }));
  }

  endWebRequest(key: string, endedAt: number, error: string | null): void {
    const entry = this.#byKey.get(key);
    if (!entry?.webRecord) return;
    this.#put(entry, { webRecord: { ...entry.webRecord, state: error ? 'failed' : 'done', error, endedAt } });
  }

  /** Takes out a request that turns out to be another page's. What the debugger saw is this page's for certain. */
  takeWebRequest(key: string, fits: (record: WebRequestRecord) => boolean): WebRequestRecord | undefined {
    const entry = this.#byKey.get(key);
    if (!entry?.webRecord || this.debuggerAttached || entry.debuggerRecord || !fits(entry.webRecord)) return undefined;
    this.#remove(entry);
    return entry.webRecord;
  }

  /** A timing that matches no request is a hit in the memory cache or a service worker, which the debugger sees too. */
  addTiming(timing: FrameTiming): void {
    const partner = this.#pairing.waitingForTiming(timing);
    if (!partner && (this.debuggerAttached || timing.startedAt < this.#state.countedUntil)) return;
    if (!partner && this.#isAfterDebugger(timing.startedAt)) this.#state.wentOnLive = true;
    this.#put(partner, { timing });
    // A chain of redirects has one timing, which joins its last hop and starts with its first.
    const first = partner?.webRecord && this.#byKey.get(`${partner.webRecord.key}>0`);
    if (!first?.webRecord?.respondedAt || hasFalseTimes(timing)) return;
    const startedAt = Math.min(timing.startedAt, first.webRecord.respondedAt);
    this.#put(first, { webRecord: { ...first.webRecord, startedAt } });
  }

  addDebuggerRecord(record: DebuggerRecord): void {
    // The page's own request for a hinted file takes the place of the entry that stood for it.
    const standIn = record.earlyHint && this.#byKey.get(hintKey(record.url));
    if (standIn) this.#remove(standIn);
    const waiting = record.reachesWebRequest ? this.#pairing.waitingFor('debuggerRecord', record) : undefined;
    this.#uncross(this.#put(this.#byKey.get(record.key) ?? waiting, { debuggerRecord: record }));
  }

  /**
   * Counts here a request of a page that this one had Chrome prerender. Chrome prefetches that page's document first
   * and then reports it again as if it were a second download, so the copy takes the place of the prefetch.
   */
  addPrerendered(key: string, { webRecord, timing }: Entry): void {
    if (!webRecord) return;
    const prefetch = webRecord.kind === 'main_frame' ? this.#pairing.waitingFor('prerender', webRecord) : undefined;
    this.#put(this.#byKey.get(key) ?? prefetch, { webRecord: { ...webRecord, key, purpose: 'prerender' }, timing });
  }

  /** Adds fields to rows, by the rows' ids. */
  addGathered(byId: ReadonlyMap<string, Partial<RequestRow>>): void {
    for (const [id, fields] of byId) {
      const entry = this.entries.get(Number(id));
      if (entry) this.#put(entry, { gathered: { ...entry.gathered, ...fields } });
    }
  }

  debuggerLeft(now: number): void {
    if (!this.debuggerAttached) return;
    Object.assign(this.#state, { debuggerAttached: false, debuggerLeftAt: now, countedUntil: now });
  }

  /** For when a frame is about to send all of its timings again. */
  ignoreTimingsBefore(now: number): void {
    this.#state.countedUntil = now;
  }

  /** Takes over the requests of a navigation that never became a page, such as a download. */
  absorb(other: Ledger): void {
    for (const { id: _, ...sources } of other.entries.values()) this.#put(undefined, sources);
  }

  /** Folds the finished requests that come after the first `keep`. */
  fold(now: number, keep = MAX_ROWS): void {
    if (this.entries.size <= keep) return;
    const { marks, startedAt } = this.#state;
    let kept = 0;
    for (const entry of this.entries.values()) {
      const weighed = this.#weigh(entry);
      const stays = kept < keep || (kept < 2 * keep && weighed.row.minimumBytes >= SMALL_BYTES);
      if (stays) kept++;
      if (stays || !this.#isComplete(entry, now)) continue;
      // Its timing may yet come, and must not be counted as another request.
      if (!entry.timing) this.#state.countedUntil = Math.max(this.#state.countedUntil, entry.webRecord?.endedAt ?? 0);
      foldInto(
        this.#folded,
        weighed,
        marks.filter(({ at }) => Math.round(at - startedAt) <= weighed.row.startMs).length,
      );
      this.#remove(entry);
    }
  }

  weighed(): Weighed[] {
    return [...Array.from(this.entries.values(), (entry) => this.#weigh(entry)), ...this.#folded.values()];
  }

  /** `Date.now()` drops the fraction of a millisecond that Chrome's own times have. */
  #isAfterDebugger(time: number | null): boolean {
    const { debuggerLeftAt } = this.#state;
    return debuggerLeftAt !== null && Math.floor(time ?? 0) > debuggerLeftAt;
  }

  /** Whether every source that will report the request has done so. */
  #isComplete({ webRecord, timing, debuggerRecord }: Entry, now: number): boolean {
    // A prerendered page goes on sending copies of its entries.
    if (webRecord?.state === 'open' || webRecord?.purpose === 'prerender') return false;
    if (!this.debuggerAttached)
      return Boolean(timing || debuggerRecord) || now - (webRecord?.endedAt ?? 0) > PATIENCE_MS;
    if (!debuggerRecord || debuggerRecord.state === 'open') return false;
    return !debuggerRecord.reachesWebRequest || webRecord !== undefined;
  }

  /** Left crossed, a download would count twice: once as the debugger counted it, and once against a cache hit. */
  #uncross(entry: Entry): void {
    const other = this.#pairing.crossedWith(entry);
    if (!other) return;
    const { webRecord, timing } = entry;
    this.#put(entry, { webRecord: other.webRecord, timing: other.timing });
    this.#put(other, { webRecord, timing });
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

  #put(existing: Entry | undefined, sources: Partial<Entry>): Entry {
    if (existing) this.#unlist(existing);
    const entry = Object.assign(existing ?? { id: sources.id ?? this.#state.nextId++ }, sources);
    this.entries.set(entry.id, entry);
    for (const record of [entry.webRecord, entry.debuggerRecord]) if (record) this.#byKey.set(record.key, entry);
    this.#pairing.add(entry);
    this.changed.add(entry.id);
    this.onEntry?.(entry);
    return entry;
  }

  #remove(entry: Entry): void {
    this.#unlist(entry);
    this.entries.delete(entry.id);
    this.changed.add(entry.id);
  }

  /** Takes an entry out of every index and cache. */
  #unlist(entry: Entry): void {
    for (const record of [entry.webRecord, entry.debuggerRecord]) {
      if (record && this.#byKey.get(record.key) === entry) this.#byKey.delete(record.key);
    }
    this.#pairing.remove(entry);
    this.#weighed.delete(entry.id);
    this.#decodedSizes = undefined;
  }
}
