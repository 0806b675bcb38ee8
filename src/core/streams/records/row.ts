export type Row = Record<string, unknown>;

export interface BadRecord {
  /** From 1. For binary records, the record's number. */
  line: number;
  message: string;
}

/** The records that one chunk completed, with the line on which each starts. */
export class Batch {
  rows: Row[] = [];
  lines: number[] = [];
  bad: BadRecord[] = [];
  /** The header, where the format has one. */
  columns: string[] | null = null;
  /** Whether a row may have a column that no header has named. */
  mayAddColumns = true;

  add(row: Row, line: number): void {
    this.rows.push(row);
    this.lines.push(line);
  }

  keep(wanted: (row: Row, index: number) => boolean): this {
    const kept = this.rows.map(wanted);
    this.rows = this.rows.filter((_, i) => kept[i]);
    this.lines = this.lines.filter((_, i) => kept[i]);
    return this;
  }
}

/** Turns lines into records, and keeps what is unfinished for the next call. */
export interface LineParser {
  push(text: string, line: number, batch: Batch): void;
  end?(batch: Batch): void;
}

export const MAX_RECORD_BYTES = 16_000_000;

export const isRow = (value: unknown): value is Row =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export const cellOf = (row: Row, column: string): unknown => (Object.hasOwn(row, column) ? row[column] : undefined);

/** The row's own spelling of a column that the user has typed in any letter case. */
export const columnNamed = (row: Row, name: string): string | undefined =>
  Object.hasOwn(row, name)
    ? name
    : Object.keys(row).find((column) => column.toLowerCase() === name.trim().toLowerCase());

export const cellNamed = (row: Row, name: string): unknown => cellOf(row, columnNamed(row, name) ?? name);

export const cellText = (value: unknown): string =>
  value === undefined ? '' : typeof value === 'object' ? JSON.stringify(value) : String(value);

/** The row itself, or a copy cut to about `budget` characters in which an ellipsis marks each cut. */
export function clipRow(row: Row, budget: number): Row {
  let left = budget;
  const entries: [string, unknown][] = [];
  for (const [column, value] of Object.entries(row)) {
    if (left < -budget) return Object.fromEntries([...entries, ['…', '…']]);
    const text = typeof value === 'number' ? '' : cellText(value);
    const room = Math.max(left, 40);
    entries.push([column.slice(0, budget), text.length > room ? `${text.slice(0, room)}…` : value]);
    left -= column.length + Math.min(text.length, room);
  }
  return left < 0 ? Object.fromEntries(entries) : row;
}
