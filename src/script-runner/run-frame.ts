import { messageOf } from '../core/errors';
import type { Answer, News } from '../core/scripts/answer';
import { readAnswer } from '../core/scripts/read-answer';
import { sleep } from '../core/sleep';
import { formatDuration } from '../core/units';
import { contact } from './channel';
import { lossOf, refusalOf } from './frames';
import {
  type Frame,
  type FrameResult,
  type FrameRun,
  type FrameState,
  type Route,
  RunError,
  type RunOptions,
  runErrorValue,
} from './run';
import { within } from './within';

const POLL_MS = 200;
/** How long a frame may take to answer before it counts as blocked. */
const PATIENCE_MS = 1000;
const UNHEARD = ' If the page forbids scripts, no timer runs in its own world: try the isolated one.';

export interface Plan extends RunOptions {
  id: string;
  timeoutMs: number;
  route: Route;
}

/** Throws once the frame's document is gone. Closing, crashing and the back/forward cache share no event, so it asks. */
async function watchDocument({ frame, signal }: FrameRun): Promise<never> {
  for (;;) {
    await sleep(POLL_MS, signal);
    const loss = await lossOf(frame);
    if (loss) throw loss;
  }
}

async function followNews({ frame, signal, onNews }: FrameRun, id: string): Promise<never> {
  for (;;) {
    await sleep(POLL_MS, signal);
    const news = await contact(frame, id);
    if (news) onNews(news);
  }
}

async function answerOf(run: FrameRun, route: Route): Promise<Answer> {
  let cause =
    'The script gave no answer. The frame may forbid scripts, or have replaced built-ins: try the isolated world.';
  try {
    const answer = readAnswer(await route.start(run));
    if (answer) return answer;
  } catch (error) {
    const known = error instanceof RunError ? error : refusalOf(messageOf(error));
    if (known && (route.name === 'worker' || !(await lossOf(run.frame)))) throw known;
    cause = messageOf(error);
  }
  // Chrome drops a script a moment before it shows why, and then `watchDocument` has the better reason.
  await sleep(PATIENCE_MS, run.signal);
  throw new RunError('UnavailableError', cause);
}

/** Tells a script to stop, and answers with what the user should know. Chrome lets no extension end one by force. */
async function stop({ frame, onNews }: FrameRun, { id, route }: Plan, timedOut: boolean): Promise<string> {
  const news = await within(PATIENCE_MS, contact(frame, id, true), 'blocked' as const);
  if (news === 'blocked') {
    return ' The page is not responding. Answer its dialog if one is open; after an endless loop, close the tab.';
  }
  if (!news) return timedOut && route.name !== 'scripting' ? UNHEARD : '';
  onNews(news);
  return '';
}

/** Runs in one frame. It always ends, with a value or an error, at the latest shortly after the timeout. */
export async function runFrame(frame: Frame, plan: Plan): Promise<FrameResult> {
  const { route, timeoutMs, signal, onChange } = plan;
  const startedAt = performance.now();
  const ended = new AbortController();
  let state: FrameState = { ...frame, logs: [], progress: null, ending: null, durationMs: 0, route: route.name };
  const onNews = ({ logs, progress }: News): void => {
    if (state.ending || (!logs.length && progress?.text === state.progress?.text)) return;
    state = { ...state, logs: [...state.logs, ...logs], progress };
    onChange?.(state);
  };
  const run: FrameRun = { frame, signal: ended.signal, onNews };
  onChange?.(state);

  const inPage = route.name !== 'worker';
  const late = new RunError('TimeoutError', `The script timed out after ${formatDuration(timeoutMs)}.`);
  const cancelled = new RunError('AbortError', 'The script was cancelled.');
  let answer: Answer;
  try {
    if (signal?.aborted) throw cancelled;
    answer = await Promise.race([
      answerOf(run, route),
      sleep(timeoutMs, AbortSignal.any([ended.signal, ...(signal ? [signal] : [])])).then(
        () => Promise.reject(late),
        () => Promise.reject(cancelled),
      ),
      ...(inPage ? [watchDocument(run), followNews(run, plan.id)] : []),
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
