// How long a response stays fresh as Chrome works it out, which is RFC 9111 with Pragma honoured in responses.

type Headers = Record<string, string>;

/** With no lifetime given, a file stays fresh for this share of the time since it was last modified. */
const HEURISTIC_SHARE = 0.1;

export const headerTokens = (value = ''): string[] =>
  value
    .toLowerCase()
    .trim()
    .split(/\s*,\s*/);

/** Seconds since the epoch, or `NaN`. `Date.parse` alone would read "86400" as a year, and a bare time as local. */
export function parseHttpDate(text = ''): number {
  if (/^\d{4}-\d\d-\d\dT/.test(text)) return Date.parse(text) / 1000;
  if (!/[a-z]{3}/i.test(text)) return Number.NaN;
  return Date.parse(/GMT|UTC|[ECMP][SD]T|\s[+-]\d{4}$/i.test(text) ? text : `${text} GMT`) / 1000;
}

/** The header that makes Chrome ask the server before every use of its copy, or `null` if none does. */
export function whyAlwaysAsked(headers: Headers): string | null {
  if (headerTokens(headers['cache-control']).includes('no-cache')) return 'Cache-Control: no-cache';
  if (headerTokens(headers.pragma).includes('no-cache')) return 'Pragma: no-cache';
  return headerTokens(headers.vary).includes('*') ? 'Vary: * matches no later request' : null;
}

/** The lifetime that the server gave, in seconds, or `null` if it gave none. */
export function statedLifetime(headers: Headers, date: number): number | null {
  const maxAge = /(?:^|,)\s*max-age=(\d+)\s*(?:,|$)/i.exec(headers['cache-control'] ?? '')?.[1];
  if (maxAge !== undefined) return Number(maxAge);
  // RFC 9111 has every Expires that is no date mean the past. Chrome does that for "0" alone, and ignores the others.
  const expires = headers.expires?.trim() === '0' ? date : parseHttpDate(headers.expires);
  return Number.isNaN(expires) ? null : expires - date;
}

/** The lifetime that Chrome assumes where the server gave none. */
export const guessedLifetime = (headers: Headers, date: number): number =>
  headerTokens(headers['cache-control']).includes('must-revalidate')
    ? 0
    : (date - parseHttpDate(headers['last-modified'])) * HEURISTIC_SHARE;

/** For how many seconds after `date` Chrome uses its copy without asking the server. */
export const lifetimeOf = (headers: Headers, date: number): number =>
  whyAlwaysAsked(headers) ? 0 : (statedLifetime(headers, date) ?? guessedLifetime(headers, date)) || 0;
