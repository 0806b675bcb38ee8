/** Which of a report's responses are inspected, and how the work on them is described to the offscreen document. */
import * as v from 'valibot';
import type { Bytes } from '../bytes';
import { declaredLength } from '../report/headers';
import type { Skipped } from '../report/inspection';
import { inspectedRequestEntries } from '../report/inspection-schema';
import { RESOURCE_TYPES, type Report, type RequestRow } from '../report/report';
import { bodyBytes, isDownload } from '../report/totals';
import type { BodySearch } from './held';
import { MAX_BODY_BYTES, skipped } from './limits';

export type HeaderList = [name: string, value: string][];

/** A response as the debugger gave it. One that has no body has neither `bytes` nor `skipped`. */
export interface RecordedResponse {
  status?: number;
  headers: HeaderList;
  bytes?: Bytes;
  skipped?: Skipped;
}

const SECRET_HEADER = /cookie|auth(?!or$)|token|secret|passw|session|[cx]srf|signature|jwt|key$|(?<!allow-)credential/;
const MAX_HEADER_LENGTH = 16_384;

/** Every header but those that may hold a cookie or a credential. The debugger joins repeated ones by line breaks. */
export const shownHeaders = (headers: Iterable<readonly [string, string]>): HeaderList =>
  [...headers]
    .map(([name, value]) => [name.toLowerCase(), value] as const)
    .filter(([name]) => !SECRET_HEADER.test(name))
    .flatMap(([name, values]) =>
      values.split('\n').map((value): [string, string] => [name, value.slice(0, MAX_HEADER_LENGTH)]),
    );

/** A row comes from our own service worker, and is handed on whole. */
const rowSchema = v.looseObject({
  id: v.string(),
  url: v.string(),
  type: v.picklist(RESOURCE_TYPES),
  headers: v.record(v.string(), v.string()),
}) as unknown as v.GenericSchema<RequestRow>;

/** One response, and what is to be done about its body. */
export const workSchema = v.object({
  row: rowSchema,
  status: v.nullable(v.number()),
  /** For a script or style sheet: the request for its document, whose encoding it may inherit. */
  documentId: v.optional(v.string()),
  sentBytes: v.nullable(v.number()),
  /** `null` until it is fetched again. */
  headers: v.nullable(v.array(v.tuple([v.string(), v.string()]))),
  /** Where its body comes from: the service worker sends it, it is fetched again, or there is none to be had. */
  body: v.picklist(['sent', 'fetched', 'none']),
  /** Whether requests for it and for its source map may carry the user's cookies. */
  cookies: v.boolean(),
  skipped: inspectedRequestEntries.skipped,
});
export type Work = v.InferOutput<typeof workSchema>;

const sizeOf = (row: RequestRow): number => row.decodedBytes ?? row.minimumBytes;
const isTooLarge = (row: RequestRow): boolean => Math.max(sizeOf(row), declaredLength(row) ?? 0) > MAX_BODY_BYTES;

function hasBody(row: RequestRow): boolean {
  const { method, status, redirectUrl, type, decodedBytes, state } = row;
  if (method === 'HEAD' || status === null || status === 204 || redirectUrl || type === 'websocket') return false;
  // A response of which only the headers have come is not an empty one.
  return decodedBytes !== 0 || state === 'open' || isTooLarge(row);
}

/** What rules a body out before it is looked for. */
function obstacle(row: RequestRow, refetching: boolean): Skipped | undefined {
  const [, last, length] = /^bytes 0-(\d+)\/(\d+)/.exec(row.headers['content-range'] ?? '') ?? [];
  if (isTooLarge(row)) return skipped('too-large');
  if (row.state !== 'done' || (row.status === 206 && Number(last) + 1 !== Number(length))) return skipped('incomplete');
  return refetching && row.method !== 'GET' ? skipped('not-get') : undefined;
}

function documentOf({ type, contextUrl, startMs }: RequestRow, documents: RequestRow[]): RequestRow | undefined {
  if (type !== 'script' && type !== 'stylesheet') return undefined;
  return documents.findLast(
    (each) => each.startMs <= startMs && (contextUrl ? each.url === contextUrl : each.context === 'page'),
  );
}

/**
 * The work for a report, the largest body first. Without `recorded` responses, they are to be fetched again.
 * The extension's requests carry even strict cookies, so only those to the page's own site get any.
 */
export function workFor(
  report: Report,
  recorded: ReadonlyMap<string, RecordedResponse> | null,
  incognito: boolean,
): Work[] {
  const ownSite = report.requests.find(({ url }) => url === report.url.split('#')[0])?.site;
  const rows = report.requests.filter((row) => !row.folded && (hasBody(row) || recorded?.has(row.id)));
  const documents = rows.filter(({ type, redirectUrl }) => type === 'document' && !redirectUrl);
  return rows
    .sort((a, b) => sizeOf(b) - sizeOf(a))
    .flatMap((row): Work | [] => {
      const response = recorded?.get(row.id);
      // An error page that is fetched again says nothing of the file that was wanted.
      if (!recorded && (row.status ?? 0) >= 400) return [];
      const missing = recorded && !response?.bytes ? (response?.skipped ?? skipped('unavailable')) : undefined;
      const why = hasBody(row) ? (obstacle(row, !recorded) ?? missing) : undefined;
      return {
        row,
        status: response?.status ?? row.status,
        documentId: documentOf(row, documents)?.id,
        sentBytes: isDownload(row) && row.transferBytes !== null ? bodyBytes(row) : null,
        headers: response?.headers ?? null,
        body: response?.bytes && hasBody(row) ? 'sent' : why || !hasBody(row) ? 'none' : 'fetched',
        cookies: !incognito && row.site === ownSite,
        skipped: why,
      };
    });
}

/** Whether it counts towards the inspection's progress. A redirect, say, is held only for its headers. */
export const isCounted = ({ body, skipped }: Work): boolean => body !== 'none' || skipped !== undefined;

/** The requests that came after a report was inspected, and whose bodies could be fetched again. */
export const laterRequests = ({ requests }: Report): RequestRow[] =>
  requests.filter(
    (row) =>
      !row.measured &&
      !row.skipped &&
      !row.folded &&
      row.purpose !== 'favicon' &&
      row.state !== 'open' &&
      (row.status ?? 0) < 400 &&
      hasBody(row),
  );

/** How many responses that may hold text a search did not look into. */
export function countUnsearched({ requests }: Report, { covered }: BodySearch): number {
  const ids = new Set(covered);
  const mayHoldText = ({ type, mimeType, purpose }: RequestRow): boolean =>
    purpose !== 'favicon' && (!['image', 'font', 'media'].includes(type) || mimeType === 'image/svg+xml');
  return requests
    .filter((row) => !ids.has(row.id) && mayHoldText(row) && (row.folded || hasBody(row)))
    .reduce((sum, { folded }) => sum + (folded?.requests ?? 1), 0);
}
