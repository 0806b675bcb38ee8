// A 103 response has Chrome fetch files into its cache before the page exists. No source reports those downloads:
// the debugger shows the hint, and later the page's request as a cache hit, if the page uses the file at all.

import type { DebuggerRecord, Exchange, HintOutcome } from './observations';
import { headerList } from './protocol-events';
import { atLeast, NETWORK_URL, storedUrl } from './wire';

const PRELOADED_KINDS = /^(script|style|font|image|fetch)$/;

/** The files that a Link header asks to preload, each with its kind. */
export function preloadsOf(link: string, base: string): Map<string, string> {
  const preloads = new Map<string, string>();
  for (const [, address = '', rest = ''] of link.matchAll(/<([^<>]*)>((?:[^<"]|"[^"]*")*)/g)) {
    const parameter = (name: string): string => {
      const [, quoted, bare] = new RegExp(`;\\s*${name}\\s*=\\s*(?:"([^"]*)"|([^\\s;,]*))`, 'i').exec(rest) ?? [];
      return (quoted ?? bare ?? '').toLowerCase();
    };
    const relations = parameter('rel').split(/\s+/);
    const kind = relations.includes('modulepreload') ? 'script' : relations.includes('preload') ? parameter('as') : '';
    const url = URL.canParse(address, base) ? storedUrl(new URL(address, base).href) : '';
    if (PRELOADED_KINDS.test(kind) && NETWORK_URL.test(url)) preloads.set(url, kind === 'style' ? 'stylesheet' : kind);
  }
  return preloads;
}

/** The key of the record that stands for a hinted file until the page asks for it. */
export const hintKey = (url: string): string => `hint:${url}`;

/** The files that were hinted at during one recording, and that the page has not asked for yet. */
export class EarlyHints {
  /** When the request that got the hint began. */
  readonly #unused = new Map<string, number>();

  constructor(private readonly cacheWasEmptied: boolean) {}

  /** Answers with a record of unknown size for each file. Chrome heeds hints only for the top document. */
  announce(headers: Record<string, string>, document: Exchange, now: number): DebuggerRecord[] {
    if (document.kind !== 'Document' || document.context !== 'page' || !document.url.startsWith('https:')) return [];
    const links = headerList(headers).flatMap(({ name, value }) => (/^link$/i.test(name) ? value : []));
    return Array.from(preloadsOf(links.join(', '), document.url), ([url, kind]) => {
      this.#unused.set(url, document.startedAt ?? now);
      return {
        ...document,
        key: hintKey(url),
        url,
        method: 'GET',
        kind,
        initiator: { type: 'preload', url: document.url, line: null },
        purpose: 'early-hint',
        status: null,
        headers: {},
        state: 'done',
        startedAt: now,
        size: atLeast(0),
        reachesWebRequest: false,
      };
    });
  }

  /**
   * The page got a hinted file from the cache, where it had arrived at `receivedAt`. The first request to do so is
   * charged for the download, and any later one gets `undefined`.
   */
  use(url: string, receivedAt: number | undefined): HintOutcome | undefined {
    const hintedAt = this.#unused.get(url);
    if (hintedAt === undefined) return undefined;
    this.#unused.delete(url);
    if (receivedAt !== undefined && receivedAt < hintedAt) return 'was-cached';
    return this.cacheWasEmptied ? 'downloaded' : 'unsure';
  }
}
