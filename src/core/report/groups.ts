import type { RequestRow, ResourceType, Totals } from './report';
import { totalsOf } from './totals';

/** `Map.groupBy`, which Node 20 lacks. */
export function groupRows<Key, Row = RequestRow>(rows: Iterable<Row>, keyOf: (row: Row) => Key): Map<Key, Row[]> {
  const groups = new Map<Key, Row[]>();
  for (const row of rows) {
    const key = keyOf(row);
    if (!groups.get(key)?.push(row)) groups.set(key, [row]);
  }
  return groups;
}

/** The heaviest type first. */
export const totalsByType = (rows: readonly RequestRow[]): [ResourceType, Totals][] =>
  [...groupRows(rows, (row) => row.type)]
    .map(([type, group]): [ResourceType, Totals] => [type, totalsOf(group)])
    .sort(([, a], [, b]) => b.transferBytes - a.transferBytes);
