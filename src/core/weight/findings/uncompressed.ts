import type { RequestRow } from '../report';
import { bodyBytes, type Check, isDownload } from './define';

/** A body that fits in one packet gains nothing. */
const MIN_BYTES = 1400;
/** What gzip typically takes off markup, styles, scripts and JSON. */
const TYPICAL_SAVING = 0.7;
const TEXT = /^text\/(?!event-stream)|[/+](json|xml)$|(java|ecma)script|ndjson/;

/** Some HAR files drop Content-Encoding, and then only the sizes show that a body was compressed. */
const isPlain = (row: RequestRow): boolean => !row.encoding && bodyBytes(row) >= 0.9 * (row.decodedBytes ?? 0);

export const uncompressed: Check = {
  title: 'Text sent uncompressed',
  fix: 'Turn on Brotli or gzip for these types on the server or CDN.',
  find: (rows) =>
    rows
      .filter((row) => isDownload(row) && TEXT.test(row.mimeType ?? '') && isPlain(row) && bodyBytes(row) >= MIN_BYTES)
      .map((row) => ({ row, bytes: bodyBytes(row) * TYPICAL_SAVING, measured: false, note: row.mimeType ?? '' })),
};
