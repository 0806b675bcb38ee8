import { messageOf } from '../core/errors';
import { logged } from '../core/log';
import { readReply, readUpdate } from '../core/scripts/read-reply';
import type { ScriptReply, ScriptUpdate } from '../core/scripts/reply';
import { runEvents } from '../core/scripts/reply';
import { sleep, withTimeout } from '../core/sleep';
import { formatDuration } from '../core/units';
import { injectionRefusal, lossOf } from './frames';
import { inFrame } from './inject';
import {
  type Frame,
  type FrameResult,
  type FrameRun,
  type FrameState,
  RunError,
  runErrorValue,
  type ScriptOptions,
  type ScriptRoute,
} from './types';

const POLL_MS = 200;
/** How long a frame may take to answer before it counts as blocked. */
const PATIENCE_MS = 1000;
const NO_TIMERS = ' If the page forbids scripts, no timer runs in its own world: try the isolated one.';

export interface Plan extends ScriptOptions {
  id: string;
  timeoutMs: number;
  route: ScriptRoute;
}

/** Throws once the frame's document is gone. Closing, crashing and the back/forward cache share no event, so it asks. */
async function watchDocument({ frame, signal }: FrameRun): Promise<never> {
  for (;;) {
    await sleep(POLL_MS, signal);
    const loss = await lossOf(frame);
    if (loss) throw loss;
  }
}

async function followUpdates({ frame, signal, onUpdate }: FrameRun, id: string): Promise<never> {
  for (;;) {
    await sleep(POLL_MS, signal);
    const update = await contact(frame, id);
    if (update) onUpdate(update);
  }
}

async function replyOf(run: FrameRun, route: ScriptRoute): Promise<ScriptReply> {
  let cause =
    'The script gave no answer. The frame may forbid scripts, or have replaced built-ins: try the isolated world.';
  try {
    const answer = readReply(await route.start(run));
    if (answer) return answer;
  } catch (error) {
    const known = error instanceof RunError ? error : injectionRefusal(messageOf(error));
    if (known && (route.name === 'worker' || !(await lossOf(run.frame)))) throw known;
    cause = messageOf(error);
  }
  // Chrome drops a script a moment before it shows why, and then `watchDocument` has the better reason.
  await sleep(PATIENCE_MS, run.signal);
  throw new RunError('UnavailableError', cause);
}

/** Tells a script to stop, and answers with what the user should know. Chrome lets no extension end one by force. */
async function stop({ frame, onUpdate }: FrameRun, { id, route }: Plan, timedOut: boolean): Promise<string> {
  const update = await withTimeout(PATIENCE_MS, contact(frame, id, true));
  if (update === undefined) {
    return ' The page is not responding. Answer its dialog if one is open; after an endless loop, close the tab.';
  }
  if (!update) return timedOut && route.name !== 'scripting' ? NO_TIMERS : '';
  onUpdate(update);
  return '';
}

/** Runs in one frame. It always ends, with a value or an error, at the latest shortly after the timeout. */
export async function runFrame(frame: Frame, plan: Plan): Promise<FrameResult> {
  const { route, timeoutMs, signal, onChange } = plan;
  const startedAt = performance.now();
  const ended = new AbortController();
  let state: FrameState = { ...frame, logs: [], progress: null, ending: null, durationMs: 0, route: route.name };
  const onUpdate = ({ logs, progress }: ScriptUpdate): void => {
    if (state.ending || (!logs.length && progress?.text === state.progress?.text)) return;
    state = { ...state, logs: [...state.logs, ...logs], progress };
    onChange?.(state);
  };
  const run: FrameRun = { frame, signal: ended.signal, onUpdate };
  onChange?.(state);

  const inPage = route.name !== 'worker';
  const late = new RunError('TimeoutError', `The script timed out after ${formatDuration(timeoutMs)}.`);
  const cancelled = new RunError('AbortError', 'The script was cancelled.');
  let answer: ScriptReply;
  try {
    if (signal?.aborted) throw cancelled;
    answer = await Promise.race([
      replyOf(run, route),
      // The sleep rejects only when it is aborted.
      sleep(timeoutMs, AbortSignal.any([ended.signal, ...(signal ? [signal] : [])])).then(
        () => Promise.reject(late),
        () => Promise.reject(cancelled),
      ),
      ...(inPage ? [watchDocument(run), followUpdates(run, plan.id)] : []),
    ]).finally(() => ended.abort());
  } catch (thrown) {
    const remark = inPage && (thrown === late || thrown === cancelled) ? await stop(run, plan, thrown === late) : '';
    const error = runErrorValue(thrown);
    answer = { ending: { ok: false, error: { ...error, message: error.message + remark } }, logs: state.logs };
  }
  const result = { ...state, ...answer, durationMs: performance.now() - startedAt };
  state = result;
  return result;
}

/**
 * Fetches a running script's update, in whichever world, through DOM events that are named after the run. With `cancel`
 * it then aborts the script's signal. Settles only once the frame's thread is free.
 */
async function contact(frame: Frame, id: string, cancel = false): Promise<ScriptUpdate | null> {
  const text = await inFrame(
    frame,
    async (events, stop) => {
      let update: unknown = null;
      const listener = (event: Event): void => {
        update = (event as CustomEvent).detail;
      };
      document.addEventListener(events.update, listener);
      document.dispatchEvent(new Event(events.ask));
      document.removeEventListener(events.update, listener);
      if (stop) document.dispatchEvent(new Event(events.cancel));
      return update;
    },
    runEvents(id),
    cancel,
  ).catch(logged('Asking a running script for news', null));
  return readUpdate(text);
}
