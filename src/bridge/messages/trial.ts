import * as v from 'valibot';
import { FIX_FORMATS, FIX_GROUPS } from '../../core/fixes/define';
import type { Paste } from '../../core/fixes/pastes';
import type { Decision } from '../../core/interception-rule';
import { network, runs } from '../../core/options/timing';
import type { Report } from '../../core/report/report';
import type { Trial } from '../../core/report/trial';
import { trialSchema } from '../../core/report/trial-schema';
import { REPLAY_PHASES, type ReplayEnd } from '../../core/trial/replay';
import { message } from './define';

// Content scripts may send none of these: they would give one site the responses of another.

export interface TrialStatus {
  id: string;
  state: 'running' | 'done' | 'cancelled' | 'failed';
  /** `making` counts files and `trying` pages. `searching` looks for a fix that changed one of them. */
  phase: 'making' | 'trying' | 'searching';
  done: number;
  total: number;
  /** It is `done`, and its pages are now being timed. Each `timing` appears in `trials`, and may then be refined. */
  isTiming?: boolean;
  error?: string;
  /** One for each page, in their order, once it is done. They stay while a switch is being tried. */
  trials: Trial[];
}

export interface ScreenPair {
  name: string;
  before: Blob;
  after: Blob;
}

export interface TrialFile {
  url: string;
  /** `false` where it replaces the file at the same address. */
  isNew: boolean;
  isPage: boolean;
  size: number;
}

const id = v.string();
const whole = v.pipe(v.number(), v.integer(), v.minValue(0));
const webUrl = v.pipe(v.string(), v.regex(/^https?:\/\//));
const report = v.custom<Report>(
  (value) => typeof Object(value).id === 'string' && Array.isArray(Object(value).requests),
);

/** Served by the offscreen document, which holds the bodies and the fixes. It keeps one trial at a time. */
export const trialMessages = {
  /** Makes the fixes for pages whose responses are held, and tries them. Answers once that has begun. */
  'trial.start': message()(
    v.object({
      id,
      /** `steps` are those that `--step` ran. Of the others, a route is followed by its link. */
      pages: v.pipe(
        v.array(v.object({ report, steps: v.optional(v.array(v.object({ name: v.string(), code: v.string() }))) })),
        v.nonEmpty(),
      ),
      /** Every file of a folder, on the server that the pages came from. */
      folderUrls: v.optional(v.array(webUrl)),
      only: v.optional(v.array(v.picklist(FIX_GROUPS))),
      format: v.optional(v.picklist(FIX_FORMATS)),
      /** The link on which both sides are timed once the trial is done. Without it they are not. */
      network: v.optional(network.schema),
      runs: v.optional(runs.schema),
    }),
  ),
  'trial.status': message<TrialStatus | null>()(v.object({ id })),
  /** While the pages are being timed, it stops only that. */
  'trial.cancel': message()(v.object({ id })),
  /** Tries the page again without these fixes, each given by its `fixKey`, and with all others that were kept. */
  'trial.switch': message()(v.object({ id, off: v.array(v.string()) })),
  /** How many screens of a page were compared, and one of them. */
  'trial.screens': message<{ count: number; pair: ScreenPair | null }>()(v.object({ id, page: whole, screen: whole })),
  /** The files that the kept fixes change or add. */
  'trial.files': message<TrialFile[]>()(v.object({ id })),
  /** One of those, or with `fix` a file of that fix in any state, or with `original` a file as it was. */
  'trial.file': message<Blob>()(
    v.object({ id, url: v.string(), fix: v.optional(v.string()), original: v.optional(v.boolean()) }),
  ),
  /** The edits of each fix as text to paste, by its `fixKey`. */
  'trial.pastes': message<Record<string, Paste[]>>()(v.object({ id })),
  'trial.drop': message()(v.object({ id })),
  /** A request of the replay that is under way. `isComplete` once the page has asked for all that it is known to. */
  'trial.answer': message<{ decision: Decision; isNews: boolean; isComplete: boolean }>()(
    v.object({
      replayId: id,
      method: v.string(),
      url: webUrl,
      phase: v.picklist(REPLAY_PHASES),
      priority: v.picklist(['VeryLow', 'Low', 'Medium', 'High', 'VeryHigh']),
      preflight: v.optional(v.object({ origin: v.string(), method: v.string(), names: v.string() })),
    }),
  ),
  'trial.screenshot': message()(
    v.object({
      replayId: id,
      name: v.string(),
      png: v.string(),
      images: v.array(v.tuple([v.number(), v.number(), v.number(), v.number()])),
    }),
  ),
};

/** The lock that the offscreen document holds while a trial's window is wanted. */
export const replayLock = (runId: string): string => `replay:${runId}`;

/** Served by the service worker, which has the debugger. */
export const replayMessages = {
  /** Loads a page in the trial's own window, and asks the offscreen document for every response. */
  'replay.load': message<ReplayEnd>()(
    v.object({
      runId: id,
      replayId: id,
      url: webUrl,
      /** The tab that was recorded, whose session storage the page gets a copy of. */
      tabId: whole,
      device: v.optional(v.string()),
      viewport: v.string(),
      /** The page is waited for at least this long after its load event. */
      waitMs: v.number(),
      /** An expression to run in the page, or without one a scroll to the end. */
      steps: v.array(v.object({ name: v.string(), source: v.optional(v.string()) })),
      screenshots: v.boolean(),
    }),
  ),
  /** Ends the replay that is under way, and closes its window. */
  'replay.halt': message()(v.object({ runId: id })),
  /** Puts a trial's figures on its tab's report. */
  'replay.keep': message()(v.object({ tabId: whole, reportId: id, trial: trialSchema })),
};

export type TrialMessages = typeof trialMessages & typeof replayMessages;
