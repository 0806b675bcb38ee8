import type { GathererName } from '../gatherers/registry';
import type { Report, RequestRow } from '../report/report';

/** What a fix would save on one request. */
export interface Saving {
  row: RequestRow;
  bytes: number;
  /** The size of the request that `bytes` are a share of, where they were measured after another fix. */
  outOf?: number;
  /** The bytes were counted, as against worked out from a rule of thumb. */
  measured: boolean;
  /** Why this request is listed. */
  note: string;
  /** What to do about this request, where its finding's advice is put together from its requests'. */
  fixes?: string[];
}

export interface FindingRule {
  title: string;
  /** A sentence or two, which may depend on the requests that were found. Those come with the largest saving first. */
  fix: string | ((savings: readonly Saving[]) => string);
  /** How a saving is arrived at, for each of the two kinds that this check gives. */
  method: { measured?: string; estimated?: string };
  /** It says nothing of a development server's files, which are not the ones that visitors get. */
  productionOnly?: true;
  /** The fix saves nothing on this load, only on later ones. */
  repeatVisits?: true;
  /** The gatherers without which it is not checked. The reason, and the flag or button that would check it, follow. */
  needs?: GathererName[];
  /** What it could not check in spite of those, where there is something. */
  gap?(report: Report): string | null;
  /** Gets the rows that stand for one request each, in order of their start. Names each at most once. */
  find(rows: readonly RequestRow[], report: Report): Saving[];
}

/** A smaller saving is not worth a line, in itself or as a share of the file. */
export const isWorthwhile = (savedBytes: number, fileBytes = 0, minShare = 0.1): boolean =>
  savedBytes >= Math.max(500, fileBytes * minShare);

/** The advice for the two kinds of request with the largest savings. */
export const adviceByKind =
  (adviceOn: (saving: Saving) => string): FindingRule['fix'] =>
  (savings) =>
    [...new Set(savings.map(adviceOn))].slice(0, 2).join(' ');

/** For a fix that does away with the request. */
export const whole = (row: RequestRow, note: string): Saving => ({
  row,
  bytes: row.minimumBytes,
  measured: true,
  note,
});
