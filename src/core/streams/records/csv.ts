import { formatCount } from '../../units';
import { FieldSplitter } from './csv-fields';
import { isBlank, type Layout } from './csv-layout';
import type { Batch, LineParser, Row } from './row';

/** Unique names: an empty one becomes "column 3", and a second "id" becomes "id 2". */
function columnNames(header: string[]): string[] {
  const names = new Set<string>();
  const repeats = new Map<string, number>();
  for (const [i, field] of header.entries()) {
    const base = field.trim() || `column ${i + 1}`;
    let name = base;
    while (names.has(name)) {
      repeats.set(base, (repeats.get(base) ?? 1) + 1);
      name = `${base} ${repeats.get(base)}`;
    }
    names.add(name);
  }
  return [...names];
}

function rowOf(columns: string[], fields: string[]): Row {
  const row: Row = {};
  for (let i = 0; i < columns.length; i++) {
    const column = columns[i] as string;
    if (column !== '__proto__') row[column] = fields[i];
    else Object.defineProperty(row, column, { value: fields[i], enumerable: true });
  }
  return row;
}

/** Delimited text with a header. Every value is a string. */
export function csvParser({ separator, headerLine }: Layout): LineParser {
  let current: Batch;
  let columns: string[] | null = null;
  /** The columns up to the last that has a name. Spreadsheets leave empty ones after it. */
  let named: string[] = [];
  /** The header has a space after every separator, so in the rows too such a space is not part of the value. */
  let spaced = false;
  const splitter = new FieldSplitter(separator, {
    bad: (message, line) => current.bad.push({ line, message }),
    record(raw, line) {
      if (isBlank(raw)) return;
      const fields = spaced ? raw.map((field) => field.replace(/^ /, '')) : raw;
      if (!columns) {
        spaced = headerLine > 0 && fields.length > 1 && fields.slice(1).every((field) => /^ \S/.test(field));
        columns = columnNames(headerLine ? fields : fields.map(() => ''));
        named = headerLine ? columns.slice(0, fields.findLastIndex((field) => field.trim()) + 1) : columns;
        current.columns = named;
        if (headerLine) return;
      }
      if (fields.length === named.length || (fields.length > named.length && isBlank(fields.slice(named.length)))) {
        current.add(rowOf(named, fields), line);
      } else if (fields.length === columns.length) {
        current.add(rowOf(columns, fields), line);
      } else {
        current.bad.push({
          line,
          message: `${formatCount(fields.length, 'field')} where ${named.length} are expected`,
        });
      }
    },
  });
  return {
    push(text, line, batch) {
      current = batch;
      if (line >= headerLine) splitter.push(text, line);
    },
    end(batch) {
      current = batch;
      splitter.end();
    },
  };
}
