import { type BadRecord, type Batch, cellNamed, cellText, clipRow, type Row } from './row';

export interface RecordsResult {
  count: number;
  /** How many records the filter chose from, where it read them all. */
  outOf?: number;
  columns: string[];
  /** The first records. */
  head: Row[];
  /** The newest records, while a stream runs or after it was stopped. */
  tail?: Row[];
  /** The newest record for each key. */
  latest?: { column: string; rows: Row[] };
  badCount: number;
  bad: (BadRecord & { source: string })[];
  /** For a lookup: whether anything matched, and the line of the first match. */
  found?: boolean;
  line?: number;
  /** Why reading ended before the source did. */
  endedBy?: 'limit' | 'stop';
  /** The exported file. */
  path?: string;
}

const WINDOW_ROWS = 100;
const MAX_KEYS = 1000;
const MAX_COLUMNS = 20_000;
const MAX_BAD = 100;
const ROW_CHARACTERS = 10_000;
/** The first records are kept whole until they fill this. */
const HEAD_CHARACTERS = 10_000_000;

/** What is remembered of any number of records, in bounded memory. */
export class Tally {
  count = 0;
  firstLine: number | undefined;
  readonly columns = new Set<string>();
  readonly #head: Row[] = [];
  #headCharacters = 0;
  #tail: Row[] = [];
  readonly #latest = new Map<string, Row>();
  readonly #bad: RecordsResult['bad'] = [];
  #badCount = 0;

  constructor(
    private readonly latestBy: string | undefined,
    private readonly note: (message: string) => void,
  ) {}

  add({ rows, lines, bad, columns, mayAddColumns }: Batch, source: string): void {
    for (const column of columns ?? []) this.#addColumn(column);
    this.firstLine ??= lines[0];
    this.count += rows.length;
    for (const row of mayAddColumns ? rows : []) {
      for (const column in row) if (!this.columns.has(column)) this.#addColumn(column);
    }
    for (const row of rows.slice(0, WINDOW_ROWS - this.#head.length)) this.#addToHead(row);
    if (this.latestBy) this.#addLatest(rows, this.latestBy);
    for (const row of rows.slice(-WINDOW_ROWS)) this.#tail.push(clipRow(row, ROW_CHARACTERS));
    if (this.#tail.length > 2 * WINDOW_ROWS) this.#tail = this.#tail.slice(-WINDOW_ROWS);
    this.#badCount += bad.length;
    const first = bad.sort((a, b) => a.line - b.line).slice(0, MAX_BAD - this.#bad.length);
    for (const { line, message } of first) this.#bad.push({ source, line, message: message.slice(0, 200) });
  }

  #addColumn(column: string): void {
    if (this.columns.size < MAX_COLUMNS && column.length <= ROW_CHARACTERS) this.columns.add(column);
    else this.note('There are too many columns to list, or one has too long a name. A CSV export leaves those out.');
  }

  #addToHead(row: Row): void {
    this.#headCharacters += JSON.stringify(row).length;
    const kept = this.#headCharacters > HEAD_CHARACTERS ? clipRow(row, ROW_CHARACTERS) : row;
    if (kept !== row) this.note('Very long records are shown cut short, marked with "…". An export has them whole.');
    this.#head.push(kept);
  }

  #addLatest(rows: Row[], column: string): void {
    const newest = new Map<string, Row>();
    for (const row of rows) {
      const key = cellNamed(row, column);
      if (key !== undefined) newest.set(cellText(key).slice(0, ROW_CHARACTERS), row);
    }
    for (const [key, row] of newest) {
      if (this.#latest.size < MAX_KEYS || this.#latest.has(key)) this.#latest.set(key, clipRow(row, ROW_CHARACTERS));
      else this.note(`"${column}" has more than ${MAX_KEYS} values. Only the first ${MAX_KEYS} are followed.`);
    }
  }

  result(withTail: boolean): RecordsResult {
    return {
      count: this.count,
      columns: [...this.columns],
      head: [...this.#head],
      ...(withTail && { tail: this.#tail.slice(-WINDOW_ROWS) }),
      ...(this.latestBy && { latest: { column: this.latestBy, rows: [...this.#latest.values()] } }),
      badCount: this.#badCount,
      bad: [...this.#bad],
    };
  }
}
