// The shapes of a run, shared by the runner and whoever shows its results.

import { messageOf } from '../core/errors';
import type { ActionName } from '../core/scripts/actions';
import type { Ending, LogLine, News, Progress } from '../core/scripts/answer';
import type { World } from '../core/scripts/snippet';
import { type ErrorValue, errorValue } from '../core/values/value';

export type Script = { action: ActionName } | { code: string; world: World };

export const DEFAULT_TIMEOUT_MS = 30_000;

export interface Frame {
  tabId: number;
  frameId: number;
  url: string;
  /** Missing where the script did not run in a document. */
  documentId?: string;
  /** Set where `webNavigation` does not know the frame, as with `blob:` and `javascript:` ones. */
  unlisted?: true;
}

export interface FrameState extends Frame {
  logs: LogLine[];
  progress: Progress | null;
  /** `null` while the script runs. */
  ending: Ending | null;
  durationMs: number;
  route: Route['name'] | null;
}

export type FrameResult = FrameState & { ending: Ending };

export interface RunOptions {
  allFrames?: boolean;
  timeoutMs?: number;
  signal?: AbortSignal;
  /** Called when a frame starts, has news and ends. */
  onChange?(state: FrameState): void;
}

export interface FrameRun {
  frame: Frame;
  /** Aborted when the run has ended, for whatever reason. */
  signal: AbortSignal;
  onNews(news: News): void;
}

/** A way to get code running. One route serves all the frames of one run in one tab. */
export interface Route {
  name: 'scripting' | 'userScripts' | 'debugger' | 'worker';
  /** Gives the answer's text, or anything else where Chrome lost it. */
  start(run: FrameRun): Promise<unknown>;
  close?(): Promise<void>;
}

/** Why a run ended without an answer from the script. `UnavailableError` means that it could not start. */
export class RunError extends Error {
  constructor(
    override readonly name:
      | 'UnavailableError'
      | 'TimeoutError'
      | 'AbortError'
      | 'NavigationError'
      | 'TabClosedError'
      | 'TabCrashedError'
      | 'WorkerError',
    message: string,
  ) {
    super(message);
  }
}

export const runErrorValue = (thrown: unknown): ErrorValue =>
  errorValue(thrown instanceof RunError ? thrown.name : 'UnavailableError', messageOf(thrown));
