import type { RequestRow } from '../report/report';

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

/**
 * Whether a service worker from before the visit answered. One that the visit installs may answer for later documents
 * of its origin, but cannot for the first.
 */
export function usedInstalledWorker(rows: readonly RequestRow[]): boolean {
  const origins = new Set<string>();
  for (const { type, url, cache, folded } of rows) {
    if (type !== 'document' || folded) continue;
    const { origin } = new URL(url);
    if (cache === 'service-worker' && !origins.has(origin)) return true;
    origins.add(origin);
  }
  return false;
}
