import { formatCount } from '../../units';
import { FieldSplitter } from './csv-fields';
import { isBlank, type Layout } from './csv-layout';
import { textLength } from './lines';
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

const [SPACE, QUOTE] = [0x20, 0x22];

/**
 * Cuts an ordinary line straight into a row, which takes half the time of going by a list of fields. Answers `null`
 * for all that needs the whole rules: doubled or open quotes, a leading space, another count of fields, a blank row.
 */
function quickRowReader(columns: string[], separator: string): (line: string) => Row | null {
  // Rows that start as copies of one object share its shape, and a column named `__proto__` is an ordinary one.
  const template: Row = Object.fromEntries(columns.map((column) => [column, '']));
  const last = columns.length - 1;
  return (line) => {
    const length = textLength(line);
    const row = { ...template };
    let filled = false;
    for (let i = 0, at = 0; i <= last; i++) {
      const first = line.charCodeAt(at);
      if (first === SPACE) return null;
      const quoted = first === QUOTE;
      const close = quoted ? line.indexOf('"', at + 1) : at;
      if (close < 0) return null;
      const found = line.indexOf(separator, close);
      if (found < 0 !== (i === last)) return null;
      const end = found < 0 ? length : found;
      if (quoted && end !== close + 1) return null;
      const cell = quoted ? line.slice(at + 1, close) : line.slice(at, end);
      filled ||= cell.trim() !== '';
      row[columns[i] as string] = cell;
      at = end + 1;
    }
    return filled ? row : null;
  };
}

/** Delimited text with a header. Every value is a string. */
export function csvParser({ separator, headerLine }: Layout): LineParser {
  let current: Batch;
  let columns: string[] | null = null;
  /** The columns up to the last that has a name. Spreadsheets leave empty ones after it. */
  let named: string[] = [];
  /** The header has a space after every separator, so in the rows too such a space is not part of the value. */
  let spaced = false;
  let quickRow: ReturnType<typeof quickRowReader> | undefined;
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
        if (!spaced) quickRow = quickRowReader(named, separator);
        if (headerLine) return;
      }
      if (fields.length === named.length || (fields.length > named.length && isBlank(fields.slice(named.length)))) {
        current.add(rowOf(named, fields), line);
      } else if (fields.length === columns.length) {
        current.add(rowOf(columns, fields), line);
        current.mayAddColumns = true;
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
      if (batch !== current) batch.mayAddColumns = false;
      current = batch;
      const row = !splitter.isInRecord && quickRow?.(text);
      if (row) batch.add(row, line);
      else if (line >= headerLine) splitter.push(text, line);
    },
    end(batch) {
      current = batch;
      splitter.end();
    },
  };
}
