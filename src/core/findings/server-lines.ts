/** The lines that turn on compression and caching, for each of a site's own servers that lacks them. */
import { hasContentHash, SHORT_HASH } from '../report/content-hash';
import { SERVED_FOLDER } from '../report/failed-requests';
import { headerTokens } from '../report/freshness';
import type { Report, RequestRow } from '../report/report';
import { findingsOf } from './findings';

export interface ServerSnippet {
  server: 'nginx' | 'Apache' | 'Caddy' | '_headers';
  /** To be pasted as it is. Its comments say where. */
  text: string;
}

export interface ServerLines {
  origin: string;
  lacks: ('compression' | 'caching')[];
  snippets: ServerSnippet[];
}

/** A list of types replaces the one that the server had, so it has the usual ones whether or not they were seen. */
const USUAL_TYPES = [
  'text/html',
  'text/css',
  'text/javascript',
  'text/plain',
  'text/xml',
  'application/javascript',
  'application/json',
  'application/xml',
  'application/wasm',
  'image/svg+xml',
  'font/ttf',
  'font/otf',
];
/** Compression would hold up a stream, and would be spent on every archive. */
const NEVER_COMPRESSED = /event-stream|ndjson|octet-stream/;
/** A page chooses its addresses and types. One with any other character could end a line, and is left out. */
const PLAIN_TYPE = /^[\w.+-]{1,40}\/[\w.+-]{1,40}$/;
const PLAIN_PATH = /^[\w./@~+-]{1,300}$/;
/** Frameworks put nothing but hashed files here. Any other folder may hold files that we did not see. */
const HASHED_FOLDER = /^.*?\/(_next\/static|_astro|_app\/immutable)\//;
/** The names that fixes give to new files, as a pattern that every server reads. */
const MADE = '[.]([0-9]+w|subset|whole)[.][0-9a-f]{8}[.](avif|webp|jpg|png|woff2)$';
const HEX_HASH = /(?<=[-._~/])[\da-f]{8,64}(?=[-._~][^/]*$)/;
/** The most rules that Cloudflare Pages reads from a `_headers` file. */
const MAX_RULES = 100;
const FOR_GOOD = 'max-age=31536000, immutable';

const escaped = (text: string): string => text.replace(/[.+]/g, '[$&]');

/** A regular expression for this file in this build and in later ones. */
function patternOf(path: string): string {
  const [folder] = HASHED_FOLDER.exec(path) ?? [];
  if (folder) return `^${escaped(folder)}`;
  if (new RegExp(MADE).test(path)) return MADE;
  const hex = HEX_HASH.exec(path);
  const hash = hex ?? SHORT_HASH.exec(path);
  if (!hash) return `^${escaped(path)}$`;
  const [before, after] = [path.slice(0, hash.index), path.slice(hash.index + hash[0].length)];
  return `^${escaped(before)}${hex ? '[0-9a-f]' : '[A-Za-z0-9_-]'}{${hash[0].length}}${escaped(after)}$`;
}

const indented = (lines: string[]): string[] => lines.map((line) => `  ${line}`);
const ifAny = (items: string[], ...lines: (string | string[])[]): string[] => (items.length > 0 ? lines.flat() : []);

/** A `location` block would take the files away from the site's own, and `add_header` would drop its other headers. */
const nginx = (types: string[], patterns: string[]): string[] => [
  ...ifAny(
    patterns,
    '# Above the server block:',
    'map $uri $hashed_expiry {',
    indented(['default off;', ...patterns.map((pattern) => `"~${pattern}" 1y;`)]),
    '}',
  ),
  '# Inside the server block, in place of any such lines:',
  ...ifAny(
    types,
    ['gzip on;', 'gzip_vary on;', 'gzip_proxied any;', 'gzip_comp_level 6;'],
    // nginx always compresses HTML, and warns if it is named.
    `gzip_types ${types.filter((type) => type !== 'text/html').join(' ')};`,
  ),
  ...ifAny(patterns, 'expires $hashed_expiry;'),
];

const inModule = (name: string, lines: string[]): string[] => [
  `<IfModule mod_${name}.c>`,
  ...indented(lines),
  '</IfModule>',
];

const apache = (types: string[], patterns: string[]): string[] => [
  '# In .htaccess or the virtual host. Each part needs the modules that it names:',
  ...ifAny(
    types,
    inModule('filter', [
      ...inModule('brotli', [`AddOutputFilterByType BROTLI_COMPRESS ${types.join(' ')}`]),
      ...inModule('deflate', [`AddOutputFilterByType DEFLATE ${types.join(' ')}`]),
    ]),
  ),
  ...ifAny(
    patterns,
    inModule(
      'headers',
      patterns.map((pattern) => `Header set Cache-Control "${FOR_GOOD}" "expr=%{REQUEST_URI} =~ m#${pattern}#"`),
    ),
  ),
];

function caddy(types: string[], patterns: string[]): string[] {
  const matched = ['match {', ...indented(types.map((type) => `header Content-Type ${type}*`)), '}'];
  return [
    '# Inside the site block:',
    ...ifAny(
      types,
      types.length > USUAL_TYPES.length ? ['encode zstd gzip {', ...indented(matched), '}'] : 'encode zstd gzip',
    ),
    // Without `file`, the page that answers for a missing file would be cached for good in its place.
    ...ifAny(patterns, '@hashed {', indented([`path_regexp ${patterns.join('|')}`, 'file']), '}'),
    ...ifAny(patterns, `header @hashed >Cache-Control "${FOR_GOOD}"`),
  ];
}

/** Its hosts compress by themselves, and it has no pattern that is as narrow as a hash. */
const headersFile = (paths: string[]): string[] =>
  ifAny(
    paths,
    '# In a file named _headers, for Netlify and Cloudflare Pages. Names with a hash change with each build:',
    [...new Set(paths.map((path) => HASHED_FOLDER.exec(path)?.[0].concat('*') ?? path))]
      .slice(0, MAX_RULES)
      .flatMap((path) => [path, `  Cache-Control: ${FOR_GOOD}`]),
  );

function linesFor(
  origin: string,
  uncompressed: RequestRow[],
  uncached: RequestRow[],
  made: readonly string[],
): ServerLines | [] {
  const seen = uncompressed.flatMap(({ mimeType }) =>
    mimeType && PLAIN_TYPE.test(mimeType) && !NEVER_COMPRESSED.test(mimeType) ? mimeType : [],
  );
  const types = seen.length > 0 ? [...new Set([...USUAL_TYPES, ...seen])] : [];
  const shared = uncached.filter(({ headers }) => !headerTokens(headers['cache-control']).includes('private'));
  // A server that caches nothing for long will not cache the new files either.
  const paths = [...shared.map(({ url }) => url).filter(hasContentHash), ...(shared.length > 0 ? made : [])]
    .flatMap((url) => (url.startsWith(`${origin}/`) ? new URL(url).pathname : []))
    .filter((path) => PLAIN_PATH.test(path));
  if (types.length + paths.length === 0) return [];
  const patterns = [...new Set(paths.map(patternOf))].slice(0, MAX_RULES);
  const snippets: [ServerSnippet['server'], string[]][] = [
    ['nginx', nginx(types, patterns)],
    ['Apache', apache(types, patterns)],
    ['Caddy', caddy(types, patterns)],
    ['_headers', headersFile(paths)],
  ];
  return {
    origin,
    lacks: [
      ...(types.length > 0 ? (['compression'] as const) : []),
      ...(paths.length > 0 ? (['caching'] as const) : []),
    ],
    snippets: snippets.flatMap(([server, lines]) =>
      lines.length > 0 ? { server, text: `${lines.join('\n')}\n` } : [],
    ),
  };
}

/**
 * Only files with a hash in their names are cached for good. `made` has the addresses of those that fixes added, which
 * all have one. A folder gets no lines, since the command's own server stood in for its host.
 */
export function serverLines(reports: readonly Report[], made: readonly string[] = []): ServerLines[] {
  const findings = reports
    .filter(({ notices }) => !notices.some(({ code }) => code === SERVED_FOLDER))
    .flatMap((report) => findingsOf(report).ranked);
  const rowsIn = (id: string): RequestRow[] =>
    findings
      .flatMap((finding) => (finding.id === id ? finding.savings : []))
      .flatMap(({ row }) => (row.thirdParty || !URL.canParse(row.url) ? [] : row))
      .sort((a, b) => b.minimumBytes - a.minimumBytes);
  const [uncompressed, uncached] = [rowsIn('uncompressed'), rowsIn('caching')];
  const originOf = ({ url }: RequestRow): string => new URL(url).origin;
  return [...new Set([...uncompressed, ...uncached].map(originOf))].flatMap((origin) => {
    const isOwn = (row: RequestRow): boolean => originOf(row) === origin;
    return linesFor(origin, uncompressed.filter(isOwn), uncached.filter(isOwn), made);
  });
}
