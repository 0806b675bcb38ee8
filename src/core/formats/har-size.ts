import { encodingOf } from '../report/headers';
import type { CacheState, RequestRow } from '../report/report';
import type { HarEntry } from './har-entry';

/** The program that wrote a file. */
export interface Creator {
  name: string;
  version: string | null;
}

type Size = Pick<RequestRow, 'transferBytes' | 'minimumBytes' | 'sizeSource' | 'cache'>;

const measured = (bytes: number, cache: CacheState = 'network'): Size => ({
  transferBytes: bytes,
  minimumBytes: bytes,
  sizeSource: 'har',
  cache,
});
const free = (cache: CacheState): Size => ({ ...measured(0, cache), sizeSource: 'cache' });
const atLeast = (bytes: number | null, cache: CacheState = 'network'): Size => ({
  transferBytes: null,
  minimumBytes: bytes ?? 0,
  sizeSource: 'unknown',
  cache,
});

export const isInline = (url: string): boolean => /^(data|blob):/i.test(url);
export const errorOf = ({ response }: HarEntry): string | null => response._error || response._failureText || null;

/** Internet Explorer writes the header with thousands separators. */
function contentLengthOf({ response }: HarEntry): number | null {
  const text = response.headers.kept['content-length'] ?? '';
  return /^\d{1,13}$|^\d{1,3}(,\d{3}){1,3}$/.test(text) ? Number(text.replaceAll(',', '')) : null;
}

/** For Chrome, Safari and WebPageTest, which add a count of their own. */
function fromCount(entry: HarEntry, bytes: number): Size {
  const { status, content } = entry.response;
  if (status === 304) return measured(bytes, 'revalidated');
  // The count leaves out a WebSocket's frames, and a request that was still waiting has none yet.
  if (status === 101 || (!status && !errorOf(entry))) return atLeast(bytes);
  return bytes === 0 && content.size && !errorOf(entry) ? free('hit') : measured(bytes);
}

/** Firefox's `bodySize` left the headers out up to the first of these versions, and has held them since the second. */
const FIREFOX = { lastWithout: 54, firstWith: 60 };

/** Adds up headers and body, where the body's size may hold the headers already. */
function fromFirefox(head: number, body: number, version: string | null): Size {
  const major = Number.parseInt(version ?? '', 10);
  if (major <= FIREFOX.lastWithout) return measured(head + body);
  return major < FIREFOX.firstWith ? atLeast(body) : measured(body);
}

/** For files with only the standard `headersSize` and `bodySize`, which programs fill in differently. */
function fromStandardFields(entry: HarEntry, creator: Creator): Size {
  const { status, headersSize: head, bodySize: body, content, httpVersion, headers } = entry.response;
  const length = contentLengthOf(entry);
  const firefox = /firefox/i.test(creator.name);
  // Firefox gives a 304 the size of the cached body.
  if (status === 304) return head ? measured(head, 'revalidated') : atLeast(0, 'revalidated');
  if (entry.request.method === 'HEAD' || status === 204) return head ? measured(head) : atLeast(0);
  if (body === null || status === 101 || (!status && !body)) return atLeast(head);
  if (firefox && head === 0 && !entry.time) return free('hit');
  if (body === 0 && content.size) return head ? measured(head, 'revalidated') : free('hit');
  if (body === 0 && length) return atLeast(head);
  // Internet Explorer and Browsertime give the size after decompression. Only Content-Length then has the real one.
  if (head && length !== null && length < body && body === content.size) return measured(head + length);
  const compressed = encodingOf(headers.kept['content-encoding']) !== null;
  if (compressed && body > 0 && body === content.size && length === null) return atLeast(head);
  if (head === null) {
    // Over HTTP/2, some programs put the whole transfer in `bodySize`.
    const whole =
      /^(h|http\/)[23]/i.test(httpVersion ?? '') && length !== null && body > length && body !== content.size;
    return whole ? measured(body) : atLeast(length === null ? body : Math.min(body, length));
  }
  if (!firefox || body < head || body === length || body === content.size) return measured(head + body);
  return head + (length ?? content.size ?? -1) === body ? measured(body) : fromFirefox(head, body, creator.version);
}

/** What an entry took from the network, as far as its file tells. */
export function sizeOfEntry(entry: HarEntry, creator: Creator): Size {
  const count = entry.response._transferSize ?? entry._bytesIn;
  if (isInline(entry.request.url)) return free('network');
  if (!count) {
    if (entry.response._fetchedViaServiceWorker || /service worker/i.test(entry._fetchType ?? '')) {
      return free('service-worker');
    }
    if (entry._fromCache || /cache/i.test(entry._fetchType ?? '')) return free('hit');
  }
  if (count !== null) return fromCount(entry, count);
  const size = fromStandardFields(entry, creator);
  // With no status, nothing says that the response was whole.
  return entry.response.status || size.cache !== 'network' ? size : atLeast(size.minimumBytes);
}

/** The body's size after decompression. */
export function decodedSizeOfEntry(entry: HarEntry, { cache }: Size, encoded: boolean): number | null {
  const { content, bodySize } = entry.response;
  if (isInline(entry.request.url)) return 0;
  if (entry._objectSizeUncompressed) return entry._objectSizeUncompressed;
  // Safari and Fiddler write 0 for a body that came from the cache; WebPageTest writes the compressed size.
  if (content.size === 0 && cache !== 'network') return null;
  return encoded && bodySize && content.size === bodySize ? null : content.size;
}
