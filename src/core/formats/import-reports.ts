import * as v from 'valibot';
import type { Bytes } from '../bytes';
import { messageOf } from '../errors';
import { DEVICES } from '../report/conditions';
import { failureNotices } from '../report/failed-requests';
import { REPORT_FORMAT_VERSION, type Report } from '../report/report';
import { withStepTotals } from '../report/steps';
import { totalsOf } from '../report/totals';
import type { PageFailure } from '../site/site';
import { fileText, isZip, peekAtStart } from './file-text';
import { type HarEntry, parseHarEntry } from './har-entry';
import { harRecordings } from './har-read';
import { ContentError, type JsonListener, readJsonValues } from './json-values';
import { lighthouseRecordings } from './lighthouse-read';
import { parseReport, type ReadRecording, runSchema } from './report-schema';
import { filesInZip } from './zip-read';

const MAX_REQUESTS = 500_000;
const MAX_ZIPPED_FILES = 1000;

function reportOf({ recorder, requests, steps, ...heading }: ReadRecording, file: string): Report {
  // Our own recordings open as they were saved, and Lighthouse does not tell a failed request from a blocked one.
  const failures = ['exact', 'live', 'Lighthouse'].includes(recorder) ? [] : failureNotices(requests, heading.url);
  return {
    formatVersion: REPORT_FORMAT_VERSION,
    id: crypto.randomUUID(),
    mode: 'imported',
    ...heading,
    notices: [
      ...heading.notices,
      ...failures.filter(({ code }) => !heading.notices.some((each) => each.code === code)),
    ],
    imported: { file, recorder },
    totals: totalsOf(requests),
    ...(steps && { steps: withStepTotals(steps, requests) }),
    requests: requests.map((row, i) => ({ ...row, id: String(i + 1) })),
  };
}

/** The line that `weigh --json` writes for a page that did not load. */
const failureSchema = v.object({
  url: v.string(),
  mode: v.string(),
  error: v.object({ message: v.string() }),
  device: v.optional(v.picklist(DEVICES)),
  run: runSchema,
});

function recordingsOf(root: unknown, entries: HarEntry[], rows: unknown[]): ReadRecording[] {
  const fields: Record<string, unknown> = typeof root === 'object' ? { ...root } : {};
  if ('log' in fields) return harRecordings(fields.log, entries);
  if ('formatVersion' in fields && 'requests' in fields) {
    return [parseReport({ ...fields, requests: Array.isArray(fields.requests) ? rows : fields.requests })];
  }
  const lighthouse = lighthouseRecordings(fields);
  if (lighthouse) return lighthouse;
  throw new ContentError('It is JSON, but neither a HAR file nor a Lighthouse result nor a Weighbridge report.');
}

/** The file itself, or else the HAR files in a zip archive. Playwright puts each body beside them, some as JSON. */
async function contentsOf(file: AsyncIterable<Bytes>): Promise<AsyncIterable<Bytes>[]> {
  const [head, bytes] = await peekAtStart(file);
  if (!isZip(head)) return [bytes];
  // macOS adds a hidden "._" file for each real one.
  const files = (await filesInZip(bytes)).filter(({ name }) => !/(^|\/)\._/.test(name));
  const hars = files.filter(({ name }) => /\.har$/i.test(name));
  const chosen = hars.length > 0 ? hars : files.filter(({ name }) => /\.(jsonl?|ndjson)$/i.test(name));
  if (chosen.length === 0) throw new Error('It is a zip archive with no .har or .json file in it.');
  if (chosen.length > MAX_ZIPPED_FILES) throw new Error(`It holds more than the limit of ${MAX_ZIPPED_FILES} files.`);
  return chosen.map(({ read }) => read());
}

/**
 * Reads a HAR file, a Lighthouse result or Weighbridge's JSON into one report for each page. An error names the file
 * and the cause. With `onFailure`, a file that holds only pages which failed is no error.
 */
export async function importReports(
  name: string,
  bytes: AsyncIterable<Bytes>,
  onFailure?: (page: PageFailure) => void,
): Promise<Report[]> {
  const reports: Report[] = [];
  const entries: HarEntry[] = [];
  const rows: unknown[] = [];
  let entryCount = 0;
  let hasFailures = false;
  const listener: JsonListener = {
    streamed: ['$.log.entries', '$.requests'],
    onItem(item, list) {
      if (list === 'entries') entries.push(parseHarEntry(item, ++entryCount));
      else rows.push(item);
      if (Math.max(entryCount, rows.length) > MAX_REQUESTS) {
        throw new ContentError(`It holds more than the limit of ${MAX_REQUESTS.toLocaleString('en')} requests.`);
      }
    },
    onRoot(root) {
      if (v.is(failureSchema, root)) {
        hasFailures = true;
        return onFailure?.({
          url: root.url,
          message: root.error.message,
          ...(root.device && { device: root.device }),
          ...(root.run && { run: root.run }),
        });
      }
      for (const recording of recordingsOf(root, entries.splice(0), rows.splice(0))) {
        reports.push(reportOf(recording, name));
      }
    },
  };
  try {
    for (const content of await contentsOf(bytes)) await readJsonValues(fileText(content), listener);
    if (reports.length === 0 && !(hasFailures && onFailure)) {
      throw new Error('It holds no requests. Record the page while it loads, and export again.');
    }
  } catch (error) {
    throw new Error(`Cannot import ${name}. ${messageOf(error)}`);
  }
  return reports;
}
