// Finds, for each request of one report, the request for the same file in another.
import { withoutHashes } from '../report/content-hash';
import { groupRows } from '../report/groups';
import type { Report, RequestRow } from '../report/report';

/** Every request for one URL in each report. A file that came or went has none on one side. */
export interface RequestPair {
  before: RequestRow[];
  after: RequestRow[];
}

interface Resource {
  rows: RequestRow[];
  first: RequestRow;
  /** Empty for the page's own origin, so that staging can be compared with production. */
  origin: string;
  /** With the query. */
  path: string;
}

/** Splits a URL, leaving out its fragment. */
export function originAndPath(url: string): [origin: string, path: string] {
  const [, origin = '', path = ''] = /^([a-z]+:\/\/[^/?#]*)?([^#]*)/.exec(url) ?? [];
  return [origin, path];
}

const kindOf = ({ method, folded, type, cache }: RequestRow): string => (folded ? `folded ${type} ${cache}` : method);

function resourcesOf({ url, requests }: Report): Resource[] {
  const [own] = originAndPath(url);
  return [...groupRows(requests, (row) => `${kindOf(row)} ${row.url.split('#')[0]}`).values()].map((rows) => {
    const first = rows[0] as RequestRow;
    const [origin, path] = originAndPath(first.url);
    return { rows, first, origin: origin === own ? '' : origin, path };
  });
}

/** Ways to tell that two resources are one, the surest first. Each gets only what the ones before it left unmatched. */
const SIGNS: ((resource: Resource) => string | null)[] = [
  ({ origin, path }) => origin + path,
  ({ origin, path }) => origin + withoutHashes(path),
  // On another port or subdomain.
  ({ first, path }) => `${first.thirdParty ? first.site : ''} ${first.type} ${withoutHashes(path)}`,
  // On another site altogether, where /tag.js may be somebody else's: it takes the same size, or a hashed name.
  ({ first, path }) => (first.decodedBytes ? `${first.decodedBytes} ${first.type} ${path}` : null),
  ({ first, path }) => (/#.*\.[a-z\d]+\?/.test(withoutHashes(path)) ? `${first.type} ${withoutHashes(path)}` : null),
];

export function matchRequests(before: Report, after: Report): RequestPair[] {
  // Where several share a sign, as numbered chunks do, they pair up in order of size.
  const heaviestFirst = (report: Report): Set<Resource> =>
    new Set(resourcesOf(report).sort((a, b) => b.first.minimumBytes - a.first.minimumBytes));
  const [earlier, later] = [heaviestFirst(before), heaviestFirst(after)];
  const pairs: RequestPair[] = [];
  for (const signOf of SIGNS) {
    const keyOf = (resource: Resource): string | null => {
      const sign = signOf(resource);
      return sign === null ? null : `${kindOf(resource.first)} ${sign}`;
    };
    const waiting = new Map<string | null, Resource[]>();
    for (const resource of [...earlier].reverse()) {
      const key = keyOf(resource);
      if (key !== null && !waiting.get(key)?.push(resource)) waiting.set(key, [resource]);
    }
    for (const resource of later) {
      const match = waiting.get(keyOf(resource))?.pop();
      if (!match) continue;
      pairs.push({ before: match.rows, after: resource.rows });
      earlier.delete(match);
      later.delete(resource);
    }
  }
  for (const { rows } of earlier) pairs.push({ before: rows, after: [] });
  for (const { rows } of later) pairs.push({ before: [], after: rows });
  return pairs;
}
