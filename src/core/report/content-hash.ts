/** Query parameters that only bust a cache. */
const VERSION_PARAMETER = /^(v|ver|version|rev|h|hash|cb|t|ts|_|dpl|build|[\da-f]{6,})$/i;
/** As in `/jquery@3.7.1/` or `jquery-3.7.1.min.js`. */
const RELEASE_NUMBER = /(?<=[-@/v])\d{1,3}\.\d{1,3}\.\d{1,3}(?=[-/]|\.[a-z])/g;
const CODE_FILE = /\.(m?js|css|wasm|map)$/;
/** Vite, Rollup and esbuild end a name with eight characters that may include `-` and `_`. */
const SHORT_HASH = /(?<=[-.])[\w-]{8}(?=(\.[a-z\d]+)+$)/;

/** Such as `SemiBold`, `Regular2` or `1024x768`. */
const isWord = (token: string): boolean =>
  /^\d+x\d+$/.test(token) ||
  (/^(?:[A-Z]?[a-z]{2,})(?:[-_]?[A-Z][a-z]{2,}|[-_][a-z]{2,})*[-_]?\d*$/.test(token) &&
    !/[^aeiouy\d_-]{4}/i.test(token));

function isHash(token: string, inCode: boolean): boolean {
  // In the name of a picture, a long number is more often a date or an id.
  if (/^\d+$/.test(token)) return inCode && token.length >= 8;
  if (/^[\da-f]+$/i.test(token)) return token.length >= (/\d/.test(token) ? 6 : 8);
  if (token.length < 8 || token.length > 64 || isWord(token)) return false;
  return /[A-Z]/.test(token) || /\d[a-z]+\d|^\d+[a-z]{3}|[a-z]\d+[a-z]/.test(token);
}

/** A URL with its hashes, release numbers and version parameters blanked, so that two builds of a file match. */
export function withoutHashes(url: string): string {
  const [, origin = '', path = '', query = ''] = /^([a-z]+:\/\/[^/]*)?([^?#]*)\??([^#]*)/.exec(url) ?? [];
  const inCode = CODE_FILE.test(path);
  const blank = (token: string): string => (isHash(token, inCode) ? '#' : token);
  const parameters = query.split('&').filter((each) => each && !VERSION_PARAMETER.test(each.split('=')[0] ?? ''));
  return `${origin}${path
    .replace(RELEASE_NUMBER, '#')
    .replace(SHORT_HASH, blank)
    .replace(/[a-z\d]+/gi, blank)}?${parameters.join('&')}`;
}

/** Whether a URL has a content hash or a version parameter in it. */
export function hasContentHash(url: string): boolean {
  const [address = ''] = url.split('#');
  return withoutHashes(address).replace(/\?$/, '') !== address.replace(/\?$/, '');
}
