import { CSV_BOM, type CsvCell, csvLine } from '../csv-write';
import type { Report, RequestRow } from '../report/report';
import { requestCount } from '../report/totals';
import { plainText } from './plain-text';

const oneLine = (cell: CsvCell): CsvCell => (typeof cell === 'string' ? plainText(cell, Infinity) : cell);
const rounded = (ms: number | null): CsvCell => ms && Math.round(ms * 10) / 10;

/** An empty cell is a value that is not known. */
const COLUMNS: Record<string, (row: RequestRow, report: Report) => CsvCell> = {
  page: (_row, report) => report.url,
  url: (row) => row.url,
  method: (row) => row.method,
  status: (row) => row.status,
  type: (row) => row.type,
  mime_type: (row) => row.mimeType,
  site: (row) => row.site,
  owner: (row) => row.owner,
  third_party: (row) => row.thirdParty,
  context: (row) => row.context,
  context_url: (row) => row.contextUrl,
  transfer_bytes: (row) => (row.folded?.unknownRequests ? null : row.transferBytes),
  minimum_bytes: (row) => row.minimumBytes,
  decoded_bytes: (row) => row.decodedBytes,
  size_source: (row) => row.sizeSource,
  encoding: (row) => row.encoding,
  cache: (row) => row.cache,
  state: (row) => row.state,
  start_ms: (row) => rounded(row.startMs),
  duration_ms: (row) => rounded(row.durationMs),
  file_name: (row) => row.fileName,
  requests: requestCount,
  page_partial: (_row, report) => report.partial,
};

/** A row for each request, in pieces. */
export function* csvPieces(reports: readonly Report[]): Generator<string> {
  const cells = Object.values(COLUMNS);
  yield CSV_BOM + csvLine(Object.keys(COLUMNS));
  for (const report of reports) {
    for (const row of report.requests) yield csvLine(cells.map((cell) => oneLine(cell(row, report))));
  }
}
