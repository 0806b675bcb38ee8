import type { Report } from './report';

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
