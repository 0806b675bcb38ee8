import { formatDuration } from '../../units';
import type { RequestRow, ResourceType } from '../report';
import { bodyBytes, type Check, isDownload } from './define';

const STATIC_TYPES: ResourceType[] = ['script', 'stylesheet', 'image', 'font', 'media'];
const LONG_ENOUGH_SECONDS = 7 * 86_400;
/** Tracking pixels are meant to be fetched every time. */
const MIN_BYTES = 1000;
const TYPICAL_HEADER_BYTES = 300;

/** What is wrong with a response's lifetime, or `null` if nothing is. */
function faultOf({ headers }: RequestRow, receivedAt: number): string | null {
  const control = headers['cache-control']?.toLowerCase() ?? '';
  const forbidden = /no-store|no-cache(?!=)/.exec(control)?.[0];
  if (forbidden) return `Cache-Control: ${forbidden}`;
  const maxAge = /(?:^|[\s,])max-age\s*=\s*"?(\d+)/.exec(control)?.[1];
  if (maxAge === undefined && headers.expires === undefined) return 'No lifetime is set';
  const seconds = maxAge ? Number(maxAge) : (Date.parse(headers.expires ?? '') - receivedAt) / 1000;
  // Expires is in whole seconds, and was set a moment before the response arrived.
  if (seconds >= LONG_ENOUGH_SECONDS - 60) return null;
  return seconds > 0 ? `Cached for ${formatDuration(seconds * 1000)}` : 'Expires at once';
}

const canRevalidate = ({ headers }: RequestRow): boolean =>
  ('etag' in headers || 'last-modified' in headers) && !/no-store/i.test(headers['cache-control'] ?? '');

export const caching: Check = {
  title: 'Static files with no or short caching',
  fix: 'Put a content hash in each file’s name, and serve it with Cache-Control: max-age=31536000, immutable.',
  repeatVisits: true,
  find: (rows, { startedAt }) =>
    rows.flatMap((row) => {
      const candidate = isDownload(row) && row.method === 'GET' && STATIC_TYPES.includes(row.type);
      // A row without a single header is one whose headers were not seen.
      const seen = Object.keys(row.headers).length > 0;
      const fault = candidate && seen && bodyBytes(row) >= MIN_BYTES && faultOf(row, startedAt + row.startMs);
      if (!fault) return [];
      if (!canRevalidate(row)) return { row, bytes: row.minimumBytes, measured: false, note: fault };
      const bytes = row.headerBytes ?? TYPICAL_HEADER_BYTES;
      return { row, bytes, measured: false, note: `${fault}; a repeat visit costs a 304` };
    }),
};
