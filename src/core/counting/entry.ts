import { encodingOf, fileNameOf, mimeTypeOf } from '../report/headers';
import type { Party } from '../report/party';
import type { Purpose, RequestRow } from '../report/report';
import { resourceTypeOf } from '../report/resource-type';
import { LOAD_STEP } from '../report/steps';
import { mergeSizes } from './merge';
import type { DebuggerRecord, Exchange, FrameTiming, SourceSize, WebRequestRecord } from './observations';
import { hasFalseTimes, isEarlyHint, sizeOfTiming, sizeOfWebRequest } from './size-live';

/** One request, as up to three sources saw it. */
export interface Entry {
  id: number;
  webRecord?: WebRequestRecord;
  timing?: FrameTiming;
  debuggerRecord?: DebuggerRecord;
  /** What gatherers have added to its row. */
  gathered?: Partial<RequestRow>;
}

/**
 * A row, and how many more bytes than it says may have gone unseen, such as on compressed headers.
 * `looseRequests` counts the requests for which that is over 1% of their own size.
 */
export interface Weighed {
  row: RequestRow;
  slackBytes: number;
  looseRequests: number;
}

const LOOSE_SHARE = 0.01;
const KIND_BY_INITIATOR = new Map([
  ['navigation', 'document'],
  ['img', 'image'],
  ['video', 'media'],
  ['audio', 'media'],
]);
const KIND_BY_EXTENSION: [RegExp, string][] = [
  [/\.css$/i, 'stylesheet'],
  [/\.m?js$/i, 'script'],
  [/\.(woff2?|[ot]tf)$/i, 'font'],
  [/\.(png|jpe?g|gif|webp|avif|svg|ico)$/i, 'image'],
];

function timingKind({ initiator, url }: FrameTiming): string {
  const path = url.split('?')[0] ?? '';
  const named = /^(link|css|other)$/.test(initiator) && KIND_BY_EXTENSION.find(([pattern]) => pattern.test(path));
  return named ? named[1] : (KIND_BY_INITIATOR.get(initiator) ?? initiator);
}

function timedExchange(timing: FrameTiming, record: WebRequestRecord | undefined): Exchange {
  if (record && hasFalseTimes(timing)) return record;
  const { url, context, contextUrl, startedAt, waitMs, durationMs } = timing;
  const bare = { url, context, contextUrl, method: 'GET', headers: {}, error: null, redirectUrl: null };
  const exchange: Exchange = record ?? {
    ...bare,
    kind: timingKind(timing),
    status: timing.status || null,
    state: 'done',
    protocol: null,
    startedAt,
    respondedAt: null,
    endedAt: null,
  };
  return {
    ...exchange,
    protocol: timing.protocol || exchange.protocol,
    // After redirects the timing starts with the first hop, and the record tells when this one did.
    startedAt: Math.max(startedAt, exchange.startedAt ?? 0),
    respondedAt: waitMs ? startedAt + waitMs : exchange.respondedAt,
    endedAt: startedAt + durationMs,
  };
}

function liveSize({ webRecord, timing, debuggerRecord }: Entry): [Exchange, SourceSize] | undefined {
  // Once the debugger has shown that a hinted file was downloaded, its cache hit tells the size of that download.
  const record =
    webRecord && debuggerRecord?.earlyHint === 'downloaded' ? { ...webRecord, cached: 'no' as const } : webRecord;
  if (!timing) return record && [record, sizeOfWebRequest(record, undefined)];
  return [timedExchange(timing, record), record ? sizeOfWebRequest(record, timing) : sizeOfTiming(timing)];
}

/** The size by the rule in `mergeSizes`, with the status and headers of the source that it came from. */
export function sizeOfEntry(entry: Entry): [Exchange, SourceSize] {
  const { debuggerRecord } = entry;
  const live = liveSize(entry);
  if (!debuggerRecord) return live as [Exchange, SourceSize];
  if (!live) return [debuggerRecord, debuggerRecord.size];
  const { size, fromDebugger } = mergeSizes(debuggerRecord.size, live[1]);
  // Only the debugger tells workers from the page, and knows when a request began.
  const { context, contextUrl, startedAt } = debuggerRecord;
  return [fromDebugger ? debuggerRecord : { ...live[0], context, contextUrl, startedAt }, size];
}

/** No source marks the favicon, but it is an image that nothing in the page asked for. */
function isFavicon({ webRecord, timing, debuggerRecord }: Entry): boolean {
  if (webRecord?.kind !== 'image' || webRecord.context !== 'page') return false;
  const path = webRecord.timingUrl.split('?')[0] ?? '';
  if (debuggerRecord) return debuggerRecord.kind === 'Other';
  return timing ? timing.initiator === 'other' && /icon|\.ico$/i.test(path) : path.endsWith('/favicon.ico');
}

function purposeOf(entry: Entry): Purpose | undefined {
  const { webRecord, timing, debuggerRecord } = entry;
  if (isFavicon(entry)) return 'favicon';
  return (
    webRecord?.purpose ?? debuggerRecord?.purpose ?? (!debuggerRecord && isEarlyHint(timing) ? 'early-hint' : undefined)
  );
}

export function weighEntry(entry: Entry, reportStart: number, partyOf: (url: string) => Party): Weighed {
  const [exchange, { slackBytes, evidence: _, ...sizes }] = sizeOfEntry(entry);
  const { url, method, status, headers, state, error, protocol, context, contextUrl, redirectUrl } = exchange;
  const { kind, startedAt, respondedAt, endedAt } = exchange;
  const start = startedAt ?? respondedAt ?? endedAt ?? reportStart;
  const since = (time: number | null): number | null => (time === null ? null : Math.max(0, Math.round(time - start)));
  const mimeType = mimeTypeOf(headers['content-type']);
  const disposition = headers['content-disposition'];
  const download = /^\s*attachment/i.test(disposition ?? '') && /frame|document/i.test(kind);
  const purpose = purposeOf(entry);
  const initiator = entry.debuggerRecord?.initiator;
  // Neither a download nor a page that was fetched in advance is one of this page's documents.
  const notShown = download || purpose === 'prefetch' || (purpose === 'prerender' && kind === 'main_frame');
  const row: RequestRow = {
    id: String(entry.id),
    url,
    method,
    status: sizes.cache === 'revalidated' ? 304 : status,
    type: notShown ? 'other' : resourceTypeOf(kind, kind === 'Preflight' ? null : mimeType),
    mimeType,
    ...partyOf(url),
    context,
    contextUrl,
    ...sizes,
    encoding: encodingOf(headers['content-encoding']),
    state,
    error,
    protocol,
    startMs: Math.max(0, Math.round(start - reportStart)),
    waitMs: startedAt === null ? null : since(respondedAt && Math.min(respondedAt, endedAt ?? respondedAt)),
    durationMs: since(endedAt),
    fileName: fileNameOf(disposition),
    redirectUrl,
    headers,
    step: LOAD_STEP,
    ...(initiator && { initiator }),
    ...(purpose && { purpose }),
    ...(sizes.cache !== 'network' && entry.timing?.encodedSize ? { cachedBodyBytes: entry.timing.encodedSize } : {}),
    ...entry.gathered,
  };
  return { row, slackBytes, looseRequests: Number(slackBytes > sizes.minimumBytes * LOOSE_SHARE) };
}
