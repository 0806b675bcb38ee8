import * as v from 'valibot';
import { storableUrl } from './safe-url';
import { timingSchema } from './timing-schema';
import { TRIED_STATES } from './trial';

const figure = v.pipe(v.number(), v.finite());
const url = v.pipe(v.string(), v.transform(storableUrl));

export const trialSchema = v.object({
  untried: v.optional(v.string()),
  transferBytes: v.nullable(figure),
  savedBytes: v.nullable(figure),
  deferredBytes: v.nullable(figure),
  likeness: v.nullable(figure),
  unansweredRequests: figure,
  gaps: v.array(v.string()),
  timing: v.nullable(v.object({ ...timingSchema.entries, network: v.string(), before: timingSchema })),
  fixes: v.array(
    v.object({
      id: v.string(),
      url,
      files: v.array(url),
      beforeBytes: figure,
      afterBytes: figure,
      state: v.picklist(TRIED_STATES),
      reason: v.nullable(v.string()),
      code: v.optional(v.string()),
      note: v.optional(v.string()),
    }),
  ),
});
