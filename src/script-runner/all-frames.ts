import type { ScriptEnding } from '../core/scripts/reply';
import { runEvents } from '../core/scripts/reply';
import type { ErrorValue } from '../core/values/value';
import { framesOf } from './frames';
import { inFrame } from './inject';
import { runFrame } from './one-frame';
import {
  DEFAULT_TIMEOUT_MS,
  type Frame,
  type FrameResult,
  RunError,
  runErrorValue,
  type ScriptOptions,
  type ScriptRoute,
} from './types';
import { unlistedFrames, whenLoaded } from './unlisted-frames';

/** What differs between an action and a snippet. */
export interface ScriptKind {
  route(id: string): ScriptRoute | Promise<ScriptRoute>;
  needsPage: boolean;
  /** Whether all of it happens in the page, so that it goes on while the popup is closed. */
  canRejoin: boolean;
  /** Has the last word on each frame's ending. */
  finish(ending: ScriptEnding): ScriptEnding | Promise<ScriptEnding>;
}

const NO_REPLY = 'The popup closed without keeping a result, and the page does not have one. Run it again.';

const rejoinRoute = (id: string): ScriptRoute => ({
  name: 'rejoin',
  async start({ frame }) {
    const reply = await inFrame(
      frame,
      async (events) =>
        new Promise((resolve) => {
          document.addEventListener(events.reply, (event) => resolve((event as CustomEvent).detail), { once: true });
          // The runtime answers by cancelling the event.
          if (document.dispatchEvent(new Event(events.rejoin, { cancelable: true }))) resolve(false);
        }),
      runEvents(id),
    );
    if (reply === false) throw new RunError('AbortError', NO_REPLY);
    return reply;
  },
});

async function topFrame(tabId: number): Promise<Frame> {
  // A closed tab has no address, and the result says that it closed.
  const tab = await chrome.tabs.get(tabId).catch(() => undefined);
  return { tabId, frameId: 0, url: tab?.url ?? '' };
}

function failure(frame: Frame, error: ErrorValue, { onChange }: ScriptOptions): FrameResult {
  const result: FrameResult = {
    ...frame,
    logs: [],
    progress: null,
    ending: { ok: false, error },
    durationMs: 0,
    route: null,
  };
  onChange?.(result);
  return result;
}

/** The one result of a run that did not start. */
export const refuse = async (tabId: number, error: ErrorValue, options: ScriptOptions): Promise<FrameResult[]> => [
  failure(await topFrame(tabId), error, options),
];

/** Runs in every frame at once, each by a call of its own, so that none waits for another. */
export async function runInFrames(tabId: number, options: ScriptOptions, kind: ScriptKind): Promise<FrameResult[]> {
  const { allFrames = false, timeoutMs = DEFAULT_TIMEOUT_MS, signal, onChange } = options;
  const { id = crypto.randomUUID(), rejoin } = options;
  const routes: ScriptRoute[] = [];
  const runIn = async (frames: Frame[]): Promise<FrameResult[]> => {
    const route = rejoin ? rejoinRoute(id) : await kind.route(id);
    routes.push(route);
    const runOne = async (frame: Frame): Promise<FrameResult> => {
      const result = await runFrame(frame, { ...options, id, route, timeoutMs });
      const finished = { ...result, ending: await kind.finish(result.ending) };
      onChange?.(finished);
      return finished;
    };
    return Promise.all(frames.map(runOne));
  };
  const runLater = (frame: Frame): Promise<FrameResult[]> =>
    whenLoaded(frame, timeoutMs, signal)
      .then((loaded) => runIn([loaded]))
      .catch((error: unknown) => [failure(frame, runErrorValue(error), options)]);
  try {
    if (signal?.aborted) throw new RunError('AbortError', 'The script was cancelled before it started here.');
    if (rejoin && !kind.canRejoin)
      throw new RunError('AbortError', 'This script ended when the popup closed. Run it again in the side panel.');
    if (!kind.needsPage) return await runIn([await topFrame(tabId)]);
    const frames = await framesOf(tabId, allFrames);
    const later = allFrames
      ? unlistedFrames(tabId, frames, timeoutMs, signal).then((found) => Promise.all(found.map(runLater)))
      : [];
    return (await Promise.all([runIn(frames), later])).flat(2);
  } catch (error) {
    return await refuse(tabId, runErrorValue(error), options);
  } finally {
    await Promise.all(routes.map((route) => route.close?.()));
  }
}
