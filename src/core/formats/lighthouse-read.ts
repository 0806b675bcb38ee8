// Lighthouse lists a page's requests in its `network-requests` audit. They are read as the HAR entries that they imply.
import * as v from 'valibot';
import { storableUrl } from '../report/safe-url';
import { type HarEntry, looseAmount, looseDate, looseObject, looseText, parseHarEntry } from './har-entry';
import { foreignRecording } from './har-read';
import { ContentError } from './json-values';
import type { ReadRecording } from './report-schema';

const NOTICE = {
  code: 'from-lighthouse',
  message:
    'Lighthouse keeps no response headers, so caching is not checked. It leaves out what service workers and WebSockets download.',
};

const itemSchema = looseObject({
  url: looseText,
  protocol: looseText,
  networkRequestTime: looseAmount,
  networkEndTime: looseAmount,
  // The names before Lighthouse 10.
  startTime: looseAmount,
  endTime: looseAmount,
  finished: v.optional(v.unknown()),
  transferSize: looseAmount,
  resourceSize: looseAmount,
  statusCode: looseAmount,
  mimeType: looseText,
  resourceType: looseText,
});
type Item = v.InferOutput<typeof itemSchema>;

const resultSchema = looseObject({
  fetchTime: looseDate,
  mainDocumentUrl: looseText,
  finalUrl: looseText,
  finalDisplayedUrl: looseText,
  runtimeError: looseObject({ code: looseText, message: looseText }),
  audits: looseObject({
    'network-requests': looseObject({ details: looseObject({ items: v.fallback(v.array(itemSchema), []) }) }),
  }),
});

function entryOf(item: Item, number: number, startedAt: number): HarEntry {
  const start = item.networkRequestTime ?? item.startTime ?? 0;
  const end = item.networkEndTime ?? item.endTime;
  const finished = item.finished !== false;
  const response = {
    status: item.statusCode,
    httpVersion: item.protocol,
    content: { size: finished ? item.resourceSize : null, mimeType: item.mimeType },
    _transferSize: item.transferSize,
    _error: finished && !item.statusCode ? 'Failed' : null,
  };
  const time = finished && end !== null ? end - start : null;
  const entry = parseHarEntry({ request: { url: item.url }, response, time, _resourceType: item.resourceType }, number);
  return { ...entry, startedDateTime: startedAt + start };
}

function recordingOf(input: unknown): ReadRecording[] {
  const result = v.parse(resultSchema, input);
  const { code, message } = result.runtimeError;
  if (code && code !== 'NO_ERROR') {
    throw new ContentError(`Its Lighthouse run failed (${(message ?? code).slice(0, 300)}). Run Lighthouse again.`);
  }
  const { items } = result.audits['network-requests'].details;
  if (items.length === 0) return [];
  const startedAt = result.fetchTime ?? Date.now();
  const url = storableUrl(result.mainDocumentUrl ?? result.finalUrl ?? result.finalDisplayedUrl ?? '');
  const entries = items.map((item, i) => entryOf(item, i + 1, startedAt));
  const recording = foreignRecording({ url, title: '', startedAt }, entries, { name: 'Lighthouse', version: null });
  // An unfinished request has had at least the bytes that Lighthouse counted.
  const requests = recording.requests.map((row, i) =>
    items[i]?.finished === false
      ? ({ ...row, state: 'open', transferBytes: null, sizeSource: 'unknown' } as const)
      : row,
  );
  return [{ ...recording, notices: [NOTICE], requests }];
}

/** The results in Lighthouse's own file, in a user flow, or in an answer of PageSpeed Insights. `null` for other JSON. */
export function lighthouseRecordings(root: Record<string, unknown>): ReadRecording[] | null {
  const steps: unknown[] = Array.isArray(root.steps) ? root.steps : [];
  const results = [root, root.lighthouseResult, root.lhr, ...steps.map((step) => Object(step).lhr)].filter(
    (result) => 'lighthouseVersion' in Object(result),
  );
  if (results.length === 0) return null;
  const recordings = results.flatMap(recordingOf);
  if (recordings.length > 0) return recordings;
  throw new ContentError('Its Lighthouse result lists no requests. Run Lighthouse with the Performance category.');
}
