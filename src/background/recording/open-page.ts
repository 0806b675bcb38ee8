// Asks the open page of a recording, which needs no debugger.
import type { OpenPage } from '../../core/gatherers/define';
import type { Readings } from '../../core/gatherers/readings';
import type { RequestRow } from '../../core/report/report';
import { framesOf } from '../../script-runner/frames';
import { inFrame, injectRuntime } from '../../script-runner/inject';
import type { Frame } from '../../script-runner/types';

/** A frame that is slower to answer than this is left unchecked. */
const FRAME_MS = 2000;
/** A frame that has answered gets longer for the reading itself, which goes through all of its elements. */
const READING_MS = 8000;
const MAX_FRAMES = 100;

/** Settles as `work` does, or rejects when the signal aborts. */
export function unlessAborted<Value>(work: Promise<Value>, signal: AbortSignal): Promise<Value> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}

async function askFrames<Result>(
  tabId: number,
  which: 'top' | 'all',
  ask: (frame: Frame) => Promise<Result | undefined>,
  signal = AbortSignal.timeout(FRAME_MS),
): Promise<Result[]> {
  const frames = (await framesOf(tabId, which === 'all')).slice(0, MAX_FRAMES);
  const answers = await Promise.allSettled(frames.map((frame) => unlessAborted(ask(frame), signal)));
  if (answers[0]?.status !== 'fulfilled') throw new Error('The page did not answer. Try again when it has loaded.');
  return answers.flatMap((answer) =>
    answer.status === 'fulfilled' && answer.value !== undefined ? [answer.value] : [],
  );
}

export const inFrames = <Result>(
  tabId: number,
  read: () => Result,
  which: 'top' | 'all',
  signal?: AbortSignal,
): Promise<Awaited<Result>[]> =>
  askFrames(tabId, which, (frame) => inFrame(frame, read as () => Promise<Awaited<Result>>), signal);

export const openPage = (tabId: number, unseen: ReadonlySet<RequestRow>): OpenPage => ({
  tabId,
  wasSeen: (row) => !unseen.has(row),
  evaluate: (read, which) => inFrames(tabId, read, which),
  read<Name extends keyof Readings>(name: Name, which: 'top' | 'all') {
    async function ask(frame: Frame): Promise<Readings[Name]> {
      await unlessAborted(injectRuntime(frame), AbortSignal.timeout(FRAME_MS));
      const reading = await inFrame(frame, async (reader: Name) => globalThis.weighbridgeRuntime.read(reader), name);
      // Chrome turns a rejection into `null`.
      if (reading === null) throw new Error(`The page could not be read for ${name}.`);
      return reading as Readings[Name];
    }
    return askFrames(tabId, which, ask, AbortSignal.timeout(READING_MS));
  },
});
