// Says, for the log, what each source had on a request and whose size the report took.
import type { RequestRow } from '../report/report';
import { type Entry, sizeOfEntry } from './entry';
import type { SourceSize } from './observations';
import type { Page } from './page';
import { sizeOfWebRequest } from './size-live';

/** Of a page with more, those of unknown size and the largest are explained. */
const MAX_EXPLAINED = 1000;

const bytesText = ({ transferBytes, minimumBytes }: Pick<RequestRow, 'transferBytes' | 'minimumBytes'>): string =>
  transferBytes === null ? `at least ${minimumBytes} B` : `${transferBytes} B`;

const sizeText = (size: SourceSize): string =>
  `${bytesText(size)} (${size.evidence}, ${size.cache}${size.slackBytes ? `, slack ${size.slackBytes} B` : ''})`;

function sourcesText(entry: Entry): string {
  const { debuggerRecord, webRecord, timing } = entry;
  const [exchange, { sizeSource }] = sizeOfEntry(entry);
  const live = webRecord && sizeSource !== 'resource-timing' ? 'webRequest' : 'timing';
  const length = webRecord?.headers['content-length'];
  const records = {
    debugger: debuggerRecord && `${debuggerRecord.state}, ${sizeText(debuggerRecord.size)}`,
    webRequest:
      webRecord &&
      `${webRecord.state}, ${sizeText(sizeOfWebRequest(webRecord, undefined))}, Content-Length ${length ?? 'absent'}`,
    timing: timing && `transfer ${timing.transferSize}, encoded ${timing.encodedSize}, decoded ${timing.decodedSize}`,
  };
  const told = Object.entries(records).map(([source, record]) => `${source}: ${record ?? 'nothing'}`);
  return [`${exchange === debuggerRecord ? 'debugger' : live} won`, ...told].join(' | ');
}

/** A line for each request. Without the `page` that recorded them, only what the rows themselves say is left. */
export function explainRequests(rows: readonly RequestRow[], page?: Page): string[] {
  const isUnknown = ({ transferBytes }: RequestRow): number => Number(transferBytes === null);
  const ranked = rows.toSorted((a, b) => isUnknown(b) - isUnknown(a) || b.minimumBytes - a.minimumBytes);
  const explained = new Set(ranked.slice(0, MAX_EXPLAINED));
  const lines = rows
    .filter((row) => explained.has(row))
    .map((row) => {
      const entry = page?.ledger.entries.get(Number(row.id));
      const sources = entry ? sourcesText(entry) : `${row.cache}, size from ${row.sizeSource ?? 'no source'}`;
      return `${row.method} ${row.url} ${row.status ?? row.error ?? row.state}: ${bytesText(row)} | ${sources}`;
    });
  const leftOut = rows.length - lines.length;
  return leftOut > 0 ? [...lines, `${leftOut} smaller requests are left out.`] : lines;
}
