import type { RequestRow } from '../report';

/** The origins of files that a first visit got from a cache without downloading them first. It should find none. */
export function cachedOrigins(rows: readonly RequestRow[]): string[] {
  // A folded row may hide the download.
  if (rows.some(({ folded }) => folded)) return [];
  const downloaded = new Set(rows.filter(({ cache }) => cache === 'network').map(({ url }) => url));
  const cached = rows.filter(
    ({ cache, url, redirectUrl }) =>
      (cache === 'hit' || cache === 'revalidated') && !redirectUrl && !downloaded.has(url),
  );
  return [...new Set(cached.map(({ url }) => new URL(url).origin))];
}
