/** Does each fix to one body, and notes the size of what it made. What only a browser can do comes in as tools. */
import { charsetOf, sniff, textOf } from '../body';
import { type Bytes, toHex, utf8 } from '../bytes';
import { codeOf, messageOf } from '../errors';
import { compression } from '../fixes/compression';
import { fonts } from '../fixes/fonts';
import { images } from '../fixes/images';
import { imageHeaderOf, isRaster } from '../fixes/images/header';
import { MIN_INLINE_BYTES } from '../fixes/methods';
import { scripts } from '../fixes/scripts';
import { type Body, digestOf, headerOf } from '../fixes/site/file';
import { styles } from '../fixes/styles';
import type { Tools as FixTools } from '../fixes/tools';
import { logged } from '../log';
import { namedMap } from '../named-map';
import { isOversized, neededFor } from '../report/image-geometry';
import type {
  ContentPart,
  InspectedRequest,
  Measured,
  MeasuredImage,
  Skipped,
  SourceMapStatus,
} from '../report/inspection';
import type { RequestRow } from '../report/report';
import { contentsOf, withoutEach } from './contents';
import { recognise } from './libraries';
import { skipped } from './limits';
import { MapError, type Span, spansOf } from './source-map';

export interface Tools extends FixTools {
  /** Fetches a map, following redirects only if `anywhere` is set. Throws a `MapError`. */
  fetchMap(url: string, anywhere: boolean, cookies: boolean): Promise<string>;
}

export interface Subject {
  row: Pick<
    RequestRow,
    'url' | 'type' | 'encoding' | 'coverage' | 'oversized' | 'background' | 'fontUse' | 'unusedFont'
  >;
  headers: [string, string][];
  bytes: Bytes;
  /** Of a text, where its page has a say in it. */
  charset?: string | undefined;
  /** The body's length on the wire, where it crossed it. */
  sentBytes: number | null;
  /** Whether the request for its source map may carry the user's cookies. */
  cookies: boolean;
  /** What the user chose for its source map: the text of a file, or to fetch it from wherever it is. */
  map?: { text: string } | 'allowed';
}

export interface Measurement {
  results: InspectedRequest;
  /** The smaller image that `results` tells of. */
  webp?: Bytes;
}

const LARGE_PACKAGE_BYTES = 5000;
const MAX_DROPPED_PACKAGES = 12;
/** Each package costs one compression of the whole file, so a larger file has fewer of them measured. */
const DROPPING_WORK_BYTES = 40_000_000;
const DATA_URL = /(?<!sourceMappingURL=)data:[\w/+.=;-]{0,100};base64,[\w+/=]+|(?<=")data:image\/svg[^"]+/g;

/** Answers how many bytes a changed body would take off the download. */
type WireSaving = (changed: Bytes) => Promise<number>;

/** Compresses as the server did. Its level is not known, so the saving is scaled to the size that it reached. */
function wireSaving({ row, bytes, sentBytes }: Subject, tools: Tools): WireSaving {
  if (!row.encoding) return async (changed) => Math.max(0, bytes.length - changed.length);
  const compress = /gzip|deflate/.test(row.encoding) ? tools.gzip : tools.brotli;
  let whole: number | undefined;
  return async (changed) => {
    whole ??= (await compress(bytes)).length;
    const share = 1 - (await compress(changed)).length / whole;
    return Math.max(0, Math.round(share * (sentBytes ?? whole)));
  };
}

/** The reason that a fix gave for leaving a body alone, if the report has a word for it. */
function skippedFor(error: unknown): Skipped | undefined {
  const code = codeOf(error);
  const isListed = code === 'too-large' || code === 'animated' || code === 'forbidden';
  return isListed ? skipped(code, messageOf(error)) : logged('Making a fix')(error);
}

async function inlineDataOf(text: string, saving: WireSaving): Promise<Measured['inlineData']> {
  let [count, bytes] = [0, 0];
  const without = text.replace(DATA_URL, (url) => {
    if (url.length < MIN_INLINE_BYTES) return url;
    [count, bytes] = [count + 1, bytes + url.length];
    return '';
  });
  return count > 0 ? { count, bytes, wireBytes: await saving(utf8(without)) } : undefined;
}

/** The file's parts, with what went unused of each and what dropping the large packages saves. */
async function weighParts(
  text: string,
  { row, bytes }: Subject,
  spans: Span[],
  saving: WireSaving,
): Promise<ContentPart[]> {
  const { profile, loadProfile } = row.coverage ?? {};
  const parts = contentsOf(text, bytes.length, spans, profile);
  const packages = parts.filter(({ kind }) => kind === 'package');
  for (const { name, unusedBytes } of loadProfile ? contentsOf(text, bytes.length, spans, loadProfile) : []) {
    const part = packages.find((each) => each.name === name);
    if (part && unusedBytes !== undefined) part.unusedBytesAtLoad = unusedBytes;
  }
  const affordable = Math.min(MAX_DROPPED_PACKAGES, Math.ceil(DROPPING_WORK_BYTES / text.length));
  const without = withoutEach(text, spans);
  for (const part of packages.filter((each) => each.bytes >= LARGE_PACKAGE_BYTES).slice(0, affordable))
    part.wireBytes = await saving(utf8(without(part.name)));
  return parts;
}

/** A source map gives better sizes, so with one the libraries tell only what they hold. */
async function librariesIn(
  text: string,
  subject: Subject,
  isMapped: boolean,
  saving: WireSaving,
): Promise<InspectedRequest> {
  const { libraries, spans } = recognise(text, subject.row.url);
  if (libraries.length === 0) return {};
  const parts = isMapped ? [] : await weighParts(text, subject, spans, saving);
  for (const { kind: _, children: __, ...figures } of parts)
    Object.assign(libraries.find(({ name }) => name === figures.name) ?? {}, figures);
  return { libraries };
}

/** A page chooses its map's address, so one on another origin is fetched only when the user has said so. */
async function mapTextOf(url: URL, { row, map, cookies }: Subject, tools: Tools): Promise<string> {
  if (!/^(https?|data):$/.test(url.protocol)) {
    throw new MapError('missing', 'The source map is not on the web. Pick its file if you have it.');
  }
  if (url.protocol !== 'data:' && url.origin !== new URL(row.url).origin && map !== 'allowed') {
    throw new MapError('elsewhere', `The source map is on ${url.host}, and is fetched only if you allow it.`);
  }
  return tools.fetchMap(url.href, map === 'allowed', cookies && url.origin === new URL(row.url).origin);
}

async function breakDown(text: string, subject: Subject, tools: Tools, saving: WireSaving): Promise<InspectedRequest> {
  const { row, headers, map } = subject;
  const picked = typeof map === 'object' ? map.text : null;
  const named = picked === null ? namedMap(text, headers) : null;
  const address = named !== null && URL.canParse(named, row.url) ? new URL(named, row.url) : null;
  if (address) address.username = address.password = '';
  const status = (state: SourceMapStatus['state'], message: string): SourceMapStatus => ({
    state,
    url: address?.protocol.startsWith('http') ? address.href.slice(0, 2048) : null,
    message,
  });
  if (picked === null && !address) {
    return { sourceMap: status('none', 'This file names no source map. Pick one to see what the file holds.') };
  }
  try {
    const json = picked ?? (await mapTextOf(address as URL, subject, tools));
    const base = address?.protocol.startsWith('http') ? address.href : row.url;
    const spans = spansOf(text, json, row.type === 'stylesheet', base);
    const contents = await weighParts(text, subject, spans, saving);
    const which = picked !== null ? 'the source map that you picked' : 'its source map';
    return { contents, sourceMap: status('used', `Broken down by ${which}.`) };
  } catch (error) {
    if (!(error instanceof MapError)) throw error;
    return { sourceMap: status(error.code, error.message) };
  }
}

async function measureText(subject: Subject, body: Body, measured: Measured, tools: Tools): Promise<InspectedRequest> {
  const charset = body.charset ?? charsetOf(body.bytes, { contentType: headerOf(body, 'content-type') });
  const text = textOf(body.bytes, charset);
  const saving = wireSaving(subject, tools);
  const inlineData = await inlineDataOf(text, saving);
  if (inlineData) measured.inlineData = inlineData;
  if (body.type === 'document') return {};
  const results = await breakDown(text, subject, tools, saving);
  if (body.type === 'script') Object.assign(results, await librariesIn(text, subject, 'contents' in results, saving));
  try {
    const made = await [scripts, styles].find((fix) => fix.appliesTo(body))?.make(body, undefined, tools);
    if (!made) return results;
    // A file that was sent uncompressed gets that fix first, and is credited here only with what is left to gain.
    const savedBytes = measured.compressed
      ? Math.max(0, measured.compressed.brotliBytes - (await tools.brotli(made.bytes)).length)
      : await saving(made.bytes);
    measured.minified = { bytes: made.bytes.length, savedBytes };
    return results;
  } catch (error) {
    const reason = skippedFor(error);
    return reason ? { ...results, skipped: reason } : results;
  }
}

async function measureImage({ row }: Subject, body: Body, measured: Measured, tools: Tools): Promise<Measurement> {
  const image: MeasuredImage = imageHeaderOf(body);
  const { width, height } = image;
  const needed = row.oversized?.needed ?? (row.background && neededFor([width, height], row.background));
  const smaller = needed &&
    isOversized({ natural: [width, height], needed }) && {
      width: Math.max(1, needed[0]),
      height: Math.max(1, needed[1]),
    };
  const [made] = await images.make(body, { quick: smaller || { width, height } }, tools);
  if (made && smaller) image.resized = { ...smaller, webpBytes: made.bytes.length };
  else if (made) image.webpBytes = made.bytes.length;
  measured.image = image;
  return { results: { measured }, ...(made && made.bytes.length < body.bytes.length && { webp: made.bytes }) };
}

async function measureFont({ row }: Subject, body: Body, measured: Measured, tools: Tools): Promise<InspectedRequest> {
  try {
    const { subset, whole } = await fonts.make(body, { use: row.fontUse ?? null, convertsWhole: false }, tools);
    if (subset) measured.font = { bytes: subset.bytes.length, subset: subset.holds };
    else if (whole) measured.font = { bytes: whole.length };
    return { measured };
  } catch (error) {
    return {
      measured,
      skipped: skippedFor(error) ?? skipped('unreadable', 'The font is damaged, and could not be read.'),
    };
  }
}

export async function measure(subject: Subject, tools: Tools): Promise<Measurement> {
  const { row, headers, bytes, charset } = subject;
  // The row has the last word on compression, since a body that was fetched again has the headers of that time.
  const sent: Body['headers'] = row.encoding ? [['content-encoding', row.encoding]] : [];
  const own = headers.filter(([name]) => name !== 'content-encoding');
  const body: Body = { url: row.url, type: row.type, headers: [...own, ...sent], bytes, charset };
  const measured: Measured = { bytes: bytes.length, hash: toHex((await digestOf(bytes)).subarray(0, 12)) };
  const made = compression.appliesTo(body) && (await compression.make(body, undefined, tools));
  if (made) measured.compressed = { gzipBytes: made.gzip.bytes.length, brotliBytes: made.brotli.bytes.length };

  if (isRaster(body)) {
    return measureImage(subject, body, measured, tools).catch((error: unknown) => {
      const reason = skippedFor(error) ?? skipped('unreadable', 'The image is damaged, and could not be decoded.');
      return { results: { measured, skipped: reason } };
    });
  }
  if (fonts.appliesTo(body) && !row.unusedFont) return { results: await measureFont(subject, body, measured, tools) };
  const { kind } = sniff(bytes);
  const isCode = ['script', 'stylesheet', 'document'].includes(row.type) && (kind === 'text' || kind === 'json');
  return { results: { measured, ...(isCode && (await measureText(subject, body, measured, tools))) } };
}
