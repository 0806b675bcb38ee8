import type { RequestRow } from '../report';

/** Whether a visit that should have begun with empty caches got a file from one without downloading it first. */
export function usedWarmCache(rows: readonly RequestRow[]): boolean {
  // A folded row may hide the download.
  if (rows.some(({ folded }) => folded)) return false;
  const downloaded = new Set(rows.filter(({ cache }) => cache === 'network').map(({ url }) => url));
  return rows.some(
    ({ cache, url, redirectUrl }) =>
      (cache === 'hit' || cache === 'revalidated') && !redirectUrl && !downloaded.has(url),
  );
}
