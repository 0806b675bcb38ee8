import type { Flow } from '../chunks';
import type { RecordOptions } from './fields';
import { type Batch, columnNamed, type Row } from './row';

/** `row.name` and `row["a name"]`, but not a call such as `row.hasOwnProperty()`. */
const IN_FILTER = /\brow(?:\??\.([\p{L}_$][\p{L}\d_$]*)(?![\p{L}\d_$(])|\[['"]([^'"\\]+)['"]\])/gu;

/** Notices columns that the options name and no record has, since a misspelt one would match nothing in silence. */
export class WantedColumns {
  #missing: { name: string; isIn(row: Row): boolean }[];
  #sample: Row | undefined;

  constructor({ column, latestBy, where = '' }: RecordOptions) {
    const typed = [column, latestBy].filter((name) => name !== undefined);
    const inFilter = new Set([...where.matchAll(IN_FILTER)].map(([, dotted, quoted]) => dotted ?? quoted ?? ''));
    this.#missing = [
      ...typed.map((name) => ({ name, isIn: (row: Row) => columnNamed(row, name) !== undefined })),
      ...[...inFilter].map((name) => ({ name, isIn: (row: Row) => name in row })),
    ];
  }

  async *watch(batches: Flow<Batch>): Flow<Batch> {
    for await (const batch of batches) {
      this.#sample ??= batch.rows[0];
      this.#missing = this.#missing.filter(({ isIn }) => !batch.rows.some(isIn));
      yield batch;
    }
  }

  complaints(): string[] {
    const sample = this.#sample;
    if (!sample) return [];
    return this.#missing.map(({ name }) => {
      const near = columnNamed(sample, name);
      return `No record has a column "${name}". ${near ? `It is spelt "${near}" here.` : 'Check its spelling.'}`;
    });
  }
}
