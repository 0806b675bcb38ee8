import * as v from 'valibot';
import { encodingOf, fileNameOf, mimeTypeOf } from '../report/headers';
import { partyOf } from '../report/party';
import type { RequestRow } from '../report/report';
import { resourceTypeOf } from '../report/resource-type';
import { storableUrl } from '../report/safe-url';
import { type HarEntry, looseDate, looseObject, looseText } from './har-entry';
import { type Creator, decodedSizeOfEntry, errorOf, isInline, sizeOfEntry } from './har-size';
import { ContentError } from './json-values';
import { parseReport, type ReadRecording } from './report-schema';

/** Chrome gives up after this many. */
const MAX_REDIRECTS = 20;

const pageSchema = looseObject({
  id: looseText,
  title: looseText,
  startedDateTime: looseDate,
  /** WebPageTest's name for the address. Chrome puts it in the title. */
  _URL: looseText,
  _weighbridge: v.optional(v.looseObject({})),
});
type HarPage = v.InferOutput<typeof pageSchema>;

const logSchema = v.object({
  creator: looseObject({ name: looseText, version: looseText }),
  pages: v.fallback(v.array(pageSchema), []),
  entries: v.array(v.unknown()),
});

function redirectOf({ request, response }: HarEntry): string | null {
  const target = response.redirectURL || response.headers.location;
  const redirects = [301, 302, 303, 307, 308].includes(response.status ?? 0);
  return redirects && target && URL.canParse(target, request.url)
    ? storableUrl(new URL(target, request.url).href)
    : null;
}

/** What a file says of a page. `url` is empty, or any text, where it does not give the address. */
interface PageFacts {
  url: string;
  title: string;
  startedAt: number | null;
}

const mimeTypeOfEntry = ({ response }: HarEntry): string | null =>
  mimeTypeOf(response.headers.kept['content-type'] ?? response.content.mimeType?.replace(/^x-unknown$/, ''));

const isDocument = (entry: HarEntry): boolean =>
  resourceTypeOf(entry._resourceType, mimeTypeOfEntry(entry)) === 'document';

/**
 * Where the page's own request ended up. If the file does not name that request, it is the first that leads to a
 * document: a certificate check or the previous page's beacon may come before it.
 */
function pageUrlOf(entries: HarEntry[], named: string): string {
  const requests = entries.filter(({ request }) => !isInline(request.url));
  const byUrl = new Map(requests.toReversed().map((entry) => [entry.request.url, entry]));
  /** A redirect that loops or leaves the file stands for itself. */
  function endOf(first: HarEntry): HarEntry {
    let entry: HarEntry | undefined = first;
    for (let hops = 0; entry && hops <= MAX_REDIRECTS; hops++) {
      const target = redirectOf(entry);
      if (!target) return entry;
      entry = byUrl.get(target);
    }
    return first;
  }
  const address = URL.canParse(named) ? new URL(named).href : named;
  const first =
    byUrl.get(address) ??
    byUrl.get(address.split('#')[0] ?? '') ??
    requests.find((entry) => isDocument(endOf(entry))) ??
    requests[0] ??
    entries[0];
  return first ? endOf(first).request.url : named;
}

function rowOf(entry: HarEntry, pageUrl: string, startedAt: number, creator: Creator): RequestRow {
  const { request, response, time, timings } = entry;
  const headers = response.headers.kept;
  const mimeType = mimeTypeOfEntry(entry);
  const encoding = encodingOf(headers['content-encoding']);
  const size = sizeOfEntry(entry, creator);
  const error = errorOf(entry);
  const type = resourceTypeOf(response.status === 101 ? 'websocket' : entry._resourceType, mimeType);
  // Over HTTP/2 a program may give the size of the headers before their compression.
  const headerBytes = response.headersSize && response.headersSize <= size.minimumBytes ? response.headersSize : null;
  return {
    id: '',
    url: request.url,
    method: request.method || 'GET',
    status: response.status && response.status >= 100 ? response.status : null,
    type,
    mimeType,
    ...partyOf(request.url, pageUrl),
    context: 'page',
    contextUrl: null,
    ...size,
    headerBytes,
    decodedBytes: decodedSizeOfEntry(entry, size, encoding !== null),
    encoding,
    state: error ? 'failed' : response.status ? 'done' : 'open',
    error,
    protocol: /^(h\d|http\/|spdy|quic)/i.test(response.httpVersion ?? '') ? response.httpVersion : null,
    startMs: (entry.startedDateTime ?? startedAt) - startedAt,
    waitMs: time === null || timings.receive === null ? null : Math.max(0, time - timings.receive),
    durationMs: time,
    fileName: fileNameOf(headers['content-disposition']),
    redirectUrl: redirectOf(entry),
    headers,
    ...(entry._initiator && { initiator: entry._initiator }),
  };
}

/** Our own export carries what HAR has no field for, unless another program has added entries to it since. */
function ownRecording(page: HarPage | undefined, entries: HarEntry[]): ReadRecording | undefined {
  if (!page?._weighbridge || !entries.every((entry) => entry._weighbridge)) return undefined;
  const requests = entries.map(({ _weighbridge, request, response }) => ({
    url: request.url,
    headers: response.headers.kept,
    ...(_weighbridge as object),
  }));
  return parseReport({ ...page._weighbridge, requests });
}

function factsOf(page: HarPage | undefined): PageFacts {
  const title = storableUrl(page?.title ?? '');
  return { url: storableUrl(page?._URL ?? title), title, startedAt: page?.startedDateTime ?? null };
}

/** A page that another program recorded. */
export function foreignRecording(page: PageFacts, entries: HarEntry[], creator: Creator): ReadRecording {
  const { title } = page;
  const starts = [page.startedAt, ...entries.map((entry) => entry.startedDateTime)].filter((start) => start !== null);
  const startedAt = starts.reduce((earliest, start) => Math.min(earliest, start), starts[0] ?? Date.now());
  const url = pageUrlOf(entries, page.url);
  const requests = entries.map((entry) => rowOf(entry, url, startedAt, creator));
  return { url, title, recorder: creator.name, visit: 'unknown', startedAt, partial: false, notices: [], requests };
}

/** One recording for each page that has requests, and one more for the entries that belong to no page. */
export function harRecordings(log: unknown, entries: HarEntry[]): ReadRecording[] {
  const parsed = v.safeParse(logSchema, log);
  if (!parsed.success) throw new ContentError('It has no list of entries, so it is not a HAR file.');
  const { name, version } = parsed.output.creator;
  const creator = { name: name?.replace(/^WebInspector$/, 'Chrome') || 'an unnamed program', version };
  const pages = new Map(parsed.output.pages.map((page) => [page.id, page]));
  const groups = new Map<string | null, HarEntry[]>([...pages.keys()].map((id) => [id, []]));
  for (const entry of entries) {
    const id = entry.pageref || null;
    if (!groups.get(id)?.push(entry)) groups.set(id, [entry]);
  }
  return [...groups].flatMap(
    ([id, group]) =>
      ownRecording(pages.get(id), group) ??
      (group.length ? foreignRecording(factsOf(pages.get(id)), group, creator) : []),
  );
}
