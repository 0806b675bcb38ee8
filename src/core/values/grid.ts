import { preview } from './preview';
import type { Value } from './value';

const MAX_COLUMNS = 50;

export interface Grid {
  columns: string[];
  rows: Map<string, Value>[];
}

/** An array of objects as columns and rows, or `null` for any other value. */
export function gridOf(value: Value): Grid | null {
  if (typeof value !== 'object' || value?.kind !== 'list') return null;
  const columns = new Set<string>();
  const rows: Grid['rows'] = [];
  for (const item of value.items) {
    if (typeof item !== 'object' || item?.kind !== 'object') return null;
    for (const [key] of item.entries) columns.add(key);
    if (columns.size > MAX_COLUMNS) return null;
    rows.push(new Map(item.entries));
  }
  return columns.size ? { columns: [...columns], rows } : null;
}

/** Strings stand in a cell without quotes, and a missing key leaves it empty. */
export const cellPreview = (value: Value | undefined): string =>
  value === undefined ? '' : typeof value === 'string' ? value : preview(value);
