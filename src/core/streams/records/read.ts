import { formatBytes } from '../../units';
import { startsWith } from '../bytes';
import { type Flow, lookAhead, peek } from '../chunks';
import type { Context, Hint, Payload } from '../define';
import { asUtf8 } from '../text';
import { binaryRecords } from './binary';
import { csvParser } from './csv';
import { detectLayout } from './csv-layout';
import type { RecordOptions } from './fields';
import { ndjsonParser } from './json';
import { type Lines, linesOf } from './lines';
import { Batch, type LineParser, MAX_RECORD_BYTES } from './row';
import { sseParser } from './sse';

type TextFormat = 'csv' | 'tsv' | 'ndjson' | 'sse';

const SAMPLE_LINES = 50;
const SAMPLE_CHARACTERS = 1_000_000;
/** A slow feed is read with the lines that have come so far. */
const SAMPLE_PATIENCE_MS = 1000;

export function formatByName({ name, mimeType }: Hint): TextFormat | null {
  const clues = `${mimeType} ${name.replace(/\.(gz|b64|enc)\b/gi, '')}`;
  if (mimeType === 'text/event-stream') return 'sse';
  if (/ndjson|jsonl|json-?lines/i.test(clues)) return 'ndjson';
  return /tab-separated|\.tsv$/i.test(clues) ? 'tsv' : /[/.]csv( |$)/i.test(clues) ? 'csv' : null;
}

function detectFormat(firstLine: string, hint: Hint): TextFormat {
  const text = firstLine.trim();
  if (/^<(!doctype|html|head|\?xml)/i.test(text)) {
    throw new Error('This is a web page, not records. If it asks you to sign in, do so and try again.');
  }
  if (text.includes('\0'))
    throw new Error('This is binary data. To read it as records, give a Record size (--record-size).');
  const named = formatByName(hint);
  if (named === 'sse') return named;
  if (/^(\[\s*\{?|\{)$/.test(text) || (named !== 'ndjson' && /^\[\s*\{/.test(text))) {
    throw new Error('This is one JSON document. Records need one JSON value a line (NDJSON).');
  }
  if (named === 'ndjson' || /^\{\s*["}]/.test(text)) return 'ndjson';
  if (named) return 'csv';
  return /^(data|event|id|retry)?:/.test(text) ? 'sse' : /^[{[]/.test(text) ? 'ndjson' : 'csv';
}

/** The first lines, however the stream was cut. */
function sampleOf(seen: Lines[]): { lines: string[]; full: boolean } {
  const lines: string[] = [];
  let characters = 0;
  for (const line of seen.flat()) {
    characters += line?.length ?? 0;
    if (lines.push(line ?? '') === SAMPLE_LINES || characters > SAMPLE_CHARACTERS) return { lines, full: true };
  }
  return { lines, full: false };
}

async function chooseParser(
  input: Flow<Lines>,
  hint: Hint,
  options: RecordOptions,
  { note }: Context<never>,
): Promise<[LineParser, Flow<Lines>]> {
  const firstOf = (seen: Lines[]): string | undefined => sampleOf(seen).lines.find((line) => line.trim());
  const [start, lines] = await lookAhead(input, (seen) => sampleOf(seen).full || firstOf(seen) !== undefined);
  const format = options.format ?? (options.separator ? 'csv' : detectFormat(firstOf(start) ?? '', hint));
  if (format === 'sse') return [await sseParser(), lines];
  if (format === 'ndjson' || format === 'jsonl') return [ndjsonParser(), lines];
  const [seen, whole] = await lookAhead(lines, (read) => sampleOf(read).full, SAMPLE_PATIENCE_MS);
  const sample = sampleOf(seen).lines;
  const tabs = format === 'tsv' || (formatByName(hint) === 'tsv' && sample.some((line) => line.includes('\t')));
  const separator = options.separator ?? (tabs ? 'tab' : undefined);
  return [csvParser(detectLayout(sample, { separator, headerLine: options.headerLine }, note)), whole];
}

/** The records of one payload, in whichever format it has. */
export async function* readRecords(payload: Payload, options: RecordOptions, context: Context<never>): Flow<Batch> {
  if (options.recordSize) return yield* binaryRecords(payload.chunks, options.recordSize, options);
  const [start, chunks] = await peek(payload.chunks, 2);
  if (startsWith(start, [0x1f, 0x8b]))
    throw new Error('This is gzip data. Decode it first with Gunzip (--via gunzip).');
  const text = linesOf(asUtf8(chunks, options.encoding), { charset: payload.charset, note: context.note });
  const [parser, flow] = await chooseParser(text, payload, options, context);
  let line = 0;
  for await (const lines of flow) {
    const batch = new Batch();
    for (const content of lines) {
      line++;
      if (content === null)
        batch.bad.push({ line, message: `The line is longer than ${formatBytes(MAX_RECORD_BYTES)}` });
      else parser.push(content, line, batch);
    }
    yield batch;
  }
  const last = new Batch();
  parser.end?.(last);
  yield last;
}
