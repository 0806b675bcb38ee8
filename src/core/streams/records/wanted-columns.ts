import type { Flow } from '../chunks';
import type { RecordOptions } from './fields';
import { type Batch, cellOf, columnNamed, type Row } from './row';

/** `row.name` and `row["a name"]`, but not a call such as `row.hasOwnProperty()`. */
const IN_FILTER = /\brow(?:\??\.([\p{L}_$][\p{L}\d_$]*)(?![\p{L}\d_$(])|\[['"]([^'"\\]+)['"]\])/gu;

/** Numbers as people write them and JavaScript does not: 12,5 and 1,234.5 and 1 234, or with a typographic minus. */
const LOCAL_NUMBER = /^\s*(?:[-−]?\d[\d.]*(?:[,\u00a0\u202f ]\d[\d.]*)+|−\d[\d.]*)\s*$/;

const isLocalNumber = (cell: unknown): cell is string =>
  typeof cell === 'string' && cell.length < 40 && LOCAL_NUMBER.test(cell);

/** Notices what would match nothing in silence: a misspelt column, and numbers that a filter cannot compare. */
export class WantedColumns {
  recordsRead = 0;
  #missing: { name: string; isIn(row: Row): boolean }[];
  #sample: Row | undefined;
  /** The columns that the filter orders or calculates with, each with its first value that is no number to it. */
  readonly #compared = new Map<string, string | undefined>();

  constructor({ column, latestBy, where = '' }: RecordOptions) {
    const typed = [column, latestBy].filter((name) => name !== undefined);
    const inFilter = new Set<string>();
    for (const { 0: text, 1: dotted, 2: quoted, index } of where.matchAll(IN_FILTER)) {
      const name = dotted ?? quoted ?? '';
      inFilter.add(name);
      if (/^\s*\)?\s*[<>*/%-]/.test(where.slice(index + text.length))) this.#compared.set(name, undefined);
    }
    this.#missing = [
      ...typed.map((name) => ({ name, isIn: (row: Row) => columnNamed(row, name) !== undefined })),
      ...[...inFilter].map((name) => ({ name, isIn: (row: Row) => name in row })),
    ];
  }

  async *watch(batches: Flow<Batch>): Flow<Batch> {
    for await (const batch of batches) {
      this.recordsRead += batch.rows.length;
      this.#sample ??= batch.rows[0];
      this.#missing = this.#missing.filter(({ isIn }) => !batch.rows.some(isIn));
      for (const [name, known] of this.#compared) {
        this.#compared.set(name, known ?? batch.rows.map((row) => cellOf(row, name)).find(isLocalNumber));
      }
      yield batch;
    }
  }

  complaints(): string[] {
    const sample = this.#sample;
    if (!sample) return [];
    const missing = this.#missing.map(({ name }) => {
      const near = columnNamed(sample, name);
      return `No record has a column "${name}". ${near ? `It is spelt "${near}" here.` : 'Check its spelling.'}`;
    });
    const unread = [...this.#compared].flatMap(([name, value]) =>
      value
        ? `"${name}" holds values such as "${value}", which the filter cannot compare as numbers. Convert them in it first.`
        : [],
    );
    return [...missing, ...unread];
  }
}
