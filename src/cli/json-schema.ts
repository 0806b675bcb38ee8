// The JSON Schema of the lines that `--json` prints. A report's own fields come from the schema that imports check.
import { type JsonSchema, toJsonSchema } from '@valibot/to-json-schema';
import * as v from 'valibot';
import { BUDGET_TYPES, type BudgetLine, type BudgetResult } from '../core/budgets/budget';
import type { GrowthResult, Sizes } from '../core/comparison/change';
import type { PackageChange } from '../core/comparison/compare';
import type { Combined, NotChecked } from '../core/findings/findings';
import { headingSchema, rowSchema, runSchema } from '../core/formats/report-schema';
import { GATHERERS, type GathererName } from '../core/gatherers/registry';
import { DEVICES } from '../core/report/conditions';
import { DELAY_LABELS, type Delay } from '../core/report/paint-path';
import {
  MODES,
  REPORT_FORMAT_VERSION,
  RESOURCE_TYPES,
  type Report,
  type Step,
  type Totals,
} from '../core/report/report';
import type { TimeChange } from '../core/report/timing';
import type { ComparedPage, FailedPage, JudgedChange, PageReport } from './weigh/page-result';

/** A schema for every field of a type, the optional ones too, so that the compiler notices a new field. */
type Entries<Type> = { [Name in keyof Required<Type>]: v.GenericSchema<unknown, Type[Name]> };
const objectOf = <Type>(entries: Entries<Type>): v.GenericSchema<unknown, Type> =>
  v.object(entries as v.ObjectEntries) as v.GenericSchema<unknown, Type>;
/** For a field that earlier releases did not write, so that their files fit too. */
type AddedLater<Type, Name extends keyof Type> = Omit<Type, Name> & Partial<Pick<Type, Name>>;

const [number, text, flag] = [v.number(), v.string(), v.boolean()];
const texts = v.array(text);
const device = v.picklist(DEVICES);
const type = v.picklist(RESOURCE_TYPES);
const kind = v.picklist(['added', 'removed', 'changed']);
const verdict = v.picklist(['over', 'unknown', 'under']);
const error = v.object({ message: text });

const sums: Entries<Totals> = {
  transferBytes: number,
  decodedBytes: number,
  requests: number,
  unknownRequests: number,
  unknownFavicons: v.optional(number),
};
const totals = objectOf<Totals>(sums);

const finding = objectOf<AddedLater<PageReport['findings'][number], 'method'>>({
  id: text,
  title: text,
  fix: text,
  method: v.optional(text),
  bytes: number,
  measured: flag,
  lowerBound: flag,
  repeatVisits: flag,
  delays: v.optional(v.picklist(Object.keys(DELAY_LABELS) as Delay[])),
  requestIds: texts,
});

const budget = objectOf<BudgetResult>({
  host: v.optional(text),
  path: text,
  device: v.optional(device),
  verdict: v.picklist([...verdict.options, 'unchecked']),
  lines: v.array(
    objectOf<BudgetLine>({
      step: v.optional(text),
      resourceType: v.picklist(BUDGET_TYPES),
      unit: v.picklist(['bytes', 'requests']),
      limit: number,
      actual: number,
      lowerBound: flag,
      verdict,
    }),
  ),
  notChecked: texts,
  stepsNotTaken: v.optional(texts),
  reason: v.optional(text),
  judged: v.optional(v.picklist(['load', 'first-visit'])),
  iconBytes: v.optional(number),
});

const difference = { beforeBytes: number, afterBytes: number, bytes: number };
const sizes = { ...difference, uncertain: flag, withinNoise: flag } satisfies Entries<Sizes>;
const time = v.optional(objectOf<TimeChange>({ beforeMs: number, afterMs: number, ms: number, withinSpread: flag }));

const change = objectOf<JudgedChange>({
  ...sizes,
  byType: v.array(v.object({ type, ...sizes })),
  byRequest: v.array(v.object({ url: text, beforeUrl: v.optional(text), type, kind, ...sizes })),
  byPackage: v.array(objectOf<PackageChange>({ name: text, kind, ...difference })),
  byStep: v.array(v.object({ name: text, ...sizes })),
  timing: v.optional(v.object({ fcpMs: time, lcpMs: time, loadMs: time })),
  differences: texts,
  broken: v.optional(texts),
  warnings: texts,
  growth: v.optional(objectOf<GrowthResult>({ verdict, limitBytes: number, bytes: number, reason: text })),
});

/** A report that the extension exports has none of these. */
const added: Record<Exclude<keyof PageReport, keyof Report>, v.GenericSchema> = {
  findings: v.optional(v.array(finding)),
  notChecked: v.optional(
    v.array(
      objectOf<NotChecked>({
        id: text,
        title: text,
        reason: text,
        options: v.nullable(v.array(v.picklist(Object.keys(GATHERERS) as GathererName[]))),
      }),
    ),
  ),
  savings: v.optional(objectOf<Combined>({ measuredBytes: number, estimatedBytes: number, repeatVisitBytes: number })),
  budget: v.nullish(budget),
  change: v.nullish(change),
  broken: v.optional(texts),
};

const report = v.object({
  formatVersion: v.literal(REPORT_FORMAT_VERSION),
  id: text,
  ...headingSchema.entries,
  totals,
  steps: v.optional(v.array(objectOf<Step>({ name: text, startMs: number, error: v.optional(text), ...sums }))),
  requests: v.array(rowSchema),
  ...added,
});

const failedPage = objectOf<FailedPage>({
  url: text,
  mode: v.picklist(MODES),
  error,
  device: v.optional(device),
  run: runSchema,
});

const comparedPage = v.union([
  objectOf<AddedLater<ComparedPage, 'device'>>({
    url: text,
    device: v.optional(device),
    test: v.optional(text),
    status: v.picklist(['compared', 'new', 'missing']),
    totals,
    change: v.nullable(change),
    broken: v.optional(texts),
  }),
  v.object({ url: text, device: v.optional(device), status: v.literal('failed'), error }),
]);

const frame = { frameId: number, url: text, logs: v.array(v.object({ level: text, text })) };
const scriptResult = v.union([
  v.object({ ...frame, ok: v.literal(true), value: v.unknown(), preview: text, truncated: flag }),
  // An error keeps its own properties, whatever they are.
  v.object({ ...frame, ok: v.literal(false), error: v.objectWithRest({ name: text, message: text }, v.unknown()) }),
]);

const job = { host: v.picklist(['page', 'extension']), bytesRead: number, sources: texts, notes: texts };
const streamJob = v.union([
  v.object({ ...job, ok: v.literal(true), result: v.record(text, v.unknown()) }),
  v.object({ ...job, ok: v.literal(false), error }),
]);

const LINES = { report, failedPage, comparedPage, scriptResult, streamJob };

export const jsonSchema = (): JsonSchema => ({
  title: 'A line of weighbridge --json',
  ...toJsonSchema(v.union(Object.values(LINES)), {
    definitions: { ...LINES, request: rowSchema, totals, finding, budget, change },
    // These clean or cross-check a value, and say nothing of its shape.
    ignoreActions: ['transform', 'check', 'finite'],
    // Validators warn of a tuple whose length is open.
    overrideSchema: ({ valibotSchema, jsonSchema: schema }) =>
      valibotSchema.type === 'tuple' ? { ...schema, maxItems: schema.minItems } : undefined,
  }),
});
