// The shapes of a run, shared by the runner and whoever shows its results.

import { messageOf } from '../core/errors';
import type { ActionName } from '../core/scripts/actions';
import type { LogLine, ScriptEnding, ScriptProgress, ScriptUpdate } from '../core/scripts/reply';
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
  progress: ScriptProgress | null;
  /** `null` while the script runs. */
  ending: ScriptEnding | null;
  durationMs: number;
  route: ScriptRoute['name'] | null;
}

export type FrameResult = FrameState & { ending: ScriptEnding };

export interface ScriptOptions {
  allFrames?: boolean;
  timeoutMs?: number;
  signal?: AbortSignal;
  /** Names the run, so that it can be rejoined. It must be random, since it keeps the page from listening in. */
  id?: string;
  /** Starts nothing, and waits for the replies of the run with this `id`, which a popup began before it closed. */
  rejoin?: boolean;
  /** Called when a frame starts, has an update and ends. */
  onChange?(state: FrameState): void;
}

export interface FrameRun {
  frame: Frame;
  /** Aborted when the run has ended, for whatever reason. */
  signal: AbortSignal;
  onUpdate(update: ScriptUpdate): void;
}

/** A way to get code running. One route serves all the frames of one run in one tab. */
export interface ScriptRoute {
  name: 'scripting' | 'userScripts' | 'debugger' | 'worker' | 'rejoin';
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
