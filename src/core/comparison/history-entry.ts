import { failedStep } from '../report/failed-requests';
import type { Report } from '../report/report';
import { LOAD_STEP, laterSteps, loadOf } from '../report/steps';
import { recorderOf } from '../report/words';
import { wrongPage } from '../report/wrong-page';
import { faultsOf, newBreakage, type RequestFault } from './broken';
import { type Difference, differenceOf, settingDifferences } from './compare';

/** Pinned reports are not counted. */
export const HISTORY_CAP = { reports: 500, rows: 500_000 };

const MAX_FAULTS = 100;

/** What the history knows of a report without loading its rows. */
export interface HistoryEntry extends Omit<Report, 'requests' | 'notices'> {
  savedAt: number;
  pinned: boolean;
  rows: number;
  /** How many rows a cache served. Absent on entries that an earlier release kept. */
  cachedRows?: number;
  /** It is of an error page or a sign-in page. */
  isWrongPage?: boolean;
  /** The requests of its load that did not bring their files. Absent where an earlier release kept it, or very many did not. */
  faults?: RequestFault[];
}

export function entryOf(report: Report, pinned = false): HistoryEntry {
  const { requests, notices: _notices, ...heading } = report;
  const faults = faultsOf(loadOf(report));
  return {
    ...heading,
    ...(faults.length <= MAX_FAULTS && { faults }),
    savedAt: Date.now(),
    pinned,
    rows: requests.length,
    cachedRows: requests.filter(({ cache, step = LOAD_STEP }) => cache !== 'network' && step === LOAD_STEP).length,
    isWrongPage: wrongPage(report) !== null,
  };
}

/** Saves of one recording share its start. A recording only grows, so the larger save is the later. */
export const latestFirst = (a: HistoryEntry, b: HistoryEntry): number =>
  b.startedAt - a.startedAt ||
  b.totals.requests - a.totals.requests ||
  b.totals.transferBytes - a.totals.transferBytes ||
  b.savedAt - a.savedAt;

/** The entries that do not fit, those saved longest ago. The last one saved always fits, however large. */
export function overCap(entries: readonly HistoryEntry[], cap = HISTORY_CAP): HistoryEntry[] {
  let rows = 0;
  return entries
    .filter(({ pinned }) => !pinned)
    .sort((a, b) => b.savedAt - a.savedAt)
    .filter((entry, i) => {
      rows += entry.rows;
      return i > 0 && (i >= cap.reports || rows > cap.rows);
    });
}

/** A tab's report under an id of its own, so that saving it again when it has grown replaces nothing. */
export const snapshotOf = (report: Report): Report => ({
  ...report,
  id: `${report.id}-${report.totals.requests}-${report.totals.transferBytes}`,
});

/** Whether an entry is this report as it now stands. A tab's report grows after it was saved. */
export const holds = ({ id, totals }: HistoryEntry, report: Report): boolean =>
  id.startsWith(report.id) &&
  totals.requests === report.totals.requests &&
  totals.transferBytes === report.totals.transferBytes;

const isSameRecording = (a: HistoryEntry, b: HistoryEntry): boolean =>
  a.startedAt === b.startedAt && a.url === b.url && recorderOf(a) === recorderOf(b) && a.visit === b.visit;

/** Whether a change from one to the other can be put down to the page, and not to how it was recorded. */
export function isComparable(a: HistoryEntry, b: HistoryEntry): boolean {
  if (isSameRecording(a, b)) return true;
  const cacheDiffers = a.visit === 'unknown' && (a.cachedRows ?? b.cachedRows) !== (b.cachedRows ?? a.cachedRows);
  return a.url === b.url && !a.isWrongPage === !b.isWrongPage && !cacheDiffers && settingDifferences(a, b).length === 0;
}

/** The same recording as it was saved before it had grown to this. `history` is latest first, here and below. */
export const earlierSaveOf = (entry: HistoryEntry, history: readonly HistoryEntry[]): HistoryEntry | undefined =>
  history
    .slice(history.indexOf(entry) + 1)
    .find(
      (each) =>
        isSameRecording(each, entry) &&
        (each.totals.requests !== entry.totals.requests || each.totals.transferBytes !== entry.totals.transferBytes),
    );

/** The last comparable recording before this one, as it was first saved: what came later was the user's browsing. */
function previousRecording(entry: HistoryEntry, history: readonly HistoryEntry[]): HistoryEntry | undefined {
  const last = history.find((each) => each.startedAt < entry.startedAt && isComparable(each, entry));
  return last && history.findLast((each) => isSameRecording(each, last));
}

export const previousOf = (entry: HistoryEntry, history: readonly HistoryEntry[]): HistoryEntry | undefined =>
  earlierSaveOf(entry, history) ?? previousRecording(entry, history);

/**
 * A report that may have grown since it was kept, and the recording before it. An exact report stands as it was when its
 * recording ended. `saved` says whether `current` is in the history.
 */
export function withPreviousRecording(
  report: Report,
  history: readonly HistoryEntry[],
): { previous: HistoryEntry; current: HistoryEntry; saved: boolean } | undefined {
  const now = entryOf(report);
  const kept = history.findLast((each) => (report.mode === 'exact' ? isSameRecording(each, now) : holds(each, report)));
  const previous = previousRecording(kept ?? now, history);
  return previous && { previous, current: kept ?? now, saved: kept !== undefined };
}

const loadTotals = (entry: HistoryEntry): HistoryEntry => ({ ...entry, totals: entry.steps?.[0] ?? entry.totals });

/** With the reasons why the later page looks broken. */
type EntryDifference = Difference & { broken: string[] };

export const loadDifference = (previous: HistoryEntry, entry: HistoryEntry): EntryDifference => ({
  ...differenceOf(loadTotals(previous), loadTotals(entry)),
  broken: newBreakage(previous, entry),
});

/** The change in all, or in the load alone where two recordings went on through different steps. */
export function entryDifference(previous: HistoryEntry, entry: HistoryEntry): EntryDifference & { loadOnly: boolean } {
  const namesOf = (each: HistoryEntry): string => JSON.stringify(laterSteps(each).map(({ name }) => name));
  const loadOnly = !isSameRecording(previous, entry) && namesOf(previous) !== namesOf(entry);
  if (loadOnly) return { ...loadDifference(previous, entry), loadOnly };
  const broken = [...[entry, previous].flatMap((each) => failedStep(each) ?? []), ...newBreakage(previous, entry)];
  return { ...differenceOf(previous, entry), broken, loadOnly };
}
