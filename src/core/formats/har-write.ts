import type { Entry, Log, Page } from 'har-format';
import { version } from '../../../package.json' with { type: 'json' };
import { type ChromeInitiator, chromeInitiatorOf } from '../report/initiators';
import type { Report, RequestRow } from '../report/report';

/** Chrome's fields that the HAR types lack or narrow, and our own. */
interface OwnEntry extends Omit<Entry, '_resourceType' | '_initiator'> {
  _initiator?: ChromeInitiator;
  response: Entry['response'] & { _error: string | null; _fetchedViaServiceWorker: boolean };
  _resourceType: RequestRow['type'];
  _weighbridge: Omit<RequestRow, 'url' | 'headers'> & { url?: string };
}
interface OwnPage extends Page {
  _weighbridge: Omit<Report, 'id' | 'requests'>;
}

const UNKNOWN = -1;

const dateOf = (ms: number): string => new Date(ms).toISOString();

/** Browsers send characters such as `|` and `{` as they are, which the schema's `uri` format does not allow. */
function strictUri(url: string): string {
  const [, origin = '', rest = ''] = /^([a-z][a-z\d+.-]*:(?:\/\/\[[\da-f:.]+\])?)?(.*)$/is.exec(url) ?? [];
  const bare = rest.split('#')[0]?.toWellFormed() ?? '';
  return (
    (origin || 'about:') + (bare.replace(/%(?![\da-f]{2})|[^\w%!$&'()*+,./:;=?@~-]/giu, encodeURIComponent) || '/')
  );
}

function entryOf(row: RequestRow, pageref: string, startedAt: number): OwnEntry {
  const { url, headers, ...facts } = row;
  const { transferBytes, headerBytes, folded } = row;
  const uri = strictUri(url);
  const httpVersion = row.protocol ?? '';
  const time = row.durationMs ?? row.waitMs ?? 0;
  const wait = Math.min(time, row.waitMs ?? time);
  return {
    pageref,
    startedDateTime: dateOf(startedAt + row.startMs),
    time,
    request: {
      method: row.method,
      url: uri,
      httpVersion,
      cookies: [],
      headers: [],
      queryString: URL.canParse(uri) ? [...new URL(uri).searchParams].map(([name, value]) => ({ name, value })) : [],
      headersSize: UNKNOWN,
      bodySize: UNKNOWN,
    },
    response: {
      status: row.status ?? 0,
      statusText: '',
      httpVersion,
      cookies: [],
      headers: Object.entries(headers).map(([name, value]) => ({ name, value })),
      content: { size: row.decodedBytes ?? UNKNOWN, mimeType: row.mimeType ?? 'x-unknown' },
      redirectURL: row.redirectUrl ?? '',
      headersSize: headerBytes ?? UNKNOWN,
      bodySize: transferBytes === null ? UNKNOWN : Math.max(0, transferBytes - (headerBytes ?? 0)),
      _transferSize: transferBytes ?? UNKNOWN,
      _error: row.error,
      _fetchedViaServiceWorker: row.cache === 'service-worker',
    },
    cache: {},
    timings: { send: 0, wait, receive: time - wait },
    ...(folded && { comment: `Stands for ${folded.requests} small requests.` }),
    ...(row.cache === 'hit' && { _fromCache: 'disk' }),
    ...(row.initiator && { _initiator: chromeInitiatorOf(row.initiator) }),
    _resourceType: row.type,
    _weighbridge: uri === url ? facts : { url, ...facts },
  };
}

/**
 * HAR 1.2, in pieces, with one page for each report. Other programs find sizes where Chrome puts them;
 * `_weighbridge` holds what HAR cannot say, such as a lower bound.
 */
export function* harPieces(reports: readonly Report[]): Generator<string> {
  const pages = reports.map(
    ({ id: _id, requests: _requests, ...heading }, i): OwnPage => ({
      startedDateTime: dateOf(heading.startedAt),
      id: `page_${i + 1}`,
      title: heading.title || heading.url,
      pageTimings: {},
      _weighbridge: heading,
    }),
  );
  const creator: Log['creator'] = { name: 'Weighbridge', version };
  yield `{"log":{"version":"1.2","creator":${JSON.stringify(creator)},"pages":${JSON.stringify(pages)},"entries":[`;
  let separator = '';
  for (const [i, { requests, startedAt }] of reports.entries()) {
    for (const row of requests) {
      yield `${separator}\n${JSON.stringify(entryOf(row, `page_${i + 1}`, startedAt))}`;
      separator = ',';
    }
  }
  yield '\n]}}\n';
}
