import { BROTLI_QUALITY, GZIP_LEVEL } from '../fixes/methods';
import type { RequestRow } from '../report/report';
import { bodyBytes, isDownload } from '../report/totals';
import { formatBytes } from '../units';
import { type FindingRule, isWorthwhile, type Saving } from './define';

/** A body that fits in one packet gains nothing. */
const MIN_BYTES = 1400;
/** What gzip typically takes off markup, styles, scripts and JSON. */
const TYPICAL_SAVING = 0.7;
const TEXT = /^text\/(?!event-stream)|[/+](json|xml)$|(java|ecma)script|ndjson/;

/** Some HAR files drop Content-Encoding, and then only the sizes show that a body was compressed. */
const isPlain = (row: RequestRow): boolean => !row.encoding && bodyBytes(row) >= 0.9 * (row.decodedBytes ?? 0);

function savingOn(row: RequestRow): Saving | [] {
  const body = bodyBytes(row);
  if (!row.measured) {
    return TEXT.test(row.mimeType ?? '')
      ? { row, bytes: body * TYPICAL_SAVING, measured: false, note: row.mimeType ?? '' }
      : [];
  }
  const { bytes, compressed, image, font } = row.measured;
  const webpBytes = image?.resized?.webpBytes ?? image?.webpBytes ?? Number.POSITIVE_INFINITY;
  // An image that does better as WebP, or a font as WOFF2, is to be encoded again, after which compression gains nothing.
  if (!compressed || (webpBytes < compressed.brotliBytes && row.purpose !== 'favicon')) return [];
  if (font && font.bytes < compressed.brotliBytes) return [];
  const saved = body * (1 - compressed.brotliBytes / bytes);
  const note = `${formatBytes(compressed.brotliBytes)} with Brotli, ${formatBytes(compressed.gzipBytes)} with gzip`;
  return isWorthwhile(saved, body) ? { row, bytes: saved, measured: true, note } : [];
}

export const uncompressed: FindingRule = {
  title: 'Text sent uncompressed',
  fix: 'Turn on Brotli or gzip for these types on the server or CDN.',
  method: {
    measured: `Each body was compressed with gzip at level ${GZIP_LEVEL} and with Brotli at quality ${BROTLI_QUALITY}. The saving is Brotli’s.`,
    estimated: `Without its body, a text file is taken to shrink by ${TYPICAL_SAVING * 100}%.`,
  },
  productionOnly: true,
  find: (rows) =>
    rows.filter((row) => isDownload(row) && isPlain(row) && bodyBytes(row) >= MIN_BYTES).flatMap(savingOn),
};
