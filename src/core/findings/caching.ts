import { hasContentHash, hasVersion } from '../report/content-hash';
import { TYPICAL_HEADER_BYTES } from '../report/first-visit';
import { guessedLifetime, headerTokens, parseHttpDate, statedLifetime, whyAlwaysAsked } from '../report/freshness';
import type { RequestRow, ResourceType } from '../report/report';
import { bodyBytes, isDownload } from '../report/totals';
import { formatDuration } from '../units';
import { adviceByKind, type FindingRule, type Saving } from './define';

type Headers = RequestRow['headers'];

const STATIC_TYPES: ResourceType[] = ['script', 'stylesheet', 'image', 'font', 'media'];
const DAY_SECONDS = 86_400;
/** Seven days, less a minute: dates are in whole seconds, and are set a moment before the response arrives. */
const LONG_ENOUGH_SECONDS = 7 * DAY_SECONDS - 60;
/** Tracking pixels are meant to be fetched every time. */
const MIN_BYTES = 1000;
/** A Last-Modified this long before the Date identifies one version of a file. */
const STRONG_DATE_SECONDS = 60;

/** Chrome keeps part of a file only if it can tell later that the other parts are of the same version. */
const hasStrongValidator = (headers: Headers, date: number): boolean =>
  /^(?!w\/)./i.test(headers.etag ?? '') || date - parseHttpDate(headers['last-modified']) >= STRONG_DATE_SECONDS;

/** Why the cache does not keep a response at all, or `null` if it does. */
function whyNotStored({ headers, status }: RequestRow, date: number): string | null {
  if (headerTokens(headers['cache-control']).includes('no-store')) return 'Cache-Control: no-store';
  return status === 206 && !hasStrongValidator(headers, date) ? 'A range with no strong ETag or Last-Modified' : null;
}

const formatLifetime = (seconds: number): string =>
  seconds >= 2 * DAY_SECONDS ? `${Math.floor(seconds / DAY_SECONDS)} days` : formatDuration(seconds * 1000);

/** Why a stored response goes stale too soon, or `null` if it does not. */
function whyStale(headers: Headers, date: number, receivedAt: number): string | null {
  const alwaysAsked = whyAlwaysAsked(headers);
  if (alwaysAsked) return alwaysAsked;

  const age = Math.max(0, receivedAt - date, Number.parseInt(headers.age ?? '', 10) || 0);
  const stated = statedLifetime(headers, date);
  if (stated === null) {
    const guessed = guessedLifetime(headers, date) - age;
    if (guessed >= LONG_ENOUGH_SECONDS) return null;
    const cause = 'expires' in headers ? 'Expires is not a date' : 'No lifetime is set';
    return `${cause}${guessed >= 1 ? `, so Chrome keeps it for ${formatLifetime(guessed)}` : ''}`;
  }
  const left = stated - age;
  if (left >= LONG_ENOUGH_SECONDS) return null;
  if (stated <= 0) return 'Expires at once';
  if (left <= 0) return 'Already older than its lifetime when it arrived';
  return age < 60 ? `Cached for ${formatLifetime(stated)}` : `Only ${formatLifetime(left)} of its lifetime was left`;
}

/** Where Vary does not match, Chrome asks again by ETag only. */
const canRevalidate = (headers: Headers): boolean =>
  'etag' in headers || ('last-modified' in headers && !headerTokens(headers.vary).includes('*'));

/** A row without a single header is one whose headers were not seen. */
const hasHeaders = ({ headers }: RequestRow): boolean => Object.keys(headers).length > 0;

function isCandidate(row: RequestRow): boolean {
  // A player asks for ranges, and often hangs up before their end.
  const arrived = isDownload(row) || (row.status === 206 && row.cache === 'network');
  return (
    arrived && hasHeaders(row) && row.method === 'GET' && STATIC_TYPES.includes(row.type) && bodyBytes(row) >= MIN_BYTES
  );
}

function adviceOn({ row: { url, thirdParty } }: Saving): string {
  if (url.includes('/_next/image?'))
    return 'Raise images.minimumCacheTTL in next.config.js for what /_next/image serves.';
  if (thirdParty)
    return 'A third party sets the lifetime of its own files: ask it for a longer one, or serve them yourself.';
  if (hasContentHash(url))
    return 'Serve files whose addresses change with their content with Cache-Control: max-age=31536000, immutable.';
  if (hasVersion(url))
    return 'If the version in a file’s address changes with every edit, serve it with Cache-Control: max-age=31536000, immutable.';
  if (/\/[^/.?]*\?/.test(url)) return 'Give a longer max-age to files that the server makes on request.';
  return 'Put a content hash in each file’s name, and serve it with Cache-Control: max-age=31536000, immutable.';
}

/** Precaching tools add a parameter of their own to an address. */
const withoutQuery = ({ url }: RequestRow): string => url.replace(/[?#].*/s, '');

/** In live mode, a worker that belongs to no tab is known only by its origin. */
const isServiceWorkers = ({ context, contextUrl, cache }: RequestRow): boolean =>
  context === 'service-worker' ||
  cache === 'service-worker' ||
  (context === 'worker' && /^https?:\/\/[^/]+$/.test(contextUrl ?? ''));

/** What a service worker fetches or answers may stay in its own cache. Its script must never be cached for long. */
function outsideServiceWorkers(rows: readonly RequestRow[]): RequestRow[] {
  const handled = new Set(rows.filter(isServiceWorkers).map(withoutQuery));
  return rows.filter((row) => !handled.has(withoutQuery(row)));
}

export const caching: FindingRule = {
  title: 'Static files with no or short caching',
  fix: adviceByKind(adviceOn),
  method: {
    estimated:
      'A repeat visit is taken to come after the lifetime has run out, and to cost the whole file or a 304. Files that a service worker fetched or answered are left out, since it may keep them itself.',
  },
  productionOnly: true,
  repeatVisits: true,
  gap: ({ requests }) =>
    requests.some(({ type }) => STATIC_TYPES.includes(type)) && !requests.some(hasHeaders)
      ? 'This report holds no response headers.'
      : null,
  find: (rows, { startedAt }) =>
    outsideServiceWorkers(rows)
      .filter(isCandidate)
      .flatMap((row) => {
        const receivedAt = (startedAt + row.startMs + (row.waitMs ?? 0)) / 1000;
        const date = parseHttpDate(row.headers.date) || receivedAt;
        const notStored = whyNotStored(row, date);
        const note = notStored ?? whyStale(row.headers, date, receivedAt);
        if (!note) return [];
        if (notStored || !canRevalidate(row.headers)) return { row, bytes: row.minimumBytes, measured: false, note };
        const bytes = row.headerBytes ?? TYPICAL_HEADER_BYTES;
        return { row, bytes, measured: false, note: `${note}; a repeat visit costs a 304` };
      }),
};
