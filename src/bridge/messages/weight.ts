import * as v from 'valibot';
import { optionEntries } from '../../core/options/registry';
import { overrideSchema } from '../../core/overrides/override';
import { DEVICES } from '../../core/report/conditions';
import type { Report } from '../../core/report/report';
import { MAX_STEP_NAME } from '../../core/report/steps';
import type { TabSummary } from '../tab-summary';
import { message } from './define';

const tabId = v.pipe(v.number(), v.integer(), v.minValue(0));
const amount = v.pipe(v.number(), v.minValue(0), v.maxValue(Number.MAX_SAFE_INTEGER));
const whole = v.pipe(amount, v.integer());
const word = v.pipe(v.string(), v.maxLength(64));

const timing = v.object({
  url: v.pipe(v.string(), v.regex(/^https?:\/\//), v.maxLength(2 ** 21)),
  initiator: word,
  startedAt: amount,
  waitMs: amount,
  durationMs: amount,
  transferSize: whole,
  encodedSize: whole,
  decodedSize: whole,
  status: whole,
  protocol: word,
  fromCache: v.boolean(),
  viaWorker: v.boolean(),
  ahead: v.optional(v.picklist(['prefetched', 'early-hints'])),
});

const stepMark = v.variant('kind', [
  v.object({ kind: v.literal('input'), at: amount }),
  v.object({ kind: v.literal('route'), at: amount, name: v.pipe(v.string(), v.maxLength(MAX_STEP_NAME)) }),
]);

const pixels = v.nullable(amount);
const screen = v.object({ device: v.picklist(DEVICES), width: pixels, height: pixels, pixelRatio: pixels });

/** With `url` it loads that address, in place of reloading the tab. */
const recording = v.strictObject({
  tabId,
  url: v.optional(v.pipe(v.string(), v.url())),
  ...optionEntries,
  overrides: v.optional(v.array(overrideSchema)),
});

/** The lock that is held while a script runs as a step in a tab. */
export const stepLock = (tabId: number): string => `step:${tabId}`;

export const weightMessages = {
  /** The tab's report with every row, or `null` when nothing was recorded. */
  'weight.report': message<Report | null>()(v.object({ tabId })),
  'weight.summary': message<TabSummary>()(v.object({ tabId })),
  /** The same report, after reading from the open page what the gatherers can without a reload. */
  'weight.gather': message<Report | null>()(v.object({ tabId })),
  /**
   * Starts a recording, and answers once steps may begin, or with `false` if it was cut short before then. Either way
   * `weight.stop` gives its report. With `load: false` it loads nothing, its first step is the page's load,
   * and all that the tab loads from then on goes into one report.
   */
  'weight.start': message<boolean>()(
    v.strictObject({ ...recording.entries, load: v.optional(v.boolean()), live: v.optional(v.boolean()) }),
  ),
  /** A recording with no scripted steps, from start to stop. It answers when the recording has ended. */
  'weight.exact': message<Report>()(recording),
  /** The same without the debugger. */
  'weight.live': message<Report>()(recording),
  /** Starts a trial of the tab's page, and answers with its id. It weighs first, unless the responses are held. */
  'weight.tryFixes': message<string>()(recording),
  /** Starts a step. One that is `scripted` goes on across navigations, until `weight.endStep`. */
  'weight.beginStep': message()(
    v.object({ tabId, name: v.pipe(v.string(), v.nonEmpty(), v.maxLength(MAX_STEP_NAME)), scripted: v.boolean() }),
  ),
  /** Answers when the page is quiet: with the reason if the step failed. */
  'weight.endStep': message<string | null>()(
    v.object({ tabId, error: v.optional(v.pipe(v.string(), v.maxLength(1000))) }),
  ),
  /** Ends the tab's recording. Answers with the report of one that `weight.start` began, and otherwise at once. */
  'weight.stop': message<Report | null>()(v.object({ tabId })),
  /** A frame's Resource Timing entries and step marks. Answers once they are stored: whether the frame should go on sending. */
  'weight.timings': message<boolean>()(
    v.object({
      batch: whole,
      top: v.boolean(),
      timings: v.pipe(v.array(timing), v.maxLength(1000)),
      marks: v.optional(v.pipe(v.array(stepMark), v.maxLength(1000))),
      screen: v.optional(screen),
    }),
    ['content'],
  ),
};
