// Joins what an action saw in the page with what the tab's report knows of the network.

import type { Report, RequestRow } from '../report/report';
import { formatBound, formatCount } from '../units';
import { type ActionTable, column } from './table';

const MAX_REDIRECTS = 20;
const NO_REPORT = 'Sizes are unknown, because nothing was recorded for this tab. Reload it while recording is on.';

const withoutFragment = (url: string): string => url.split('#', 1)[0] as string;
const withNote = (table: ActionTable, note: string): ActionTable => ({
  ...table,
  note: [table.note, note].filter(Boolean).join(' '),
});

/** Looks up the heaviest download of an address, at the end of its redirects. */
function downloadsOf(report: Report): (url: string) => RequestRow | undefined {
  const downloads = new Map<string, RequestRow>();
  for (const request of report.requests) {
    const url = withoutFragment(request.url);
    if (request.minimumBytes > (downloads.get(url)?.minimumBytes ?? -1)) downloads.set(url, request);
  }
  return (url) => {
    let request = downloads.get(withoutFragment(url));
    for (let hop = 0; request?.redirectUrl && hop < MAX_REDIRECTS; hop++) {
      request = downloads.get(withoutFragment(request.redirectUrl));
    }
    return request;
  };
}

export const oversizedSummary = (count: number): string =>
  count ? `${formatCount(count, 'image')} larger than shown` : 'No image is larger than shown';

/** A page is not told the type of an image from another origin, so it may list an SVG as oversized. */
export function withoutVectors(table: ActionTable, report: Report | null): ActionTable {
  if (!report) return table;
  const downloadOf = downloadsOf(report);
  const rows = table.rows.filter(({ url }) => downloadOf(String(url))?.mimeType !== 'image/svg+xml');
  return { ...table, rows, summary: oversizedSummary(rows.length) };
}

/** Fills in each row's `bytes` from the download of its `url`, and puts the heaviest first. */
export function withRowBytes(table: ActionTable, report: Report | null): ActionTable {
  if (!report) return table.rows.length ? withNote(table, NO_REPORT) : table;
  const downloadOf = downloadsOf(report);
  const bytesOf = (url: string): number | null => downloadOf(url)?.transferBytes ?? null;
  const rows = table.rows
    .map((row) => ({
      ...row,
      bytes: typeof row.url !== 'string' ? null : /^(data|blob):/.test(row.url) ? 0 : bytesOf(row.url),
    }))
    .sort((a, b) => (b.bytes ?? -1) - (a.bytes ?? -1));
  const joined = { ...table, rows };
  return rows.some(({ bytes }) => bytes === 0)
    ? withNote(joined, '0 B means that it came from a cache or from the page itself.')
    : joined;
}

export function addedRequests(before: Report, after: Report): RequestRow[] {
  const known = new Set(before.requests.map(({ id }) => id));
  return after.requests.filter(({ id }) => !known.has(id));
}

/** Lists the requests that began between two reports. `addedBytes` is a lower bound where `lowerBound` says so. */
export function withAddedBytes(
  table: ActionTable,
  before: Report | null,
  after: Report | null,
): ActionTable & { addedBytes?: number | null; lowerBound?: boolean } {
  if (!before || !after || before.id !== after.id) return { ...withNote(table, NO_REPORT), addedBytes: null };
  const added = addedRequests(before, after).sort((a, b) => b.minimumBytes - a.minimumBytes);
  const addedBytes = added.reduce((sum, { minimumBytes }) => sum + minimumBytes, 0);
  const lowerBound =
    after.partial || added.some(({ transferBytes, state }) => transferBytes === null || state === 'open');
  return {
    ...table,
    summary: `Scrolling added ${formatBound(addedBytes, lowerBound)} in ${formatCount(added.length, 'request')}`,
    addedBytes,
    lowerBound,
    columns: [column('url', 'Request', 'url'), column('type', 'Type'), column('bytes', 'Size', 'bytes')],
    rows: added.map(({ url, type, transferBytes }) => ({ url, type, bytes: transferBytes })),
  };
}
