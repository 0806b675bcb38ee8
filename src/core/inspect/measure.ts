/** Does each fix to one body, and notes what came of it. What only a browser can do comes in as `Tools`. */
import { imageMeta } from 'image-meta';
import { type Bytes, concat, toHex, utf8 } from '../bytes';
import { isOversized, neededFor } from '../report/image-geometry';
import type { ContentPart, InspectedRequest, Measured, MeasuredImage, SourceMapStatus } from '../report/inspection';
import type { RequestRow } from '../report/report';
import { formatBytes, formatWhole } from '../units';
import { sniff, textOf } from './body';
import { contentsOf, withoutEach } from './contents';
import { MAX_IMAGE_PIXELS, MAX_IMAGE_SIDE, MAX_MINIFIED_BYTES, skipped } from './limits';
import { MIN_INLINE_BYTES } from './methods';
import { looksUnminified, minifyScript, minifyStyles } from './minify';
import { MapError, namedMap, type Span, spansOf } from './source-map';

export interface Tools {
  gzipLength(bytes: Bytes): Promise<number>;
  brotliLength(bytes: Bytes): Promise<number>;
  isAnimated(bytes: Bytes, mimeType: string): Promise<boolean>;
  /** Draws the image at that size, and encodes it. `pixels` is how many the file has. */
  toWebp(bytes: Bytes, size: { width: number; height: number }, pixels: number): Promise<Bytes>;
  /** Fetches a map, following redirects only if `anywhere` is set. Throws a `MapError`. */
  fetchMap(url: string, anywhere: boolean, cookies: boolean): Promise<string>;
}

export interface Subject {
  row: Pick<RequestRow, 'url' | 'type' | 'encoding' | 'coverage' | 'oversized' | 'background'>;
  headers: [string, string][];
  bytes: Bytes;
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

/** A body that fits in one packet gains nothing from any fix. */
const MIN_BYTES = 1400;
const SAMPLES = 8;
const SAMPLE_BYTES = 8192;
const LARGE_PACKAGE_BYTES = 5000;
const MAX_DROPPED_PACKAGES = 12;
/** Each package costs one compression of the whole file, so a larger file has fewer of them measured. */
const DROPPING_WORK_BYTES = 40_000_000;
const DATA_URL = /(?<!sourceMappingURL=)data:[\w/+.=;-]{0,100};base64,[\w+/=]+|(?<=")data:image\/svg[^"]+/g;

/** Spares compressing megabytes of video or of an archive, only to learn that it is compressed already. */
async function looksLikeNoise(bytes: Bytes, tools: Tools): Promise<boolean> {
  if (bytes.length < 4 * SAMPLES * SAMPLE_BYTES) return false;
  const step = Math.floor(bytes.length / SAMPLES);
  const sample = concat(Array.from({ length: SAMPLES }, (_, i) => bytes.subarray(i * step, i * step + SAMPLE_BYTES)));
  return (await tools.gzipLength(sample)) > sample.length * 0.97;
}

async function compressedOf(bytes: Bytes, tools: Tools): Promise<Measured['compressed']> {
  if (await looksLikeNoise(bytes, tools)) return undefined;
  const gzipBytes = await tools.gzipLength(bytes);
  return gzipBytes < bytes.length * 0.95 ? { gzipBytes, brotliBytes: await tools.brotliLength(bytes) } : undefined;
}

/** Answers how many bytes a changed text would take off the download. */
type WireSaving = (changed: string) => Promise<number>;

/** Compresses as the server did. Its level is not known, so the saving is scaled to the size that it reached. */
function wireSaving({ row, bytes, sentBytes }: Subject, tools: Tools): WireSaving {
  if (!row.encoding) return async (changed) => Math.max(0, bytes.length - utf8(changed).length);
  const lengthOf = /gzip|deflate/.test(row.encoding) ? tools.gzipLength : tools.brotliLength;
  let whole: Promise<number> | undefined;
  return async (changed) => {
    whole ??= lengthOf(bytes);
    const share = 1 - (await lengthOf(utf8(changed))) / (await whole);
    return Math.max(0, Math.round(share * (sentBytes ?? (await whole))));
  };
}

async function minifiedOf(
  text: string,
  { row, bytes }: Subject,
  found: Measured,
  tools: Tools,
  saving: WireSaving,
): Promise<Measured['minified']> {
  const minified = row.type === 'script' ? await minifyScript(text) : minifyStyles(text);
  if (minified === null) return undefined;
  const small = utf8(minified);
  if (small.length >= bytes.length) return undefined;
  // A file that was sent uncompressed gets that fix first, and is credited here only with what is left to gain.
  const savedBytes = found.compressed
    ? Math.max(0, found.compressed.brotliBytes - (await tools.brotliLength(small)))
    : await saving(minified);
  return { bytes: small.length, savedBytes };
}

async function inlineDataOf(text: string, saving: WireSaving): Promise<Measured['inlineData']> {
  let [count, bytes] = [0, 0];
  const without = text.replace(DATA_URL, (url) => {
    if (url.length < MIN_INLINE_BYTES) return url;
    [count, bytes] = [count + 1, bytes + url.length];
    return '';
  });
  return count > 0 ? { count, bytes, wireBytes: await saving(without) } : undefined;
}

async function measureDropping(parts: ContentPart[], text: string, spans: Span[], saving: WireSaving): Promise<void> {
  const affordable = Math.min(MAX_DROPPED_PACKAGES, Math.ceil(DROPPING_WORK_BYTES / text.length));
  const large = parts
    .filter(({ kind, bytes }) => kind === 'package' && bytes >= LARGE_PACKAGE_BYTES)
    .slice(0, affordable);
  const without = withoutEach(text, spans);
  for (const part of large) part.wireBytes = await saving(without(part.name));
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
  const { row, headers, bytes, map } = subject;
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
    const spans = spansOf(text, picked ?? (await mapTextOf(address as URL, subject, tools)), row.type === 'stylesheet');
    const contents = contentsOf(text, bytes.length, spans, row.coverage?.profile);
    await measureDropping(contents, text, spans, saving);
    const which = picked !== null ? 'the source map that you picked' : 'its source map';
    return { contents, sourceMap: status('used', `Broken down by ${which}.`) };
  } catch (error) {
    if (!(error instanceof MapError)) throw error;
    return { sourceMap: status(error.code, error.message) };
  }
}

async function measureText(subject: Subject, measured: Measured, tools: Tools): Promise<InspectedRequest> {
  const { row, bytes } = subject;
  const text = textOf(bytes);
  const saving = wireSaving(subject, tools);
  const inlineData = await inlineDataOf(text, saving);
  if (inlineData) measured.inlineData = inlineData;
  if (row.type === 'document') return {};
  const results = await breakDown(text, subject, tools, saving);
  if (!looksUnminified(text)) return results;
  if (bytes.length > MAX_MINIFIED_BYTES) {
    const message = `It was not minified, since the limit for that is ${formatBytes(MAX_MINIFIED_BYTES)}.`;
    return { ...results, skipped: skipped('too-large', message) };
  }
  const minified = await minifiedOf(text, subject, measured, tools, saving);
  if (minified) measured.minified = minified;
  return results;
}

/** The size is read from the file's header, since decoding a huge image to learn it would exhaust the memory. */
async function measureImage(
  { row, bytes }: Subject,
  mimeType: string,
  measured: Measured,
  tools: Tools,
): Promise<Measurement> {
  const meta = imageMeta(bytes);
  const turned = (meta.orientation ?? 1) > 4;
  const [width, height] = turned ? [meta.height, meta.width] : [meta.width, meta.height];
  const image: MeasuredImage = { format: mimeType.slice('image/'.length), width, height };
  if (width * height > MAX_IMAGE_PIXELS || Math.max(width, height) > MAX_IMAGE_SIDE) {
    const limit = `${MAX_IMAGE_PIXELS / 1e6} megapixels and ${formatWhole(MAX_IMAGE_SIDE)} pixels a side`;
    const message = `At ${formatWhole(width)} × ${formatWhole(height)} pixels it is beyond the limit of ${limit}.`;
    return { results: { skipped: skipped('too-large', message) } };
  }
  if (await tools.isAnimated(bytes, mimeType)) return { results: { skipped: skipped('animated') } };
  const needed = row.oversized?.needed ?? (row.background && neededFor([width, height], row.background));
  let webp: Bytes | undefined;
  if (needed && isOversized({ natural: [width, height], needed })) {
    const [neededWidth, neededHeight] = [Math.max(1, needed[0]), Math.max(1, needed[1])];
    webp = await tools.toWebp(bytes, { width: neededWidth, height: neededHeight }, width * height);
    image.resized = { width: neededWidth, height: neededHeight, webpBytes: webp.length };
  } else if (!/webp|avif/.test(mimeType)) {
    webp = await tools.toWebp(bytes, image, width * height);
    image.webpBytes = webp.length;
  }
  measured.image = image;
  return { results: {}, ...(webp && webp.length < bytes.length && { webp }) };
}

export async function measure(subject: Subject, tools: Tools): Promise<Measurement> {
  const { row, bytes } = subject;
  const hash = toHex(new Uint8Array(await crypto.subtle.digest('SHA-256', bytes), 0, 12));
  const measured: Measured = { bytes: bytes.length, hash };
  const { kind, mimeType } = sniff(bytes);
  const compressed = !row.encoding && bytes.length >= MIN_BYTES && (await compressedOf(bytes, tools));
  if (compressed) measured.compressed = compressed;

  // An icon file holds several sizes, and must stay an icon file.
  if (kind === 'image' && mimeType && mimeType !== 'image/x-icon' && bytes.length >= MIN_BYTES) {
    const { results, webp } = await measureImage(subject, mimeType, measured, tools).catch(
      (): Measurement => ({
        results: { skipped: skipped('unreadable', 'The image is damaged, and could not be decoded.') },
      }),
    );
    return { results: { measured, ...results }, ...(webp && { webp }) };
  }
  const isCode = ['script', 'stylesheet', 'document'].includes(row.type) && (kind === 'text' || kind === 'json');
  return { results: { measured, ...(isCode && (await measureText(subject, measured, tools))) } };
}
