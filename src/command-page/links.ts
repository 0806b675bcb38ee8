import browser from 'webextension-polyfill';
import { logged } from '../core/log';
import type { Link } from '../core/site/links';
import { sleep } from '../core/sleep';

const READING_MS = 10_000;

/** Runs in the page. A hidden link counts, since a closed menu holds many. */
function readLinks(): Link[] {
  const [MAX_LINKS, MAX_LENGTH] = [50_000, 2048];
  const links: Link[] = [];
  const roots: ParentNode[] = [document];
  for (const root of roots) {
    for (const element of root.querySelectorAll('*')) {
      if (element.shadowRoot) roots.push(element.shadowRoot);
      const read = (name: string): string | null => element.getAttribute(name);
      const href = /^(a|area)$/.test(element.localName) ? (read('href') ?? read('xlink:href')) : null;
      const url = href === null ? undefined : URL.parse(href, element.baseURI)?.href;
      if (!url?.startsWith('http') || url.length > MAX_LENGTH || links.length === MAX_LINKS) continue;
      // Rails, Turbo and htmx send a link's request by the method that these name.
      const method = read('data-method') ?? read('data-turbo-method') ?? 'get';
      links.push({
        url,
        text: (element.textContent?.trim() || read('aria-label') || read('title') || '').slice(0, 80),
        download: read('download') !== null,
        nofollow: /(^|\s)nofollow(\s|$)/i.test(read('rel') ?? ''),
        writes: method.toLowerCase() !== 'get' || element.matches('[hx-delete], [hx-post], [hx-put], [hx-patch]'),
      });
    }
  }
  return links;
}

/** The links that a tab shows now, or `null` if its page does not answer. */
export async function linksIn(tabId: number): Promise<Link[] | null> {
  const reading = browser.scripting.executeScript({ target: { tabId }, func: readLinks, injectImmediately: true });
  const answers = await Promise.race([reading.catch(logged('Reading the page’s links')), sleep(READING_MS)]);
  return (answers?.[0]?.result as Link[] | undefined) ?? null;
}
