import { isBlockedBy } from '../../core/options/block';

export interface Exclusions {
  /** `root` is the path that the page's site lies under, which a pattern may leave out. */
  matches(url: string, root?: string): boolean;
  /** The patterns that have matched nothing so far. */
  unused(): string[];
}

/** A user may write a page by its address, by its path without the site's base, or by its route after a `#`. */
function formsOf(address: string, root: string): string[] {
  const { origin, pathname, search, hash } = new URL(address);
  const route = /^#!?\/?(.+)/.exec(hash)?.[1];
  return [address, origin + pathname.slice(root.length - 1) + search, ...(route ? [`${origin}/${route}`] : [])];
}

/** Patterns are those of `--block`, and take the pages below them too: `/admin` matches `/admin/users`, but not `/administrator`. */
export function exclusionsOf(patterns: readonly string[]): Exclusions {
  const unused = new Set(patterns);
  const variants = patterns.map((typed) => {
    const written = typed
      .trim()
      .toWellFormed()
      .replace(/[^!-~]+/g, encodeURI);
    const pattern = written.replace(/^.*#!?/, '').replace(/(?<=.)\/$/, '');
    const endings = pattern === '/' ? [''] : ['', '/*', '.html'];
    return { typed, forms: endings.flatMap((ending) => [pattern + ending, `/${pattern}${ending}`]) };
  });
  return {
    matches(url, root = '/') {
      const addresses = formsOf(url, root);
      const found = variants.filter(({ forms }) =>
        forms.some((form) => addresses.some((each) => isBlockedBy(form, each))),
      );
      for (const { typed } of found) unused.delete(typed);
      return found.length > 0;
    },
    unused: () => [...unused],
  };
}
