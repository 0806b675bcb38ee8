import { utf8 } from '../../bytes';
import { CSV_BOM, type CsvCell, csvLine, guardedCount, guardedRemark } from '../../csv-write';
import { chunksOf } from '../chunks';
import { safeFileName, withoutExtension } from '../file-name';
import type { Disk } from '../host';
import { COMPRESSED_NAME } from '../unpack/unpack';
import { cellOf, cellText, type Row } from './row';

export interface Export {
  add(rows: Row[]): void;
  /** Saves the file as "<source> <label>", and answers with its path. */
  finish(columns: string[], label: string): Promise<string>;
}

const csvCell = (value: unknown): CsvCell => (typeof value === 'number' || value === null ? value : cellText(value));

/** Collects records on disk as NDJSON. CSV is made from that at the end, when every column is known. */
export async function openExport(
  disk: Disk,
  format: 'csv' | 'ndjson',
  sourceName: string,
  note: (message: string) => void,
): Promise<Export> {
  const spool = await disk.open('records.ndjson');
  spool.clear();

  async function asCsv(columns: string[]): Promise<Blob> {
    const csv = await disk.open('records.csv');
    csv.clear();
    csv.append(utf8(CSV_BOM + csvLine(columns)));
    const decoder = new TextDecoder();
    let rest = '';
    let guarded = guardedCount(columns);
    for await (const chunk of chunksOf((await spool.blob()).stream())) {
      const lines = decoder.decode(chunk, { stream: true }).split('\n');
      lines[0] = rest + lines[0];
      rest = lines.pop() ?? '';
      const rows = lines
        .map((line) => JSON.parse(line) as Row)
        .map((row) => columns.map((column) => csvCell(cellOf(row, column))));
      for (const cells of rows) guarded += guardedCount(cells);
      csv.append(utf8(rows.map(csvLine).join('')));
    }
    if (guarded > 0) note(guardedRemark(guarded));
    return csv.blob();
  }

  return {
    add: (rows) => spool.append(utf8(rows.map((row) => `${JSON.stringify(row)}\n`).join(''))),
    async finish(columns, label) {
      const content = await (format === 'csv' ? asCsv(columns) : spool.blob());
      return disk.deliver(
        content,
        safeFileName(`${withoutExtension(sourceName.replace(COMPRESSED_NAME, ''))} ${label}.${format}`),
      );
    },
  };
}
