// Finds, for each request of one report, the request for the same file in another.
import { withoutHashes } from '../report/content-hash';
import { groupRows } from '../report/groups';
import type { ContentPart } from '../report/inspection';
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
  /** The path without its hashes. */
  name: string;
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
    return { rows, first, origin: origin === own ? '' : origin, path, name: withoutHashes(path) };
  });
}

const isCode = ({ type }: RequestRow): boolean => type === 'script' || type === 'stylesheet';
/** The endings of a picture or a font. A lighter copy has its width before them, and then its hash. */
const FORMAT = /(?:[-.]\d+w(?:\.(?:#|[\da-f]{8}))?)?(?:\.(?:a?png|jpe?g|gif|webp|avif|bmp|svg|[ot]tf|woff2?))+(?=\?)/i;
/** A bundler's number for a chunk, and the eight characters that end a name, even where they spell a word. */
const CHUNK_ID = /(?<=\/)\d+(?=[-.]#)|(?<=[-.])(?:[\w-]{8}|[\w-]{0,2}#)(?=\.\w+\?)/g;

const heaviestIn = (parts: ContentPart[] = []): string =>
  parts
    .filter(({ kind }) => kind !== 'unmapped')
    .slice(0, 1)
    .map(({ name, kind, children }) => (kind === 'package' ? name : `${name}/${heaviestIn(children)}`))
    .join();

type Sign = (resource: Resource) => string | null | undefined | false;

const byContent: Sign = ({ first }) => first.measured?.hash;
const byPackage: Sign = ({ first }) => heaviestIn(first.contents);
const byAsker: Sign = ({ first }) => first.initiator?.url && withoutHashes(originAndPath(first.initiator.url)[1]);
const byName: Sign = ({ origin, name }) => origin + name;
const byKind: Sign = ({ origin, first }) => `${origin} ${first.type}`;

/** Ways to tell that two resources are one, the surest first. Each gets only what the ones before it left unmatched. */
const SIGNS: Sign[][] = [
  [({ origin, path }) => `${origin} ${path}`],
  // Chunks that are named by their hash alone all share a name.
  [byName, byContent],
  [byName, ({ first }) => first.decodedBytes?.toString()],
  [byName, byPackage],
  [byName, byAsker],
  [byName],
  // On another port or subdomain.
  [({ first, name }) => `${first.thirdParty ? first.site : ''} ${first.type} ${name}`],
  // On another site altogether, where /tag.js may be somebody else's: it takes the same size, or a hashed name.
  [({ first, path }) => Boolean(first.decodedBytes) && `${first.decodedBytes} ${first.type} ${path}`],
  [({ first, name }) => /#.*\.[a-z\d]+\?/.test(name) && `${first.type} ${name}`],
  // Under another name.
  [byKind, ({ name }) => FORMAT.test(name) && name.replace(FORMAT, '')],
  [byKind, byContent],
  [byKind, byPackage],
  [byKind, ({ first, name }) => isCode(first) && /\/assets\/|[#A-Z\d][^/]*$/.test(name) && name.replace(CHUNK_ID, '#')],
  // A hash of an unknown form: one file asked for both, from one folder, by names of one length that are not words.
  [byKind, byAsker, ({ first, path }) => isCode(first) && shapeOf(path)],
];

function shapeOf(path: string): string | false {
  const [, folder, name = ''] = /^([^?]*\/)([^/?]*)/.exec(path) ?? [];
  return /[a-z]\d+[a-z].*\d|\d[a-z]+\d/i.test(name) && !/[a-z]{6}/.test(name) && `${folder} ${name.length}`;
}

/** Beyond this many comparisons, files that share a sign pair up in order of size. */
const MAX_COMPARISONS = 40_000;

/** Pairs files that share a sign. Both lists have the heaviest first. One that came or went must not shift the rest. */
function bySize(earlier: Resource[], later: Resource[]): [Resource, Resource][] {
  if (earlier.length === later.length || earlier.length * later.length > MAX_COMPARISONS)
    return earlier.slice(0, later.length).map((resource, i) => [resource, later[i] as Resource]);
  const gapOf = ([a, b]: [Resource, Resource]): number =>
    Math.abs(Math.log((a.first.minimumBytes + 1) / (b.first.minimumBytes + 1)));
  const taken = new Set<Resource>();
  return earlier
    .flatMap((a) => later.map((b): [Resource, Resource] => [a, b]))
    .sort((a, b) => gapOf(a) - gapOf(b))
    .filter(([a, b]) => !taken.has(a) && !taken.has(b) && taken.add(a).add(b));
}

export function matchRequests(before: Report, after: Report): RequestPair[] {
  const heaviestFirst = (report: Report): Set<Resource> =>
    new Set(resourcesOf(report).sort((a, b) => b.first.minimumBytes - a.first.minimumBytes));
  const [earlier, later] = [heaviestFirst(before), heaviestFirst(after)];
  const pairs: RequestPair[] = [];
  for (const signs of SIGNS) {
    const keyOf = (resource: Resource): string => {
      const parts = signs.map((signOf) => signOf(resource));
      return parts.every(Boolean) ? `${kindOf(resource.first)} ${parts.join(' ')}` : '';
    };
    const waiting = groupRows(earlier, keyOf);
    for (const [key, group] of groupRows(later, keyOf)) {
      for (const [match, resource] of key ? bySize(waiting.get(key) ?? [], group) : []) {
        pairs.push({ before: match.rows, after: resource.rows });
        earlier.delete(match);
        later.delete(resource);
      }
    }
  }
  for (const { rows } of earlier) pairs.push({ before: rows, after: [] });
  for (const { rows } of later) pairs.push({ before: [], after: rows });
  return pairs;
}
