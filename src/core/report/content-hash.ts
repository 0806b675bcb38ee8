// Build tools put a hash into a file's name. Pairing two builds may guess at it, and advice on caching may not.

/** Query parameters that only bust a cache. */
const VERSION_PARAMETER = /^(v|ver|version|rev|h|hash|cb|t|ts|_|dpl|build|[\da-f-]{6,})$/i;
/** As in `/jquery@3.7.1/` or `jquery-3.7.1.min.js`. */
const RELEASE_NUMBER = /(?<=[-@/v])\d{1,3}\.\d{1,3}\.\d{1,3}(?=[-/]|\.[a-z])/g;
const CODE_FILE = /\.(m?js|css|wasm|map)$/;
/** Vite, Rollup and esbuild end a name with eight characters that may include `-` and `_`. */
export const SHORT_HASH = /(?<=[-.])[\w-]{8}(?=(\.[a-z\d]+)+$)/;

/** Where a framework puts a hash, whatever its characters. One in a few hundred looks like a word. */
const PLACES = [
  // Turbopack's chunks and media, and Next's folder for one build.
  /(?<=\/_next\/static\/(?:immutable\/)?(?:chunks|media)\/(?:turbopack-|[^/]+\.)?)[\da-z_~.-]{13}(?=\.[a-z\d]+$)/,
  /(?<=\/_next\/static\/)[\w-]{20,21}(?=\/_\w+\.js(?:on)?$)|(?<=\/_next\/data\/)[\w-]{20,21}(?=\/)/,
  // Astro adds a second hash for each size of an image.
  /(?<=\/_astro\/[^/]+\.)[\w-]{8}_[\w-]{1,8}(?=\.[a-z\d]+$)/,
  // Nuxt, SvelteKit and Astro.
  /(?<=\/(?:_nuxt|_astro|immutable\/\w+)\/(?:[^/]+\.)?)[\w-]{8}(?=\.[a-z\d]+$)/,
  /(?<=\/_nuxt\/builds\/meta\/)[\da-f-]{36}/,
];

/** Such as `SemiBold`, `Regular2`, `html2canvas`, `DSC01234` or `1024x768`. */
const isWord = (token: string): boolean =>
  /^\d+x\d+$|^[A-Z]{2,5}[-_]?\d{3,}$|^[A-Z]?[a-z]{3,}\d[a-z]{3,}$/.test(token) ||
  (/^(?:[A-Z]?[a-z]{2,})(?:[-_]?[A-Z][a-z]{2,}|[-_][a-z]{2,})*[-_]?\d*$/.test(token) &&
    !/[^aeiouy\d_-]{5}/i.test(token));

function looksLikeHash(token: string, inCode: boolean): boolean {
  // In the name of a picture, a long number is more often a date or an id.
  if (/^\d+$/.test(token)) return inCode && token.length >= 8;
  if (/^[\da-f]+$/i.test(token)) return token.length >= (/\d/.test(token) ? 6 : 8);
  if (token.length < 8 || token.length > 64 || isWord(token)) return false;
  return /[A-Z]/.test(token) || /\d[a-z]+\d|^\d+[a-z]{3}|[a-z]\d+[a-z]/.test(token);
}

function partsOf(url: string): [origin: string, path: string, parameters: string[]] {
  const [, origin = '', path = '', query = ''] = /^([a-z]+:\/\/[^/]*)?([^?#]*)\??([^#]*)/.exec(url) ?? [];
  return [origin, path, query.split('&').filter(Boolean)];
}

const isVersion = (parameter: string): boolean => VERSION_PARAMETER.test(parameter.split('=')[0] ?? '');
/** No framework makes a path so long, and looking back through one takes time. */
const placeIn = (path: string): RegExp | undefined =>
  path.length > 500 ? undefined : PLACES.find((place) => place.test(path));

/** A URL with its likely hashes, release numbers and version parameters blanked, so that two builds of a file match. */
export function withoutHashes(url: string): string {
  const [origin, path, parameters] = partsOf(url);
  const inCode = CODE_FILE.test(path);
  const blank = (token: string): string => (looksLikeHash(token, inCode) ? '#' : token);
  const place = placeIn(path);
  return `${origin}${(place ? path.replace(place, '#') : path)
    .replace(RELEASE_NUMBER, '#')
    .replace(SHORT_HASH, blank)
    .replace(/[a-z\d]+/gi, blank)}?${parameters.filter((each) => !isVersion(each)).join('&')}`;
}

/** Runs of capitals, small letters and digits. A name has few, and a hash has many. */
const runsIn = (token: string): number => token.match(/[A-Z][a-z]{2,}|[A-Z]+|[a-z]+|\d+/g)?.length ?? 0;

const isHexHash = (token: string): boolean => /^[\da-f]{8,64}$/.test(token) && runsIn(token) >= 3;

/** Whether a file's address surely changes with its content, so that it can be cached for good. */
export function hasContentHash(url: string): boolean {
  const [, path] = partsOf(url);
  if (path.includes('/_next/static/') || placeIn(path)) return true;
  const name = path.slice(path.lastIndexOf('/') + 1);
  // Outside a build, such a name is as often the id of a user or a product, whose picture can change.
  if (!CODE_FILE.test(name) && !/\/(assets|static|build|dist)\//.test(path)) return false;
  if (/[\da-f]{8}(-[\da-f]{4}){3}/.test(name)) return false;
  const short = SHORT_HASH.exec(name)?.[0] ?? '';
  const isShortHash = runsIn(short) >= 4 && /[A-Z].*[A-Z]/.test(short) && !/[-_].*[-_]|[a-z]{4}|\d{4}/.test(short);
  return isShortHash || name.split(/[-._~]/).some(isHexHash);
}

/** Whether an address has a release number or a version parameter, which may or may not change with every edit. */
export function hasVersion(url: string): boolean {
  const [, path, parameters] = partsOf(url);
  return parameters.some(isVersion) || path.search(RELEASE_NUMBER) >= 0;
}
