import type * as v from 'valibot';
import type { DebuggerSession } from '../protocol';
import type { Report, RequestRow } from '../report/report';
import type { Readings } from './readings';

/** The open page of a recording. A frame that does not answer in time is left out, and the top one must answer. */
export interface OpenPage {
  tabId: number;
  /** `false` for a request of a route that the user left before any look at it, so that its use cannot be judged. */
  wasSeen(row: RequestRow): boolean;
  /** Calls a function in each frame, the top one first. It travels as text, so it can use only the frame's globals. */
  evaluate<Result>(read: () => Result, frames: 'top' | 'all'): Promise<Awaited<Result>[]>;
  /** The same for one of the readers in content/readers.ts, which actions share and which may use imports. */
  read<Name extends keyof Readings>(name: Name, frames: 'top' | 'all'): Promise<Readings[Name][]>;
}

/** What a gatherer found: fields for requests, by their ids, and fields for the report. */
export interface Gathered<RequestFields = Partial<RequestRow>, ReportFields = Partial<Report>> {
  requests?: ReadonlyMap<string, RequestFields>;
  report?: ReportFields;
}

type Schemas<Fields> = { [Name in keyof Fields]-?: v.GenericSchema<unknown, Fields[Name] | undefined> };

/** Collects something about a page that its requests do not tell. Findings judge it. */
export interface Gatherer<RequestFields = object, ReportFields = object, State = unknown> {
  /** Makes it optional, under its name in the registry. Without this it runs in every recording. */
  option?: { label: string; help: string; onInPopup?: boolean };
  /** The optional fields that it adds, so that they are checked when a report is imported. */
  adds: { request?: Schemas<RequestFields>; report?: Schemas<ReportFields> };
  /** Whether a report has what this gathers, or has nothing to gather it from. */
  isIn(report: Report): boolean;
  /** Why a finding that needs it is not checked without it. One sentence. */
  whenMissing: string;
  /** Runs before the page loads. A gatherer without it needs no debugger, and can read a page that is open already. */
  start?(session: DebuggerSession): State | Promise<State>;
  /**
   * Looks at the page: before each step and each navigation, and at the end. `report` holds what earlier looks found,
   * and the answer merges that with this look, since the page may no longer show what it did then.
   */
  collect?(report: Report, page: OpenPage, state: State): Promise<Gathered<RequestFields, ReportFields>>;
  /** Runs once, after the last look, with the page still open. If either throws, its findings are not checked. */
  stop?(report: Report, page: OpenPage, state: State): Promise<Gathered<RequestFields, ReportFields>>;
}

/** Gives fields that a page knows by address to the requests for that address, or to the last hop of their redirects. */
export function byRequest<Fields>(report: Report, byUrl: Iterable<readonly [string, Fields]>): Map<string, Fields> {
  const found = new Map(Array.from(byUrl, ([url, fields]) => [url.split('#')[0] ?? url, fields]));
  const byId = new Map<string, Fields>();
  for (const { id, url, redirectUrl, folded } of report.requests) {
    const fields = found.get(url);
    if (!fields || folded) continue;
    if (!redirectUrl) byId.set(id, fields);
    else if (!found.has(redirectUrl)) found.set(redirectUrl, fields);
  }
  return byId;
}
