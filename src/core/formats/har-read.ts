import * as v from 'valibot';
import { encodingOf, fileNameOf, mimeTypeOf } from '../weight/headers';
import { partyOf } from '../weight/party';
import type { RequestRow } from '../weight/report';
import { resourceTypeOf } from '../weight/resource-type';
import { type HarEntry, looseDate, looseObject, looseText } from './har-entry';
import { decodedSizeOfEntry, errorOf, isInline, sizeOfEntry } from './har-size';
import { ContentError } from './json-values';
import { parseReport, type Recording } from './report-json';
import { storableUrl } from './safe-url';

const pageSchema = looseObject({
  id: looseText,
  title: looseText,
  startedDateTime: looseDate,
  _weighbridge: v.optional(v.looseObject({})),
});
type HarPage = v.InferOutput<typeof pageSchema>;

const logSchema = v.object({
  creator: looseObject({ name: looseText }),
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

/** Where the page's first request ended up. Chrome puts that request's address in the title. */
function pageUrlOf(entries: HarEntry[], title: string): string {
  const unvisited = new Map(entries.toReversed().map((entry) => [entry.request.url, entry]));
  let entry = unvisited.get(title) ?? entries.find(({ request }) => !isInline(request.url)) ?? entries[0];
  const asked = entry?.request.url ?? title;
  while (entry) {
    const target = redirectOf(entry);
    if (!target) return entry.request.url;
    unvisited.delete(entry.request.url);
    entry = unvisited.get(target);
  }
  return asked;
}

function rowOf(entry: HarEntry, pageUrl: string, startedAt: number, creator: string): RequestRow {
  const { request, response, time, timings } = entry;
  const headers = response.headers.kept;
  const mimeType = mimeTypeOf(headers['content-type'] ?? response.content.mimeType?.replace(/^x-unknown$/, ''));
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
  };
}

/** Our own export carries what HAR has no field for, unless another program has added entries to it since. */
function ownRecording(page: HarPage | undefined, entries: HarEntry[]): Recording | undefined {
  if (!page?._weighbridge || !entries.every((entry) => entry._weighbridge)) return undefined;
  const requests = entries.map(({ _weighbridge, request, response }) => ({
    url: request.url,
    headers: response.headers.kept,
    ...(_weighbridge as object),
  }));
  return parseReport({ ...page._weighbridge, requests });
}

function foreignRecording(page: HarPage | undefined, entries: HarEntry[], creator: string): Recording {
  const title = storableUrl(page?.title ?? '');
  const starts = [page, ...entries].flatMap((each) => each?.startedDateTime ?? []);
  const startedAt = starts.reduce((earliest, start) => Math.min(earliest, start), starts[0] ?? Date.now());
  const url = pageUrlOf(entries, title);
  const requests = entries.map((entry) => rowOf(entry, url, startedAt, creator));
  return { url, title, recorder: creator, visit: 'unknown', startedAt, partial: false, notices: [], requests };
}

/** One recording for each page that has requests, and one more for the entries that belong to no page. */
export function harRecordings(log: unknown, entries: HarEntry[]): Recording[] {
  const parsed = v.safeParse(logSchema, log);
  if (!parsed.success) throw new ContentError('It has no list of entries, so it is not a HAR file.');
  const creator = parsed.output.creator.name?.replace(/^WebInspector$/, 'Chrome') || 'an unnamed program';
  const pages = new Map(parsed.output.pages.map((page) => [page.id, page]));
  const groups = new Map<string | null, HarEntry[]>([...pages.keys()].map((id) => [id, []]));
  for (const entry of entries) {
    const id = entry.pageref || null;
    if (!groups.get(id)?.push(entry)) groups.set(id, [entry]);
  }
  return [...groups].flatMap(
    ([id, group]) =>
      ownRecording(pages.get(id), group) ?? (group.length ? foreignRecording(pages.get(id), group, creator) : []),
  );
}
