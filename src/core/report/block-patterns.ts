/** What to give the `block` option in order to load a report's page without one of its requests, or without an owner. */
import type { Report, RequestRow } from './report';

const isOnTheWeb = (url: string): boolean => /^https?:/i.test(url) && URL.canParse(url);

/** The page's own document cannot be left out, and Chrome gives no way to refuse a WebSocket. */
export const canBlock = (report: Report, row: RequestRow): boolean =>
  isOnTheWeb(report.url) &&
  isOnTheWeb(row.url) &&
  !row.folded &&
  !row.blocked &&
  row.type !== 'websocket' &&
  !(row.type === 'document' && row.context === 'page');

/** A query often changes from load to load, so it is left out, unless it is what tells the request from others. */
export function requestPattern({ requests }: Report, row: RequestRow): string {
  const { origin, pathname, search } = new URL(row.url);
  const path = origin + pathname;
  const hasSiblings = requests.some(({ url }) => url !== row.url && (url === path || url.startsWith(`${path}?`)));
  return hasSiblings ? path + search : path;
}

/** Each host from which the row's owner sent something. */
export function ownerPatterns({ requests }: Report, { owner }: RequestRow): string[] {
  const owned = requests.filter((row) => row.owner === owner && row.thirdParty && isOnTheWeb(row.url));
  return [...new Set(owned.map(({ url }) => new URL(url).hostname))];
}
