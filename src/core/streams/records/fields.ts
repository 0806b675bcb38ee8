import type { Fields, Options } from '../fields';
import { isEncoding } from '../text';

const count = { kind: 'integer', min: 1, max: Number.MAX_SAFE_INTEGER } as const;

export const recordFields = {
  find: {
    kind: 'text',
    label: 'Find a value',
    phrase: 'with a cell that is',
    help: 'Stop at the first row in which a cell is exactly this.',
  },
  column: { kind: 'text', label: 'In column', help: 'Look for the value only in this column.' },
  where: {
    kind: 'text',
    label: 'Filter',
    phrase: 'where',
    help: 'A JavaScript expression, such as row.price > 10.',
    main: true,
  },
  limit: { ...count, label: 'Limit', help: 'Stop after this many records.' },
  latestBy: { kind: 'text', label: 'Latest by', help: 'Show the newest row for each value of this column.' },
  export: { kind: 'choice', choices: ['csv', 'ndjson'], label: 'Export', help: 'Save every record as a file.' },
  array: { kind: 'text', label: 'Array', help: 'Read the array under this key of a JSON object, such as data.items.' },
  format: {
    kind: 'choice',
    choices: ['csv', 'tsv', 'json', 'ndjson', 'jsonl', 'sse', 'binary'],
    label: 'Format',
    help: 'Detected unless given.',
  },
  separator: {
    kind: 'choice',
    choices: ['comma', 'semicolon', 'tab', 'pipe'],
    label: 'Separator',
    help: 'Detected unless given.',
  },
  headerLine: { kind: 'integer', min: 0, max: 1e6, label: 'Header line', help: 'Detected unless given; 0 for none.' },
  encoding: { kind: 'text', label: 'Encoding', help: 'Such as windows-1251 or shift_jis.' },
  workers: { ...count, max: 16, label: 'Workers', help: 'Threads for the filter; one a core, up to 4.' },
  recordSize: { ...count, max: 1 << 20, label: 'Record size', help: 'Read binary records of this many bytes.' },
  keySize: { ...count, max: 1 << 20, label: 'Key size', help: 'The bytes of a binary record that are its key.' },
  prefix: { kind: 'hex', label: 'Key prefix', help: 'Keep binary records that start with these bytes, in hex.' },
  skipBytes: { ...count, min: 0, label: 'Skip bytes', help: 'The length of a header before binary records.' },
} as const satisfies Fields;

export type RecordOptions = Options<typeof recordFields>;

export function checkRecordOptions(options: RecordOptions): void {
  const { format, recordSize, keySize, prefix, skipBytes, encoding, column, find } = options;
  if (!recordSize && (format === 'binary' || keySize || prefix || skipBytes)) {
    throw new Error('Binary records need a Record size (--record-size).');
  }
  if (recordSize && format && format !== 'binary')
    throw new Error('Record size (--record-size) is for binary records.');
  if (recordSize && Math.max(keySize ?? 0, prefix?.length ?? 0) > recordSize) {
    throw new Error('The key is longer than the Record size (--record-size).');
  }
  if (encoding && !isEncoding(encoding))
    throw new Error(`"${encoding}" is not an encoding. Try windows-1252 or utf-16le.`);
  if (options.array && (recordSize || options.separator || /^(csv|tsv|sse)$/.test(format ?? ''))) {
    throw new Error('Array (--array) is for JSON.');
  }
  if (column && find === undefined) throw new Error('In column (--column) needs a value to find (--find).');
}
