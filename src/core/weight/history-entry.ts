import type { Report } from './report';
import { describeMethod } from './words';

/** Pinned reports are not counted. */
export const HISTORY_CAP = { reports: 500, rows: 500_000 };

/** What the history knows of a report without loading its rows. */
export interface HistoryEntry extends Omit<Report, 'requests' | 'notices'> {
  savedAt: number;
  pinned: boolean;
  rows: number;
}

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

/** The last report of the same URL before this one that was measured in the same way. `history` is latest first. */
export const previousOf = (entry: HistoryEntry, history: readonly HistoryEntry[]): HistoryEntry | undefined =>
  history
    .slice(history.indexOf(entry) + 1)
    .find((each) => each.url === entry.url && describeMethod(each) === describeMethod(entry));
