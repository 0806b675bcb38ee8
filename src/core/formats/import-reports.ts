import { messageOf } from '../errors';
import { REPORT_FORMAT_VERSION, type Report } from '../weight/report';
import { withStepTotals } from '../weight/steps';
import { totalsOf } from '../weight/totals';
import { fileText } from './file-text';
import { type HarEntry, parseHarEntry } from './har-entry';
import { harRecordings } from './har-read';
import { ContentError, readJsonValues } from './json-values';
import { parseReport, type Recording } from './report-json';

const MAX_REQUESTS = 500_000;

function reportOf({ recorder, requests, steps, ...heading }: Recording, file: string): Report {
  return {
    formatVersion: REPORT_FORMAT_VERSION,
    id: crypto.randomUUID(),
    mode: 'imported',
    ...heading,
    imported: { file, recorder },
    totals: totalsOf(requests),
    ...(steps && { steps: withStepTotals(steps, requests) }),
    requests: requests.map((row, i) => ({ ...row, id: String(i + 1) })),
  };
}

function recordingsOf(root: unknown, entries: HarEntry[]): Recording[] {
  const fields: Record<string, unknown> = typeof root === 'object' ? { ...root } : {};
  if ('log' in fields) return harRecordings(fields.log, entries);
  if ('formatVersion' in fields && 'requests' in fields) return [parseReport(fields)];
  // The line that `weigh --json` writes for a page that did not load.
  if ('url' in fields && 'mode' in fields && 'error' in fields) return [];
  if (Array.isArray(root))
    throw new ContentError('It is a JSON list, not a HAR file. If it holds budgets, open it as a budget.');
  throw new ContentError('It is JSON, but neither a HAR file nor a Weighbridge report.');
}

/** Reads a HAR file or Weighbridge's JSON into one report for each page. An error names the file and the cause. */
export async function importReports(name: string, bytes: AsyncIterable<Uint8Array<ArrayBuffer>>): Promise<Report[]> {
  const reports: Report[] = [];
  const entries: HarEntry[] = [];
  let count = 0;
  try {
    await readJsonValues(fileText(bytes), {
      streamed: '$.log.entries',
      onItem(item) {
        if (++count > MAX_REQUESTS) {
          throw new ContentError(`It holds more than the limit of ${MAX_REQUESTS.toLocaleString('en')} requests.`);
        }
        entries.push(parseHarEntry(item, count));
      },
      onRoot(root) {
        for (const recording of recordingsOf(root, entries.splice(0))) reports.push(reportOf(recording, name));
      },
    });
    if (reports.length === 0)
      throw new Error('It holds no requests. Record the page while it loads, and export again.');
  } catch (error) {
    throw new Error(`Cannot import ${name}. ${messageOf(error)}`);
  }
  return reports;
}
