import * as v from 'valibot';
import type { BodySearch, HeldResponse, SmallerImage } from '../../core/inspect/held';
import { workSchema } from '../../core/inspect/responses';
import { inspectedRequestEntries, inspectionSchema } from '../../core/report/inspection-schema';
import { message } from './define';

// Content scripts may send none of these: they would give one site the responses of another.

const whole = v.pipe(v.number(), v.integer(), v.minValue(0));
const reportId = v.string();
const work = v.array(workSchema);
const request = { reportId, requestId: v.string() };

/** Served by the offscreen document, which holds the bodies. */
export const heldMessages = {
  /** Begins to inspect a report. The bodies that the page received follow on `BODY_CHANNEL`. */
  'inspection.hold': message()(v.object({ reportId, tabId: whole, url: v.string(), work })),
  /** Takes up the work that is left, and that on later responses. */
  'inspection.resume': message()(v.object({ reportId, work })),
  'inspection.halt': message()(v.object({ reportId })),
  /** The tab has left its page, whose responses go unless they are retained. */
  'inspection.leave': message()(v.object({ tabId: whole })),
  'inspection.response': message<HeldResponse | null>()(v.object(request)),
  'inspection.body': message<Uint8Array<ArrayBuffer>>()(v.object({ ...request, offset: whole, length: whole })),
  'inspection.text': message<string[]>()(v.object({ ...request, offsets: v.array(whole) })),
  'inspection.search': message<BodySearch>()(
    v.object({
      reportId,
      text: v.pipe(v.string(), v.minLength(1), v.maxLength(1000)),
      matchCase: v.boolean(),
      first: v.optional(whole),
      requestId: v.optional(v.string()),
    }),
  ),
  'inspection.image': message<SmallerImage>()(v.object(request)),
  /** Uses the file, or with `null` fetches the map that the request names, wherever that is. */
  'inspection.map': message()(v.object({ ...request, file: v.nullable(v.blob()) })),
};

/** Served by the service worker, which owns the reports. */
export const inspectionMessages = {
  'inspection.start': message()(v.object({ tabId: whole })),
  'inspection.cancel': message()(v.object({ tabId: whole })),
  /** Adds the latest results to a report. */
  'inspection.record': message()(
    v.object({
      reportId,
      tabId: whole,
      requests: v.array(v.object({ id: v.string(), results: v.object(inspectedRequestEntries) })),
      progress: v.pick(inspectionSchema, ['done', 'total', 'skipped']),
    }),
  ),
};

export type InspectionMessages = typeof heldMessages & typeof inspectionMessages;
