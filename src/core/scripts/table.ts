import { formatBytes, formatDuration } from '../units';
import { toJson } from '../values/json';
import type { Value } from '../values/value';

export type Cell = string | number | boolean | null;

/** `element` is a selector, with ` >>> ` at each shadow root. Rows that have one can be outlined in the page. */
export type ActionRow = Record<string, Cell> & { element?: string | null; unit?: Format };

export type Format = 'text' | 'code' | 'url' | 'bytes' | 'count' | 'ms' | 'score';

export interface Column {
  key: string;
  title: string;
  /** `unit` leaves it to each row. */
  format: Format | 'unit';
}

/** What every action answers. */
export interface ActionTable {
  /** The answer in a few words. */
  summary: string;
  note?: string;
  columns: Column[];
  rows: ActionRow[];
}

/** An action's value comes from our own code, in a world that the page cannot reach. */
export const tableOf = (value: Value): ActionTable => toJson(value) as unknown as ActionTable;

export const column = (key: string, title: string, format: Column['format'] = 'text'): Column => ({
  key,
  title,
  format,
});

export const isNumeric = ({ format }: Column): boolean => !['text', 'code', 'url'].includes(format);

export function formatCell(row: ActionRow, { key, format }: Column): string {
  const cell = row[key];
  if (cell === null || cell === undefined) return format === 'text' || format === 'code' ? '' : 'unknown';
  if (typeof cell === 'boolean') return cell ? 'yes' : 'no';
  if (typeof cell === 'string') return cell;
  switch (format === 'unit' ? row.unit : format) {
    case 'bytes':
      return formatBytes(cell);
    case 'ms':
      return formatDuration(cell);
    case 'score':
      return cell.toFixed(3);
    default:
      return cell.toLocaleString('en');
  }
}
