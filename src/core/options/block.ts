import * as v from 'valibot';
import { emptyMemoryCache } from '../protocol';
import { defineOption, listOf } from './define';

const MAX_PATTERN_LENGTH = 8192;
const HOST = /^([\p{L}\d_-]+(\.[\p{L}\d_-]+)*|\[[\da-f:]+\])(:\d+)?$/iu;

/** No top-level domain is named like these, so `tag.js` is no host. */
const FILE_NAME =
  /\.([cm]?js|css|json|html?|php|aspx?|wasm|png|jpe?g|gif|webp|avif|svg|ico|woff2?|[ot]tf|mp[34]|webm)$/i;
const STARTS_PATTERN = /^(\s|$|[*/]|https?:\/\/|(localhost|[\d.]{7,}|[\p{L}\d_.-]+\.\p{L}{2,})(:\d+)?($|[/,\s]))/iu;

const isFileName = (text: string): boolean => HOST.test(text) && FILE_NAME.test(text);

/** A comma separates patterns, unless it is part of an address, as in `/w_200,h_100/a.jpg` or in a query. */
function patternsIn(typed: string): string[] {
  const patterns: string[] = [];
  for (const piece of typed.split(',')) {
    const last = patterns.at(-1) ?? '';
    const goesOn = last.includes('?')
      ? /^\S/.test(piece) && !/^https?:/.test(piece)
      : !STARTS_PATTERN.test(piece) || isFileName(piece);
    if (last.includes('/') && goesOn) patterns[patterns.length - 1] += `,${piece}`;
    else patterns.push(piece);
  }
  const given = patterns.filter((pattern) => pattern.trim());
  return given.length > 0 ? given : [''];
}

/** `*` stands for any text. No regular expression is built, so that no pattern can take long. */
function matchesWhole(pattern: string, text: string): boolean {
  const [first = '', ...parts] = pattern.split('*');
  const last = parts.pop();
  if (last === undefined || !text.startsWith(first)) return text === pattern;
  let reached = first.length;
  for (const part of parts) {
    const found = text.indexOf(part, reached);
    if (found < 0) return false;
    reached = found + part.length;
  }
  return text.length - last.length >= reached && text.endsWith(last);
}

/** A host takes its subdomains with it. A URL may leave out its scheme or its origin, and matches with any query. */
export function isBlockedBy(pattern: string, address: string): boolean {
  const url = new URL(address);
  url.hash = '';
  const withPort = `${url.hostname}:${url.port || (/^(https|wss):/.test(url.protocol) ? 443 : 80)}`;
  if (HOST.test(pattern)) {
    const host = /:\d+$/.test(pattern) ? withPort : url.hostname;
    return host === pattern || host.endsWith(`.${pattern}`);
  }
  const scheme = pattern.includes('://') ? `${url.protocol}//` : '';
  // An address leaves out its default port, and a pattern may name it.
  const namesPort = /:\d/.test(pattern);
  const starts = pattern.startsWith('/') ? [''] : [scheme + url.host, ...(namesPort ? [scheme + withPort] : [])];
  const forms = starts.flatMap((start) => [start + url.pathname, start + url.pathname + url.search]);
  return [url.href, url.hostname, ...(namesPort ? [withPort] : []), ...forms].some((form) =>
    matchesWhole(pattern, form),
  );
}

/** Hosts are written as Chrome writes them: in lower case, and in ASCII. */
function normalized(typed: string): string {
  const text = typed.trim().replace(/#.*/s, '');
  if (HOST.test(text) && URL.canParse(`ws://${text}`))
    return new URL(`ws://${text}`).hostname + (/:\d+$/.exec(text)?.[0] ?? '');
  if (!/^https?:\/\//i.test(text) || text.includes('*') || !URL.canParse(text)) return text;
  const { origin, pathname, search } = new URL(text);
  // An origin alone means all that it serves. A user name and password have no place in a report.
  return /^\w+:\/\/[^/?]*$/.test(text) ? `${origin}/*` : origin + pathname + search;
}

/** Chrome pauses every request that holds this text, and `isBlockedBy` has the last word. */
function roughPattern(pattern: string): string {
  const longest = pattern.split(/[*?\\]|:(?:80|443)/).reduce((a, b) => (b.length > a.length ? b : a));
  return `*${longest}*`;
}

const PATTERN_FORM = 'takes a host such as ads.example.com, or a URL in which * stands for any text';

export const block = defineOption({
  label: 'Block',
  help: 'Load the page without this host, or URL with *.',
  takes: 'pattern',
  example: '*tracker*',
  repeatable: true,
  schema: v.pipe(
    listOf(v.string()),
    v.transform((typed) => typed.flatMap(patternsIn)),
    listOf(
      v.pipe(
        v.string(),
        v.maxLength(MAX_PATTERN_LENGTH, 'is too long'),
        v.check(
          (typed) => !isFileName(typed.trim()),
          ({ input }) => `would take ${input.trim()} for a host. To block files of that name, write */${input.trim()}`,
        ),
        v.transform(normalized),
        v.regex(/^\S+$/, PATTERN_FORM),
      ),
    ) as v.GenericSchema<string[], string[]>,
  ),
  condition: {
    of: (patterns) => [...new Set(patterns)].sort(),
    describe: (kept) => `without ${[kept].flat().join(', ')}`,
  },
  apply(patterns, session) {
    // `Network.setBlockedURLs` would let frames through, and matches a host anywhere in an address.
    session.intercept({
      patterns: patterns.map((pattern) => ({ urlPattern: roughPattern(pattern) })),
      decide({ request, resourceType, frameId }) {
        const isThePage = resourceType === 'Document' && frameId === session.page.id;
        const blocked = !isThePage && patterns.some((pattern) => isBlockedBy(pattern, request.url));
        return blocked ? { fail: 'BlockedByClient' } : undefined;
      },
    });
    // What the memory cache answers is never paused.
    session.inEveryTarget((target) => target === session.page && emptyMemoryCache(target));
  },
  fieldsFor: (patterns, { url, error }) =>
    error?.includes('BLOCKED_BY_CLIENT') && patterns.some((pattern) => isBlockedBy(pattern, url))
      ? { blocked: true, state: 'done', error: null }
      : undefined,
  noticeFor(patterns, rows) {
    const blocked = rows.filter(({ blocked }) => blocked);
    const idle = [...new Set(patterns)].filter((pattern) => !blocked.some(({ url }) => isBlockedBy(pattern, url)));
    // A row that stands for many requests no longer has their addresses.
    if (idle.length === 0 || rows.some(({ folded }) => folded)) return undefined;
    const message = `Nothing was blocked by ${idle.join(', ')}. Compare it with the addresses that the page asks for; the page itself and WebSockets are never blocked.`;
    return { code: 'not-blocked', message };
  },
});
