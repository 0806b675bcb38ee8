// Reports and HAR files made to order.
import { importReports } from '../../src/core/formats/import-reports';
import { partyOf } from '../../src/core/report/party';
import { totalsOf } from '../../src/core/report/totals';

export const PAGE = 'https://shop.example/';
export const STARTED_AT = Date.UTC(2026, 0, 15, 12);

/** A well-behaved image of `bytes` (or of unknown size), unless `fields` says otherwise. */
export function row(path, bytes, fields = {}) {
  const url = new URL(path, PAGE).href;
  return {
    id: '',
    url,
    method: 'GET',
    status: 200,
    type: 'image',
    mimeType: 'image/png',
    ...partyOf(url, PAGE),
    context: 'page',
    contextUrl: null,
    transferBytes: bytes,
    minimumBytes: bytes ?? 0,
    headerBytes: 0,
    decodedBytes: bytes,
    sizeSource: bytes === null ? 'unknown' : 'debugger',
    encoding: null,
    cache: 'network',
    state: 'done',
    error: null,
    protocol: 'h2',
    startMs: 0,
    waitMs: 10,
    durationMs: 30,
    fileName: null,
    redirectUrl: null,
    headers: { 'cache-control': 'max-age=31536000' },
    ...fields,
  };
}

export const SCRIPT = { type: 'script', mimeType: 'text/javascript' };

export const report = (rows, fields = {}) => ({
  formatVersion: 1,
  id: 'report',
  url: PAGE,
  title: 'Shop',
  mode: 'exact',
  visit: 'cold',
  startedAt: STARTED_AT,
  partial: false,
  notices: [],
  totals: totalsOf(rows),
  requests: rows.map((each, i) => ({ ...each, id: String(i + 1) })),
  ...fields,
});

/** A HAR entry with no sizes but those in `response`, whose `headers` is a plain object. */
export const entry = (path, { headers = {}, ...response } = {}, fields = {}) => ({
  startedDateTime: new Date(STARTED_AT).toISOString(),
  time: 40,
  request: { method: 'GET', url: new URL(path, PAGE).href, headers: [], cookies: [] },
  response: {
    status: 200,
    httpVersion: 'HTTP/1.1',
    headers: Object.entries(headers).map(([name, value]) => ({ name, value })),
    headersSize: -1,
    bodySize: -1,
    content: { size: -1, mimeType: 'text/html' },
    ...response,
  },
  timings: { send: 0, wait: 30, receive: 10 },
  ...fields,
});

export const har = (entries, log = {}) =>
  JSON.stringify({ log: { version: '1.2', entries, creator: { name: 'Test', version: '1' }, ...log } });

export async function* chunksOf(content, size = 65_536) {
  const bytes = Buffer.from(content);
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

export const importFile = (content, chunkSize) => importReports('site.har', chunksOf(content, chunkSize));

export const MARKUP = '<img src=x onerror="globalThis.attacked=1"> [link](javascript:alert(1)) `|`';

/** Markup, formulas, control characters, `javascript:` and `../` in every field that a page controls. */
export const hostileReport = () =>
  report(
    [
      row('/a', 9000, { fileName: '=HYPERLINK("http://localhost/")', headers: { etag: MARKUP }, owner: '@SUM(A1)' }),
      row('/b', 8000, { fileName: '../../\u001b[2J\u202egnp.exe\r\n+cmd', error: MARKUP, state: 'failed' }),
      row('/c', 7000, { url: 'javascript:globalThis.attacked=1', site: MARKUP, contextUrl: MARKUP, context: 'frame' }),
      row('/d', 6000, { fileName: MARKUP, status: 302, redirectUrl: 'javascript:alert(1)', mimeType: '-1+cmd' }),
      row('/日本語/Привет 😀|{x}%.png', 5000, { fileName: '日本語 Привет 😀.png' }),
    ],
    { title: `${MARKUP}\n# 見出し\u0007`, notices: [{ code: 'x', message: MARKUP }] },
  );
