import * as v from 'valibot';
import { gatheredReportEntries, gatheredRequestEntries } from '../gatherers/registry';
import { DEVICES } from '../report/conditions';
import { keptHeaders } from '../report/headers';
import { inspectedRequestEntries, inspectionSchema } from '../report/inspection-schema';
import {
  CACHE_STATES,
  CONTEXTS,
  INITIATOR_TYPES,
  MODES,
  PURPOSES,
  REPORT_FORMAT_VERSION,
  REQUEST_STATES,
  RESOURCE_TYPES,
  type Report,
  type RequestRow,
  SIZE_SOURCES,
  VISITS,
} from '../report/report';
import { storableUrl } from '../report/safe-url';
import { trialSchema } from '../report/trial-schema';
import { ContentError } from './json-values';

/** Far above any real size, and low enough that sums stay exact. */
export const MAX_AMOUNT = 1e13;

const amount = v.pipe(v.number(), v.minValue(0), v.maxValue(MAX_AMOUNT));
const known = v.nullable(v.pipe(amount, v.integer()));
/** Clocks of different processes disagree, so a time may be just below 0. */
const time = v.pipe(v.number(), v.minValue(-MAX_AMOUNT), v.maxValue(MAX_AMOUNT));
const text = v.nullable(v.string());
const url = v.pipe(v.string(), v.transform(storableUrl));
const condition = v.union([v.string(), v.number(), v.boolean(), v.null(), v.array(v.string())]);
const screen = { device: v.picklist(DEVICES), width: known, height: known, pixelRatio: v.nullable(amount) };

export const rowSchema: v.GenericSchema<unknown, RequestRow> = v.pipe(
  v.object({
    id: v.string(),
    url,
    method: v.string(),
    status: known,
    type: v.picklist(RESOURCE_TYPES),
    mimeType: text,
    site: v.string(),
    owner: v.string(),
    thirdParty: v.boolean(),
    context: v.picklist(CONTEXTS),
    contextUrl: v.nullable(url),
    transferBytes: known,
    minimumBytes: amount,
    headerBytes: known,
    decodedBytes: known,
    cachedBodyBytes: v.optional(amount),
    sizeSource: v.picklist(SIZE_SOURCES),
    encoding: text,
    cache: v.picklist(CACHE_STATES),
    state: v.picklist(REQUEST_STATES),
    error: text,
    protocol: text,
    startMs: time,
    waitMs: v.nullable(time),
    durationMs: v.nullable(time),
    fileName: text,
    redirectUrl: v.nullable(url),
    headers: v.pipe(
      v.record(v.string(), v.string()),
      v.transform((headers) => keptHeaders(Object.entries(headers).map(([name, value]) => ({ name, value })))),
    ),
    initiator: v.optional(v.object({ type: v.picklist(INITIATOR_TYPES), url: v.nullable(url), line: known })),
    purpose: v.optional(v.picklist(PURPOSES)),
    override: v.optional(v.string()),
    blocked: v.optional(v.boolean()),
    mocked: v.optional(v.boolean()),
    step: v.optional(v.string()),
    ...gatheredRequestEntries,
    ...inspectedRequestEntries,
    folded: v.optional(v.object({ requests: amount, unknownRequests: amount })),
  }),
  v.check(
    ({ transferBytes, minimumBytes }) => transferBytes === null || transferBytes === minimumBytes,
    'transferBytes and minimumBytes disagree',
  ),
);

export const runSchema = v.optional(
  v.object({ id: v.string(), page: v.optional(amount), pages: amount, shards: v.optional(amount) }),
);

/** Everything in a report but its identity, rows and totals. */
export const headingSchema = v.object({
  url,
  title: v.string(),
  mode: v.picklist(MODES),
  visit: v.picklist(VISITS),
  startedAt: amount,
  partial: v.boolean(),
  notices: v.array(v.object({ code: v.string(), message: v.string() })),
  steps: v.optional(v.array(v.object({ name: v.string(), startMs: time, error: v.optional(v.string()) }))),
  conditions: v.optional(v.objectWithRest(screen, condition)),
  stoppedAfterLoadMs: v.optional(amount),
  ...gatheredReportEntries,
  inspection: v.optional(inspectionSchema),
  trial: v.optional(trialSchema),
  run: runSchema,
  test: v.optional(v.string()),
  imported: v.optional(v.object({ file: v.string(), recorder: v.string() })),
});
export type Heading = v.InferOutput<typeof headingSchema>;

/** Checks data that Weighbridge wrote, and says where it has been damaged. */
export function parseOwn<Output>(schema: v.GenericSchema<unknown, Output>, input: unknown): Output {
  const result = v.safeParse(schema, input, { abortEarly: true });
  if (result.success) return result.output;
  const [issue] = result.issues;
  const place = v.getDotPath(issue) ?? 'its top level';
  throw new ContentError(`The report in it is damaged at ${place} (${issue.message.slice(0, 200)}). Export it again.`);
}

/** A page as a file describes it, before it becomes an imported report. */
export interface ReadRecording extends Omit<Heading, 'mode' | 'imported'> {
  recorder: string;
  requests: RequestRow[];
}

const reportSchema = v.object({ ...headingSchema.entries, requests: v.array(rowSchema) });

/** Reads a report as the JSON export and `weigh --json` write it. Totals are worked out again from the rows. */
export function parseReport(input: Record<string, unknown>): ReadRecording {
  if (Number(input.formatVersion) > REPORT_FORMAT_VERSION) {
    throw new ContentError('It comes from a newer Weighbridge. Update to open it.');
  }
  const { mode, imported, ...report }: Heading & Pick<Report, 'requests'> = parseOwn(reportSchema, input);
  return { ...report, recorder: imported?.recorder ?? mode };
}
