// The path under which a folder's site is meant to be served, such as /docs/.
import type { DefaultTreeAdapterTypes as Html } from 'parse5';

const ORIGIN = 'http://folder';

/** Reads `docs`, `/docs` or a whole address, and gives `/docs/`. */
export function parseBase(given: string): string {
  const text = given.trim();
  const isAddress = /^https?:\/\//i.test(text) && URL.canParse(text);
  if (!text || /[?#*\\]/.test(text) || (!isAddress && text.includes(':'))) {
    throw new Error(`--base takes the path that the site is built for, such as /docs/, not "${given}".`);
  }
  return `${new URL(isAddress ? text : `${ORIGIN}/${text}`).pathname}/`.replace(/\/+/g, '/');
}

/** The paths of the scripts and style sheets that a page at `pagePath` names from the root of its own site. */
async function codePaths(html: string, pagePath: string): Promise<string[]> {
  const nodes: Html.Node[] = [(await import('parse5')).parse(html)];
  const named: string[] = [];
  let base: string | undefined;
  for (const node of nodes) {
    if ('childNodes' in node) for (const child of node.childNodes) nodes.push(child);
    if (!('attrs' in node)) continue;
    const { src, href, rel = '' } = Object.fromEntries(node.attrs.map(({ name, value }) => [name, value]));
    if (node.tagName === 'base') base ??= href;
    if (node.tagName === 'script' && src) named.push(src);
    if (node.tagName === 'link' && href && /\b(stylesheet|modulepreload)\b/i.test(rel)) named.push(href);
  }
  const from = base !== undefined && URL.canParse(base, ORIGIN) ? new URL(base, ORIGIN + pagePath) : ORIGIN + pagePath;
  // A relative address works under any path, and so tells nothing.
  return named
    .filter((address) => (address.startsWith('/') || base?.startsWith('/')) && URL.canParse(address, from))
    .map((address) => new URL(address, from))
    .flatMap(({ origin, pathname }) => (origin === ORIGIN ? pathname : []));
}

/**
 * The one path under which the folder has the scripts and styles that a page names, or `/` where there is any doubt: when
 * one of them is found from the root, or when they disagree.
 */
export async function findBase(
  html: string,
  pagePath: string,
  has: (path: string) => Promise<boolean>,
): Promise<string> {
  const bases = new Set<string>();
  for (const path of new Set(await codePaths(html, pagePath))) {
    for (const { index } of path.matchAll(/\//g)) {
      if (!(await has(path.slice(index)))) continue;
      bases.add(path.slice(0, index + 1));
      break;
    }
  }
  const [only = '/', ...others] = bases;
  return others.length === 0 ? only : '/';
}
