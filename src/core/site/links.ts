// What a link is to a crawl: which page it leads to, and whether following it is safe and of any use.
import { loosePath } from './site';

export interface Link {
  url: string;
  text: string;
  download: boolean;
  nofollow: boolean;
  /** A script sends it by a method other than GET. */
  writes: boolean;
}

const TRACKING =
  /^(utm_\w+|(mtm|pk|hsa|mc)_\w+|_ga|_gl|_hs(enc|mi)|(g|d|fb|ms|tw|tt|y)cl(k)?id|[gw]braid|gad_source|srsltid|igshid|mkt_tok|ref_src)$/i;
const FILE =
  /\.(pdf|zip|[gx]z|tgz|bz2|7z|rar|tar|dmg|exe|msi|pkg|deb|rpm|apk|iso|docx?|xlsx?|pptx?|od[tsp]|epub|csv|tsv|ics|vcf|txt|xml|rss|atom|json|wasm|png|jpe?g|gif|webp|avif|svg|ico|mp[34]|m4[av]|webm|mov|og[gv]|wav|woff2?|[ot]tf)$/i;
const SIGNS_OUT =
  /(^|[^a-z])((log|sign)[-_ ]?(out|off)|end[-_ ]?session|abmelden|ausloggen|d[eé]connexion|cerrar[-_ ]sesi[oó]n|uitloggen)([^a-z]|$)/i;
const VERBS = 'delete|del|remove|destroy|erase|trash|unsubscribe|deactivate|revoke|cancel|add[-_ ]to[-_ ](cart|basket)';
/** A verb with at most one more word, as in `delete-account`, but not an article on how to remove stains. */
const DELETES = new RegExp(`^((${VERBS})( \\S+)?|\\S+ (${VERBS}))$`);
const SAYS_DELETE = new RegExp(`^[^a-z]*(${VERBS}|löschen|supprimer|eliminar)([^a-z]|$)`, 'i');

const isRoute = (hash: string): boolean => /^#(!?\/|!)./.test(hash);

const withoutTracking = (query: string): string =>
  query
    .replace(/^\?/, '')
    .split('&')
    .filter((each) => each && !TRACKING.test(each.split('=')[0] ?? ''))
    .join('&')
    .replace(/^(?=.)/, '?');

/** The address of the page itself: without tracking parameters, and without a fragment unless that is a route. */
export function pageAddress(address: string): URL {
  const url = new URL(address);
  const [, route = '', query = ''] = /^(#[^?#]*)(\?[^#]*)?/.exec(url.hash) ?? [];
  url.search = withoutTracking(url.search);
  url.hash = isRoute(route) ? route + withoutTracking(query) : '';
  return url;
}

/** The same for all addresses of one page. */
export function pageKey(address: string): string {
  const url = pageAddress(address);
  url.searchParams.sort();
  return url.origin + loosePath(url.href);
}

/** The same for the pages of one filter or calendar, which differ only in their query or in a date at their end. */
export const familyOf = ({ origin, pathname, hash }: URL): string =>
  (origin + pathname + hash.replace(/\?.*/, '')).replace(
    /(?<=[/_-])(19|2\d)\d\d([/_-]w?\d{1,2}){0,2}\/?(\.html?)?$/i,
    '',
  );

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    // A broken escape is read as it is written.
    return text;
  }
}

/** Whether a visit to the link's address may sign the user out or change their data. */
export function isUnsafe({ url, text, writes }: Link): boolean {
  const { pathname, search, hash } = pageAddress(url);
  const address = decoded(pathname + search + hash).replace(/([a-z])([A-Z])/g, '$1-$2');
  const parts = address.split(/[/?&=#]/).map((part) =>
    part
      .replace(/\.\w+$/, '')
      .replace(/[-_]+/g, ' ')
      .toLowerCase(),
  );
  return (
    writes || SIGNS_OUT.test(`${address} ${text}`) || SAYS_DELETE.test(text) || parts.some((part) => DELETES.test(part))
  );
}

export const isFile = ({ url, download }: Link): boolean => download || FILE.test(new URL(url).pathname);
