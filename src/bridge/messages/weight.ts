import * as v from 'valibot';
import type { Report } from '../../core/weight/report';
import { message } from './define';

const tabId = v.pipe(v.number(), v.integer(), v.minValue(0));

export const weightMessages = {
  /** The tab's report with every row, or `null` when nothing was recorded. */
  'weight.report': message<Report | null>()(v.object({ tabId })),
  /** Records one load with the debugger, and answers when the recording has ended. */
  'weight.exact': message<Report>()(
    v.object({
      tabId,
      visit: v.picklist(['cold', 'warm']),
      /** Loads this address in place of reloading the tab. */
      url: v.optional(v.pipe(v.string(), v.url())),
      keepRecording: v.optional(v.boolean(), false),
      coverage: v.optional(v.boolean(), false),
      timeoutMs: v.optional(v.pipe(v.number(), v.minValue(1)), 60_000),
    }),
  ),
};
