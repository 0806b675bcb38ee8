import * as v from 'valibot';
import { storableUrl } from './safe-url';

const ms = v.pipe(v.number(), v.minValue(0), v.finite());
const time = v.nullable(ms);
const range = v.nullable(v.strictTuple([ms, ms]));

export const timingSchema = v.object({
  fcpMs: time,
  lcpMs: time,
  loadMs: time,
  lcpElement: v.nullable(v.string()),
  lcpUrl: v.nullable(v.pipe(v.string(), v.transform(storableUrl))),
  runs: v.pipe(ms, v.integer()),
  ranges: v.object({ fcpMs: range, lcpMs: range, loadMs: range }),
  reported: v.optional(v.object({ fcpMs: time, lcpMs: time, loadMs: time })),
});
