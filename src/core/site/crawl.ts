// Decides which links become pages. It is given the pages in the order of the list, so its answers are in one order too.
import { formatCount, formatWhole } from '../units';
import { familyOf, isFile, isUnsafe, type Link, pageAddress, pageKey } from './links';

/** They hold unless the user gives a limit of their own. */
export const CRAWL_LIMITS = { pages: 500, depth: 20, variants: 20 };
const MAX_NAMED = 3;

const REASONS = {
  limit: 'beyond the limit',
  depth: `more than ${CRAWL_LIMITS.depth} links from the start`,
  variants: `of a filter or calendar, after ${CRAWL_LIMITS.variants} like them`,
  unsafe: 'that may sign out or delete',
  nofollow: 'marked nofollow',
  download: 'to download',
  excluded: 'by --exclude',
};
type Reason = keyof typeof REASONS;
const LIMITING: Reason[] = ['limit', 'depth', 'variants'];

export interface CrawlRules {
  /** The most pages in all, in place of `CRAWL_LIMITS`. */
  limit?: number | undefined;
  isExcluded(url: string): boolean;
}

const siteOf = ({ host }: URL): string => host.replace(/^www\./, '');

export class Crawl {
  /** By each page's key: how many links lead from the start to it. */
  readonly #depths = new Map<string, number>();
  readonly #leftOut = new Map<string, { url: string; reason: Reason }>();
  readonly #variants = new Map<string, number>();
  #pages: number;

  constructor(
    starts: readonly string[],
    private readonly rules: CrawlRules,
  ) {
    for (const url of starts) this.#depths.set(pageKey(url), 0);
    this.#pages = starts.length;
  }

  /**
   * The new pages among the links of the page that was asked for as `asked` and ended at `reached`. They keep to its
   * site, and to `root` where the site lies under a path.
   */
  follow(asked: string, reached: string, links: readonly Link[], root = '/'): string[] {
    const [from, to] = [new URL(asked), new URL(reached)];
    // A redirect to another site, such as one for signing in, does not make that a part of this one.
    if (siteOf(from) !== siteOf(to)) return [];
    const depth = this.#depths.get(pageKey(asked)) ?? 0;
    if (!this.#depths.has(pageKey(reached))) this.#depths.set(pageKey(reached), depth);
    // What the user signed in with must not leave https.
    const home = from.protocol === 'https:' && to.protocol !== 'https:' ? from : to;
    const own = links.flatMap((link) => {
      const url = pageAddress(link.url);
      if (siteOf(url) !== siteOf(home) || !`${url.pathname}/`.startsWith(root)) return [];
      const { username, password } = from;
      Object.assign(url, { protocol: home.protocol, host: home.host, username, password });
      return { link, url, key: pageKey(url.href) };
    });
    // One link that says "Sign out" settles it for an icon beside it that says nothing.
    const unsafe = new Set(own.flatMap(({ link, key }) => (isUnsafe(link) ? key : [])));
    const found: string[] = [];
    for (const { link, url, key } of own) {
      if (this.#depths.has(key) || this.#leftOut.get(key)?.reason === 'unsafe') continue;
      const isVariant = familyOf(url) === familyOf(pageAddress(reached));
      const reason = unsafe.has(key) ? 'unsafe' : this.#refusal(link, url, depth + 1, isVariant);
      if (reason) {
        this.#leftOut.set(key, { url: url.href, reason });
        continue;
      }
      this.#leftOut.delete(key);
      this.#depths.set(key, depth + 1);
      if (isVariant) this.#variants.set(familyOf(url), (this.#variants.get(familyOf(url)) ?? 0) + 1);
      this.#pages++;
      found.push(url.href);
    }
    return found;
  }

  /** For a link that looked like a page, and was a file. */
  wasDownload(url: string): void {
    this.#leftOut.set(pageKey(url), { url, reason: 'download' });
    this.#pages--;
  }

  #refusal(link: Link, url: URL, depth: number, isVariant: boolean): Reason | undefined {
    const { limit, isExcluded } = this.rules;
    if (isExcluded(url.href)) return 'excluded';
    if (isFile(link)) return 'download';
    if (link.nofollow) return 'nofollow';
    if (this.#pages >= (limit ?? CRAWL_LIMITS.pages)) return 'limit';
    if (limit !== undefined) return undefined;
    if (isVariant && (this.#variants.get(familyOf(url)) ?? 0) >= CRAWL_LIMITS.variants) return 'variants';
    return depth > CRAWL_LIMITS.depth ? 'depth' : undefined;
  }

  /** The addresses that were found and not weighed. */
  get leftOut(): string[] {
    return [...this.#leftOut.values()].map(({ url }) => url);
  }

  /** Says what was left out and why, or gives `null` where nothing was. */
  describe(): string | null {
    const all = [...this.#leftOut.values()];
    const parts = (Object.keys(REASONS) as Reason[]).flatMap((reason) => {
      const urls = all.flatMap((each) => (each.reason === reason ? new URL(each.url) : []));
      // A query can hold a token, as that of a link for signing out does.
      const names = [
        ...new Set(urls.map(({ pathname, search, hash }) => pathname + (search && '?…') + hash.split('?')[0])),
      ];
      const limit = reason === 'limit' ? ` of ${formatCount(this.rules.limit ?? CRAWL_LIMITS.pages, 'page')}` : '';
      const examples = names.slice(0, MAX_NAMED).join(', ') + (names.length > MAX_NAMED ? ' and more' : '');
      return urls.length > 0 ? `${formatWhole(urls.length)} ${REASONS[reason]}${limit} (${examples})` : [];
    });
    const advice = all.some(({ reason }) => LIMITING.includes(reason)) ? ' To go further, give a higher --limit.' : '';
    return all.length > 0
      ? `The crawl left out ${formatCount(all.length, 'link')}: ${parts.join('; ')}.${advice}`
      : null;
  }
}
