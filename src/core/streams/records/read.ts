import { formatBytes } from '../../units';
import { type Chunks, type Flow, lookAhead } from '../chunks';
import type { Hint, Payload, TaskContext } from '../define';
import { asUtf8, type Decode, decoderFor } from '../text';
import { COMPRESSED_NAME, unpacked } from '../unpack/unpack';
import { binaryRecords } from './binary';
import { csvParser } from './csv';
import { detectLayout } from './csv-layout';
import type { RecordOptions } from './fields';
import { detectFormat, formatByName, type TextFormat } from './format';
import { ndjsonParser } from './json';
import { arraysIn, jsonArrayRecords, suggestArrays } from './json-array';
import { keepCrlfTogether, type Lines, linesOf } from './lines';
import { Batch, type LineParser, MAX_RECORD_BYTES, type Row } from './row';
import { sseParser } from './sse';

const SAMPLE_LINES = 50;
const SAMPLE_CHARACTERS = 1_000_000;
/** A slow feed is read with the lines that have come so far. */
const SAMPLE_PATIENCE_MS = 1000;

/** The first lines, however the stream was cut. */
function sampleOf(read: Lines[]): { lines: string[]; full: boolean } {
  const lines: string[] = [];
  let characters = 0;
  for (const line of read.flat()) {
    characters += line?.length ?? 0;
    if (lines.push(line ?? '') === SAMPLE_LINES || characters > SAMPLE_CHARACTERS) return { lines, full: true };
  }
  return { lines, full: false };
}

async function* parsedLines(input: Flow<Lines>, parser: LineParser): Flow<Batch> {
  let line = 0;
  for await (const lines of input) {
    const batch = new Batch();
    for (const text of lines) {
      line++;
      if (text === null) batch.bad.push({ line, message: `The line is longer than ${formatBytes(MAX_RECORD_BYTES)}` });
      else parser.push(text, line, batch);
    }
    yield batch;
  }
  const last = new Batch();
  parser.end?.(last);
  yield last;
}

async function* csvRecords(
  chunks: Chunks,
  hint: Hint,
  options: RecordOptions,
  decode: Decode,
  { note }: TaskContext,
): Flow<Batch> {
  const input = linesOf(keepCrlfTogether(chunks), decode);
  const [start, lines] = await lookAhead(input, (read) => sampleOf(read).full, SAMPLE_PATIENCE_MS);
  const sample = sampleOf(start).lines;
  const tabs = options.format === 'tsv' || (formatByName(hint) === 'tsv' && sample.some((line) => line.includes('\t')));
  const separator = options.separator ?? (tabs ? 'tab' : undefined);
  yield* parsedLines(lines, csvParser(detectLayout(sample, { separator, headerLine: options.headerLine }, note)));
}

/** An API's answer on one line is valid NDJSON, but the user most likely wants the array inside it. */
async function* suggestingArray(batches: Flow<Batch>, { note }: TaskContext): Flow<Batch> {
  let first: Row | undefined;
  let count = 0;
  for await (const batch of batches) {
    first ??= batch.rows[0];
    count += batch.rows.length;
    yield batch;
  }
  const arrays = new Map(first && count === 1 ? arraysIn(first) : []);
  if (arrays.size) note(`This is one JSON object, so it was read as one record. ${suggestArrays(arrays)}`);
}

function chosenFormat({ format, array, separator }: RecordOptions): TextFormat | null {
  if (array) return 'json';
  if (format && format !== 'binary') return format === 'jsonl' ? 'ndjson' : format;
  return separator ? 'csv' : null;
}

/** The records of one payload, in whichever format and compression it has. */
export async function* readRecords(source: Payload, options: RecordOptions, context: TaskContext): Flow<Batch> {
  const compressedName = COMPRESSED_NAME.test(source.name);
  if (options.recordSize) {
    // Binary records can start with any bytes, so only a name says that they are compressed.
    const { chunks } = compressedName ? await unpacked(source, false, context) : source;
    return yield* binaryRecords(chunks, options.recordSize, options);
  }
  const payload = await unpacked(source, !compressedName && formatByName(source) !== null, context);
  const text = asUtf8(payload.chunks, options.encoding);
  const chosen = chosenFormat(options);
  const [format, chunks] = chosen ? [chosen, text] : await detectFormat(text, payload);
  const decode = decoderFor(payload.charset, context.note);
  if (format === 'json') yield* jsonArrayRecords(chunks, options.array ?? '', decode);
  else if (format === 'sse') yield* parsedLines(linesOf(chunks, decode), await sseParser());
  else if (format !== 'ndjson') yield* csvRecords(chunks, payload, options, decode, context);
  else {
    const batches = parsedLines(linesOf(chunks, decode), ndjsonParser());
    yield* chosen ? batches : suggestingArray(batches, context);
  }
}
