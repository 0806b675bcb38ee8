import { type Conditions, describeScreen, isSameScreen, UNKNOWN_SCREEN } from '../report/conditions';
import type { Report } from '../report/report';
import { entryOf, type HistoryEntry, isComparable } from './history-entry';

/** Why no change is shown, where an earlier recording differs from this one only by the size of its screen. */
export function otherScreenText(report: Report, history: readonly HistoryEntry[]): string | null {
  const now = entryOf(report);
  const {
    width = null,
    height = null,
    pixelRatio = null,
    viewport = null,
  } = now.conditions ?? (UNKNOWN_SCREEN as Conditions);
  const earlier = history.find(
    ({ conditions, ...entry }) =>
      entry.startedAt < now.startedAt &&
      conditions &&
      !isSameScreen(conditions, now.conditions) &&
      isComparable({ ...entry, conditions: { ...conditions, width, height, pixelRatio, viewport } }, now),
  );
  return earlier ? `No change shown: last time’s window was ${describeScreen(earlier.conditions)}.` : null;
}
