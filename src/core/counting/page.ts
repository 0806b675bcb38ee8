import type { AddedFields } from '../report/added-fields';
import type { Screen } from '../report/conditions';
import { failureNotices } from '../report/failed-requests';
import { makesPartial, type NoticeCode, noticeOf } from '../report/notices';
import {
  type Initiator,
  REPORT_FORMAT_VERSION,
  type Report,
  type ReportNotice,
  type RequestRow,
  type Visit,
} from '../report/report';
import { totalsOf } from '../report/totals';
import type { Entry, Weighed } from './entry';
import { Ledger, type LedgerState } from './ledger';
import type { FrameTiming } from './observations';
import { type CutOff, cutOff } from './polling';
import { divideIntoSteps, type ScriptMark } from './step-marks';

/** The error that each mode promises to stay within. */
const TOLERANCE = { exact: 0.01, live: 0.02 };
/** Pages with endless advertising frames forget the oldest ones. */
const MAX_DOCUMENTS = 300;

/** For a request of an exact recording that the debugger did not show, such as a shared worker's. */
const NO_INITIATOR: Initiator = { type: 'other', url: null, line: null };

interface Document {
  url: string;
  /** The last batch of timings taken from it. A frame sends a batch again until it is told that it is stored. */
  batch: number;
}

export interface PageState {
  id: string;
  mode: 'live' | 'exact';
  visit: Visit;
  notices: ReportNotice[];
  /** The top document comes first. */
  documents: [id: string, Document][];
  ledger: LedgerState;
  /** What gatherers and the recording have added to the report. */
  gathered?: Partial<Report> | undefined;
  cutOff?: CutOff | undefined;
  startedBy?: string | undefined;
  lookedAt?: number[];
}

function asUnknown({ row, looseRequests }: Weighed): RequestRow {
  if (!looseRequests) return row;
  if (!row.folded) return { ...row, transferBytes: null };
  const folded = { ...row.folded, unknownRequests: row.folded.unknownRequests + looseRequests };
  return { ...row, transferBytes: null, folded };
}

/** One top-level document's recording. */
export class Page {
  readonly id: string;
  readonly mode: PageState['mode'];
  readonly visit: Visit;
  readonly ledger: Ledger;
  readonly documents: Map<string, Document>;
  /** The open requests that count as they stood when the recording stopped. */
  cutOff: CutOff | undefined;
  /** On a prerendered page: the id of the page whose speculation rules asked for it. */
  startedBy: string | undefined;
  readonly #notices: Map<string, ReportNotice>;
  #gathered: Partial<Report> | undefined;
  /** When the gatherers looked at the page. */
  #lookedAt: number[];

  constructor(state: PageState, entries: Iterable<Entry> = []) {
    this.id = state.id;
    this.cutOff = state.cutOff;
    this.startedBy = state.startedBy;
    this.#gathered = state.gathered;
    this.#lookedAt = state.lookedAt ?? [];
    this.mode = state.mode;
    this.visit = state.visit;
    this.ledger = new Ledger(state.ledger, entries);
    this.documents = new Map(state.documents);
    this.#notices = new Map(state.notices.map((notice) => [notice.code, notice]));
  }

  /** `exact` is the kind of visit when the debugger is following the tab. */
  static begin(url: string, startedAt: number, exact: Visit | null): Page {
    return new Page({
      id: crypto.randomUUID(),
      mode: exact ? 'exact' : 'live',
      visit: exact ?? 'unknown',
      notices: [],
      documents: [],
      ledger: new Ledger({ url, startedAt, debuggerAttached: exact !== null }).state,
    });
  }

  get state(): PageState {
    const { id, mode, visit, cutOff, startedBy } = this;
    const notices = [...this.#notices.values()];
    return {
      id,
      mode,
      visit,
      notices,
      documents: [...this.documents],
      ledger: this.ledger.state,
      gathered: this.#gathered,
      cutOff,
      startedBy,
      lookedAt: this.#lookedAt,
    };
  }

  note(code: NoticeCode, message?: string): void {
    this.#notices.set(code, noticeOf(code, message));
  }

  addGathered({ requests, report }: AddedFields): void {
    if (requests) this.ledger.addGathered(requests);
    this.#gathered = { ...this.#gathered, ...report };
  }

  /** What the gatherers have added to the requests so far. */
  gatheredRows(): AddedFields {
    return { requests: new Map(this.ledger.entries.values().map(({ id, gathered = {} }) => [String(id), gathered])) };
  }

  /** Answers with the times of the looks so far. Of those that no mark separates, the first and the last are enough. */
  noteLook(now: number): readonly number[] {
    const lastMarkAt = Math.max(0, ...this.ledger.marks.map(({ at }) => at));
    const isRepeat = (this.#lookedAt.at(-2) ?? 0) > lastMarkAt;
    this.#lookedAt = [...(isRepeat ? this.#lookedAt.slice(0, -1) : this.#lookedAt), now];
    return this.#lookedAt;
  }

  /** The first screen stands: a later one is of a resized window, or of a document that a step went on to. */
  addScreen(screen: Screen): void {
    const conditions = this.#gathered?.conditions;
    if (!conditions?.width) this.addGathered({ report: { conditions: { ...conditions, ...screen } } });
  }

  addTiming(timing: FrameTiming): void {
    if (timing.ahead === 'prefetched' && !this.startedBy && this.ledger.marks.length === 0) this.note('prefetched');
    // The debugger shows the hints themselves.
    if (timing.ahead === 'early-hints' && this.mode === 'live') this.note('early-hints');
    this.ledger.addTiming(timing);
  }

  /** The step whose script is running at this time. */
  runningStep(now: number): ScriptMark | undefined {
    return this.ledger.marks.findLast((mark): mark is ScriptMark => mark.kind === 'script' && now <= mark.until);
  }

  addDocument(id: string, url: string): Document {
    const document = this.documents.get(id) ?? { url: url.slice(0, 2048), batch: 0 };
    this.documents.set(id, document);
    if (this.documents.size > MAX_DOCUMENTS) {
      const [, oldestFrame] = this.documents.keys();
      this.documents.delete(oldestFrame as string);
    }
    return document;
  }

  report(title = ''): Report {
    const weighed = this.ledger.weighed();
    const { url, startedAt, folded, marks, wentOnLive } = this.ledger.state;
    // Bytes that no source shows are let pass while all of them together fit within the mode's tolerance.
    let slack = 0;
    for (const { row, slackBytes } of weighed) slack += slackBytes - row.minimumBytes * TOLERANCE[this.mode];
    const rows = weighed
      .map(slack > 0 ? asUnknown : ({ row }) => row)
      .map((row) => (this.cutOff ? cutOff(row, this.cutOff) : row))
      .map((row) =>
        this.mode === 'exact' && !row.initiator && !row.folded ? { ...row, initiator: NO_INITIATOR } : row,
      )
      .sort((a, b) => a.startMs - b.startMs);
    const { requests, steps } = divideIntoSteps(rows, marks, startedAt);
    const notices = [...this.#notices.values()];
    const status = requests.find((row) => row.url === url && row.type === 'document' && !row.redirectUrl)?.status ?? 0;
    if (status >= 400)
      notices.push(noticeOf('error-status', `The server answered ${status}, so this is an error page.`));
    const failed = steps.find(({ error }) => error);
    if (failed) notices.push(noticeOf('step-failed', `The step “${failed.name}” failed: ${failed.error}`));
    notices.push(...failureNotices(requests, url));
    if (slack > 0) notices.push(noticeOf('overhead'));
    if (folded.length > 0) notices.push(noticeOf('folded'));
    if (wentOnLive && !this.#notices.has('debugger-lost')) notices.push(noticeOf('live-after'));
    return {
      formatVersion: REPORT_FORMAT_VERSION,
      id: this.id,
      url,
      title,
      mode: this.mode,
      visit: this.visit,
      startedAt: Math.round(startedAt),
      partial: notices.some(makesPartial),
      notices,
      totals: totalsOf(requests),
      steps,
      requests,
      ...this.#gathered,
    };
  }
}
