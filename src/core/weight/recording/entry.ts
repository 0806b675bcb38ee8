import { encodingOf, fileNameOf, mimeTypeOf } from '../headers';
import type { Party } from '../party';
import type { RequestRow } from '../report';
import { resourceTypeOf } from '../resource-type';
import { hasFalseTimes, measureTiming, measureWebRequest } from './measure-live';
import type { DebuggerRecord, Exchange, FrameTiming, Measure, WebRequestRecord } from './observations';

/** One request, as up to three sources saw it. */
export interface Entry {
  id: number;
  seen?: WebRequestRecord;
  timing?: FrameTiming;
  traced?: DebuggerRecord;
  /** What gatherers have added to its row. */
  gathered?: Partial<RequestRow>;
}

/** A row with the doubt that rides on it. `looseRequests` counts those whose slack matters beside their own size. */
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

function timedExchange(timing: FrameTiming, seen: WebRequestRecord | undefined): Exchange {
  if (seen && hasFalseTimes(timing)) return seen;
  const { url, context, contextUrl, startedAt, waitMs, durationMs } = timing;
  const bare = { url, context, contextUrl, method: 'GET', headers: {}, error: null, redirectUrl: null };
  const exchange: Exchange = seen ?? {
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
    startedAt,
    respondedAt: waitMs ? startedAt + waitMs : exchange.respondedAt,
    endedAt: startedAt + durationMs,
  };
}

/** The debugger's figure stands when it has one. Otherwise the better informed source wins. */
function best({ seen, timing, traced }: Entry): [Exchange, Measure] {
  const live: [Exchange, Measure] | undefined = timing
    ? [timedExchange(timing, seen), seen ? measureWebRequest(seen, timing) : measureTiming(timing)]
    : seen && [seen, measureWebRequest(seen, undefined)];
  if (!traced) return live as [Exchange, Measure];
  const { measure } = traced;
  if (!live) return [traced, measure];
  const [exchange, other] = live;
  if (measure.transferBytes !== null) {
    return [traced, { ...measure, decodedBytes: measure.decodedBytes ?? other.decodedBytes }];
  }
  const { context, contextUrl, startedAt } = traced;
  if (other.minimumBytes <= measure.minimumBytes && (other.transferBytes === null || measure.minimumBytes > 0)) {
    return [traced, measure];
  }
  return [
    { ...exchange, context, contextUrl, startedAt },
    { ...other, decodedBytes: other.decodedBytes ?? measure.decodedBytes },
  ];
}

export function weighEntry(entry: Entry, reportStart: number, partyOf: (url: string) => Party): Weighed {
  const [exchange, { slackBytes, ...sizes }] = best(entry);
  const { url, method, status, headers, state, error, protocol, context, contextUrl, redirectUrl } = exchange;
  const { kind, startedAt, respondedAt, endedAt } = exchange;
  const start = startedAt ?? respondedAt ?? endedAt ?? reportStart;
  const since = (time: number | null): number | null => (time === null ? null : Math.max(0, Math.round(time - start)));
  const mimeType = mimeTypeOf(headers['content-type']);
  const disposition = headers['content-disposition'];
  const download = /^\s*attachment/i.test(disposition ?? '') && /frame|document/i.test(kind);
  const row: RequestRow = {
    id: String(entry.id),
    url,
    method,
    status: sizes.cache === 'revalidated' ? 304 : status,
    type: download ? 'other' : resourceTypeOf(kind, kind === 'Preflight' ? null : mimeType),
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
    ...(sizes.cache !== 'network' && entry.timing?.encodedSize ? { cachedBodyBytes: entry.timing.encodedSize } : {}),
    ...entry.gathered,
  };
  return { row, slackBytes, looseRequests: Number(slackBytes > sizes.minimumBytes * LOOSE_SHARE) };
}
