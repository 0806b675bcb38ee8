// Reads the pages that a sitemap names: XML or text, plain or gzipped, or an index of further sitemaps.
import { get as getHttp, type IncomingMessage } from 'node:http';
import { get as getHttps } from 'node:https';
import { createGunzip } from 'node:zlib';
import sax from 'sax';
import { messageOf } from '../../core/errors';
import { fileText } from '../../core/formats/file-text';
import { storableUrl } from '../../core/report/safe-url';
import { formatBytes, formatCount, formatWhole } from '../../core/units';
import { parsePageUrl } from '../arguments';
import { bytesOf, namesFile } from '../weigh/input-files';
import { MAX_PAGES, textLines } from './url-list';

/** The protocol allows 50 MiB. */
const MAX_SITEMAP_BYTES = 60_000_000;
const MAX_SITEMAPS = 1000;
const MAX_REDIRECTS = 10;
const MAX_DEPTH = 20;
/** Far above an entry with its images, videos and languages. */
const MAX_ENTRY_LENGTH = 1_000_000;
/** Each error costs the parser as much as a line, and an address has only so many unescaped `&`. */
const MAX_ERRORS = { inOneEntry: 2000, inAll: 500_000 };

export interface SitemapOptions {
  /** Reading stops once this many pages are known. */
  limit?: number | undefined;
  /** For each file. */
  timeoutMs: number;
  /** Sent to the sitemap's own origin only. */
  headers?: Record<string, string>;
  insecure?: boolean | undefined;
  signal?: AbortSignal | undefined;
  warn(text: string): void;
}

interface SitemapEntry {
  kind: 'url' | 'sitemap';
  address: string;
}

const siteHost = (url: URL): string => url.host.replace(/^www\./, '');
const isWeb = (url: URL): boolean => /^https?:$/.test(url.protocol);

async function* xmlEntries(text: AsyncIterable<string>): AsyncGenerator<SitemapEntry> {
  const parser = sax.parser(true);
  const found: SitemapEntry[] = [];
  const open: string[] = [];
  let address = '';
  let ended = false;
  let errors = 0;
  let lastEntry = { position: 0, errors };
  parser.onopentag = ({ name }) => {
    open.push(name.replace(/^.*:/, '').toLowerCase());
    if (open[0] !== 'urlset' && open[0] !== 'sitemapindex') {
      throw new Error('It is a web page or other XML, and not a sitemap. Try /sitemap.xml.');
    }
    if (open.length > MAX_DEPTH) throw new Error(`It is nested deeper than the limit of ${MAX_DEPTH} levels.`);
    address = '';
  };
  parser.ontext = parser.oncdata = (piece) => {
    address += piece;
  };
  parser.onclosetag = () => {
    // The `loc` of an image or a video lies deeper.
    const [, kind, field] = open;
    if (open.length === 3 && field === 'loc' && (kind === 'url' || kind === 'sitemap')) {
      found.push({ kind, address: address.trim() });
      lastEntry = { position: parser.position, errors };
    }
    ended = open.length === 1;
    open.pop();
  };
  // Generators often leave an `&` unescaped, and the parser then keeps it as text.
  parser.onerror = ({ message }) => {
    if (++errors - lastEntry.errors > MAX_ERRORS.inOneEntry || errors > MAX_ERRORS.inAll) {
      throw new Error(`It is not well-formed XML (${message.split('\n')[0]}). Generate it again.`);
    }
    parser.resume();
  };
  for await (const piece of text) {
    parser.write(piece);
    yield* found.splice(0);
    if (parser.position - lastEntry.position > MAX_ENTRY_LENGTH) {
      throw new Error(
        `It goes on for ${formatBytes(MAX_ENTRY_LENGTH)} without an address. Look for a comment or a tag that is not closed.`,
      );
    }
  }
  if (!ended) throw new Error('It is cut short, or is not a sitemap.');
}

async function* entriesOf(bytes: AsyncIterable<Uint8Array<ArrayBuffer>>): AsyncGenerator<SitemapEntry> {
  const pieces = fileText(bytes, MAX_SITEMAP_BYTES);
  try {
    let start = '';
    while (!start) {
      const { done, value } = await pieces.next();
      if (done) return;
      start = value.trimStart();
    }
    const text = (async function* () {
      yield start;
      yield* pieces;
    })();
    if (start.startsWith('<')) return yield* xmlEntries(text);
    for await (const line of textLines(text)) {
      if (/^\s*(#|$)/.test(line)) continue;
      if (!/^\s*https?:\/\//i.test(line)) throw new Error('It is neither XML nor a list of addresses.');
      yield { kind: 'url', address: line.trim() };
    }
  } finally {
    await pieces.return(undefined);
  }
}

/** The pages of the site that `source` is on, in order and without repeats. A file's site is that of its first entry. */
export async function readSitemap(source: string, options: SitemapOptions): Promise<string[]> {
  const { limit, timeoutMs, headers, insecure, signal, warn } = options;
  const isFile = namesFile(source) || /^[^/]+\.(xml|txt)$/i.test(source);
  let site = isFile ? undefined : new URL(parsePageUrl(source));

  /** The address, if it is on the named site. The sitemap's user name and password hold for its whole origin. */
  function onSite(address: string, base: URL | undefined): URL | undefined {
    const url = address && URL.canParse(address, base) ? new URL(address, base) : undefined;
    if (!url || !isWeb(url)) return undefined;
    site ??= url;
    if (url.origin === site.origin) Object.assign(url, { username: site.username, password: site.password });
    return siteHost(url) === siteHost(site) ? url : undefined;
  }

  async function* download(first: URL): AsyncGenerator<Uint8Array<ArrayBuffer>> {
    const deadline = AbortSignal.timeout(timeoutMs);
    const stop = signal ? AbortSignal.any([signal, deadline]) : deadline;
    let response: IncomingMessage | undefined;
    try {
      for (let url = first, hops = 0; ; hops++) {
        const sent = { 'user-agent': 'Weighbridge', ...(url.origin === site?.origin && headers) };
        const request = { headers: sent, rejectUnauthorized: !insecure, signal: stop, agent: false };
        response = await new Promise<IncomingMessage>((resolve, reject) => {
          (url.protocol === 'https:' ? getHttps : getHttp)(url, request, resolve).on('error', reject);
        });
        const { statusCode = 0, headers: { location } = {} } = response;
        if (statusCode === 200) break;
        if (!location || statusCode >= 400) throw new Error(`The server answered ${statusCode}. Check the address.`);
        const next = onSite(location, url);
        if (!next)
          throw new Error(`It redirects to another site, ${storableUrl(location)}. Name that address instead.`);
        if (hops === MAX_REDIRECTS) throw new Error(`It redirects more than ${MAX_REDIRECTS} times.`);
        response.destroy();
        url = next;
      }
      yield* response.headers['content-encoding'] === 'gzip' ? response.compose(createGunzip()) : response;
    } catch (error) {
      if (deadline.aborted) throw new Error(`It did not arrive within ${timeoutMs / 1000} s. Raise --timeout.`);
      const { code } = error as NodeJS.ErrnoException;
      throw code ? new Error(`The download failed (${code}). Check the address, and that the server is up.`) : error;
    } finally {
      response?.destroy();
    }
  }

  const pages = new Set<string>();
  const elsewhere = { count: 0, first: '' };
  // A set's iterator also visits what is added on the way, and an index that names itself adds nothing.
  const sitemaps = new Set([site?.href ?? source]);
  for (const sitemap of sitemaps) {
    const base = isFile && sitemap === source ? undefined : new URL(sitemap);
    try {
      for await (const { kind, address } of entriesOf(base ? download(base) : bytesOf(source))) {
        const url = onSite(address, base);
        if (url) (kind === 'url' ? pages : sitemaps).add(url.href);
        else if (elsewhere.count++ === 0) elsewhere.first = storableUrl(address).slice(0, 200);
        if (pages.size === limit) break;
        if (pages.size > MAX_PAGES) {
          throw new Error(`It names more than the limit of ${formatWhole(MAX_PAGES)} pages. Add --limit.`);
        }
        if (sitemaps.size > MAX_SITEMAPS) {
          throw new Error(`It names more than the limit of ${formatWhole(MAX_SITEMAPS)} sitemaps. Name one of them.`);
        }
      }
    } catch (error) {
      signal?.throwIfAborted();
      throw new Error(`Cannot read the sitemap ${storableUrl(sitemap)}. ${messageOf(error)}`);
    }
    if (pages.size === limit) break;
  }
  const skipped = `${formatCount(elsewhere.count, 'address', 'addresses')} outside ${site?.host ?? 'the site'}, such as ${elsewhere.first}`;
  if (pages.size === 0) {
    const only = elsewhere.count ? `, only ${skipped}. To weigh another host, list its pages for --urls` : '';
    throw new Error(`The sitemap ${storableUrl(source)} names no pages of its own site${only}.`);
  }
  if (elsewhere.count) warn(`Left out the sitemap’s ${skipped}`);
  return [...pages];
}
