/** Reads a source map just far enough to say which source each stretch of a file came from. */
import * as v from 'valibot';
import { CodedError } from '../errors';
import { trailingComment } from '../named-map';
import type { SourceMapState } from '../report/inspection';
import { resolved } from './source-path';

/** Characters `start` up to `end` of the file came from `source`. */
export interface Span {
  start: number;
  end: number;
  source: string;
}

/** Why a map cannot be used. Its code is the state that the request gets. */
export class MapError extends CodedError {
  declare readonly code: Exclude<SourceMapState, 'used'>;
}

const MAX_SPANS = 1_000_000;
const MAX_NESTING = 8;
/** Tools that rewrite a finished bundle leave a few mappings astray. A map of another build leaves about half. */
const MAX_SHARE_OUTSIDE = 0.02;
const MAX_SHARE_IN_WORDS = 0.15;
const LAST_RULE_LENGTH = 200;

const position = v.pipe(v.number(), v.integer(), v.minValue(0));
const plainMap = v.object({
  mappings: v.string(),
  sources: v.array(v.nullable(v.string())),
  sourceRoot: v.nullish(v.string()),
});
const indexedMap = v.object({
  sections: v.array(v.object({ offset: v.object({ line: position, column: position }), map: v.unknown() })),
});

const broken = (why: string): MapError =>
  new MapError('broken', `The source map ${why}. Build it again, or pick the right file.`);
const stale = (): MapError =>
  new MapError('stale', 'The source map was made for another build of this file. Pick the one that belongs to it.');

const DIGITS = new Int8Array(128).fill(-1);
for (const [value, digit] of [...'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/'].entries()) {
  DIGITS[digit.charCodeAt(0)] = value;
}
const [COMMA, SEMICOLON] = [44, 59];

type OnMapping = (line: number, column: number, source: string | null) => void;

/** Decodes mappings one at a time. Libraries keep them all, which takes twenty times the map's size in memory. */
function readMappings({ mappings, sources, sourceRoot }: v.InferOutput<typeof plainMap>, onMapping: OnMapping): void {
  const root = sourceRoot ? sourceRoot.replace(/\/?$/, '/') : '';
  const paths = sources.map((source) => (source ? root + source : null));
  let [line, column, source, fields, value, scale] = [0, 0, 0, 0, 0, 1];
  for (let i = 0; i <= mappings.length; i++) {
    const code = i < mappings.length ? mappings.charCodeAt(i) : SEMICOLON;
    if (code === COMMA || code === SEMICOLON) {
      const path = fields > 1 ? paths[source] : null;
      if (scale > 1 || column < 0 || path === undefined) throw broken('has damaged mappings');
      if (fields > 0) onMapping(line, column, path);
      fields = 0;
      if (code === SEMICOLON) [line, column] = [line + 1, 0];
      continue;
    }
    const digit = DIGITS[code] ?? -1;
    if (digit < 0 || scale > 2 ** 32) throw broken('has damaged mappings');
    value += (digit & 31) * scale;
    scale *= 32;
    if (digit & 32) continue;
    const change = value % 2 ? (1 - value) / 2 : value / 2;
    if (fields === 0) column += change;
    else if (fields === 1) source += change;
    fields++;
    value = 0;
    scale = 1;
  }
}

function readMap(map: unknown, onMapping: OnMapping, nesting = 0): void {
  if (v.is(plainMap, map) && !('sections' in map && !map.mappings)) return void readMappings(map, onMapping);
  if (!v.is(indexedMap, map) || nesting >= MAX_NESTING) throw broken('is JSON, but has no mappings');
  for (const { offset, map: section } of map.sections) {
    onMapping(offset.line, offset.column, null);
    const shifted: OnMapping = (line, column, source) =>
      onMapping(line + offset.line, line === 0 ? column + offset.column : column, source);
    readMap(section, shifted, nesting + 1);
  }
}

function parse(json: string): unknown {
  try {
    // Some servers put this line first, so that the map cannot be run as a script.
    return JSON.parse(json.replace(/^\)\]\}'.*\n/, ''));
  } catch {
    if (!/^\s*</.test(json)) throw broken('is not valid JSON');
    throw new MapError('missing', 'A web page came in place of the source map. Pick the map’s file if you have it.');
  }
}

const isWordCode = (code: number): boolean =>
  (code >= 97 && code <= 122) || (code >= 65 && code <= 90) || (code >= 48 && code <= 57) || code === 95;

interface Trace {
  spans: Span[];
  counts: { all: number; outside: number; inWords: number };
  /** Where the last mapping starts. */
  previous: number;
}

/** Each mapping reaches to the next one or to the end of its line, as source-map-explorer also counts. */
function trace(text: string, map: unknown): Trace {
  const spans: Span[] = [];
  const counts = { all: 0, outside: 0, inWords: 0 };
  let [lineNumber, lineStart, nextLine, lineEnd] = [-1, 0, 0, 0];
  let open: Span | null = null;
  let previous = -1;
  readMap(map, (line, column, source) => {
    for (; lineNumber < line && nextLine <= text.length; lineNumber++) {
      lineStart = nextLine;
      const found = text.indexOf('\n', lineStart);
      nextLine = (found < 0 ? text.length : found) + 1;
      lineEnd = nextLine - (found > lineStart && text[found - 1] === '\r' ? 2 : 1);
      open = null;
    }
    const at = lineStart + column;
    if (source !== null) counts.all++;
    if (line !== lineNumber || at > lineEnd) {
      if (source !== null) counts.outside++;
      return;
    }
    if (at < previous) return;
    // Some tools map every character, and are then inside words by design.
    if (at > previous + 1 && isWordCode(text.charCodeAt(at)) && isWordCode(text.charCodeAt(at - 1))) counts.inWords++;
    previous = at;
    if (open?.source === source) return;
    if (open) open.end = at;
    open = source === null ? null : { start: at, end: lineEnd, source };
    if (open && spans.push(open) > MAX_SPANS) {
      throw new MapError(
        'too-large',
        'The source map cuts this file into more than a million pieces, which is the limit.',
      );
    }
  });
  return { spans, counts, previous };
}

const LINE_SEPARATORS = /[\u2028\u2029]/g;
const misfitsIn = ({ counts }: Trace): number => counts.outside + counts.inWords;

/** `base` is the map's address, or the file's for a map that has none. */
export function spansOf(text: string, mapJson: string, isStyleSheet = false, base?: string): Span[] {
  const map = parse(mapJson);
  const fileId = trailingComment(text, 'debugId');
  if (fileId && v.is(v.object({ debugId: v.string() }), map) && map.debugId !== fileId) throw stale();

  // Some tools start a new line at U+2028, as JavaScript does, and others do not. The map shows which it was.
  const readings = new Set([text, isStyleSheet ? text : text.replace(LINE_SEPARATORS, '\n')]);
  const { spans, counts, previous } = Array.from(readings, (each) => trace(each, map)).reduce((a, b) =>
    misfitsIn(b) < misfitsIn(a) ? b : a,
  );
  if (counts.all === 0) throw broken('maps nothing');
  // CSS minifiers point into words in maps that are sound, so there it counts only if the map also stops short.
  const isExcused =
    isStyleSheet && text.indexOf('}', previous + Math.max(LAST_RULE_LENGTH, text.length * MAX_SHARE_OUTSIDE)) < 0;
  const hasMoved = counts.inWords > counts.all * MAX_SHARE_IN_WORDS && !isExcused;
  if (hasMoved || counts.outside > counts.all * MAX_SHARE_OUTSIDE) throw stale();
  const sources = new Map([...new Set(spans.map(({ source }) => source))].map((each) => [each, resolved(each, base)]));
  for (const span of spans) span.source = sources.get(span.source) ?? span.source;
  return spans.filter(({ start, end }) => end > start);
}
