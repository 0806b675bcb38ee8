import { parse } from 'content-disposition';

export interface Header {
  name: string;
  value?: string | undefined;
}

/** An allow-list, so that cookies and credentials cannot be stored under any name. */
const KEPT = new Set([
  'accept-ranges',
  'age',
  'cache-control',
  'content-disposition',
  'content-encoding',
  'content-length',
  'content-range',
  'content-type',
  'date',
  'etag',
  'expires',
  'last-modified',
  'pragma',
  'transfer-encoding',
  'vary',
]);
const MAX_VALUE_LENGTH = 1024;

/** The response headers that a report may hold. */
export function keptHeaders(headers: Iterable<Header>): Record<string, string> {
  const kept: Record<string, string> = {};
  for (const { name, value = '' } of headers) {
    const key = name.toLowerCase();
    if (!KEPT.has(key)) continue;
    kept[key] = (key in kept && kept[key] !== value ? `${kept[key]}, ${value}` : value).slice(0, MAX_VALUE_LENGTH);
  }
  return kept;
}

export const mimeTypeOf = (contentType: string | undefined): string | null =>
  contentType?.split(/[;,]/)[0]?.trim().toLowerCase() || null;

export function encodingOf(contentEncoding: string | undefined): string | null {
  const encoding = contentEncoding?.trim().toLowerCase();
  return encoding && encoding !== 'identity' ? encoding : null;
}

/** The name that Content-Disposition suggests. It is the server's text: make it safe before writing a file. */
export function fileNameOf(contentDisposition: string | undefined): string | null {
  if (!contentDisposition) return null;
  // A `filename*` with a broken escape gives way to the plain name.
  const extended = !/filename\*\s*=[^;]*%(?![\da-f]{2})/i.test(contentDisposition);
  return parse(contentDisposition, { extended }).parameters.filename || null;
}

export function declaredLength(exchange: { headers: Record<string, string> }): number | null {
  const text = exchange.headers['content-length']?.trim() ?? '';
  return /^\d{1,15}$/.test(text) && !isChunked(exchange) ? Number(text) : null;
}

export const isChunked = ({ headers }: { headers: Record<string, string> }): boolean =>
  /chunked/i.test(headers['transfer-encoding'] ?? '');
