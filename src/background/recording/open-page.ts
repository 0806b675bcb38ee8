// Asks the open page of a recording, which needs no debugger, and runs the gatherers on it.

import type { Page } from '../../core/counting/page';
import type { Gathered, Gatherer, OpenPage } from '../../core/gatherers/define';
import type { Readings } from '../../core/gatherers/readings';
import { GATHERERS } from '../../core/gatherers/registry';
import { withGathered } from '../../core/report/added-fields';
import { isSameScreen, readScreen } from '../../core/report/conditions';
import type { Report } from '../../core/report/report';
import { framesOf } from '../../script-runner/frames';
import { inFrame, injectRuntime } from '../../script-runner/inject';
import type { Frame } from '../../script-runner/types';
import type { RecordedTab } from '../weight/recorded-tab';

/** A frame that is slower to answer than this is left unchecked. */
const FRAME_MS = 2000;
/** A frame that has answered gets longer for the reading itself, which goes through all of its elements. */
const READING_MS = 8000;
const GATHERER_MS = 10_000;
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

const openPage = (tabId: number): OpenPage => ({
  tabId,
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

/** A gatherer, with what its `start` gave if it has one. */
export type StartedGatherer = [Gatherer, state: unknown];

/** Stops the gatherers, keeps what they found on the page's recording, and answers with it added to `report`. */
export async function gather(
  tabId: number,
  page: Page,
  report: Report,
  gatherers: StartedGatherer[],
): Promise<{ report: Report; failed: Gatherer[]; responses: Gathered['responses'] }> {
  const signal = AbortSignal.timeout(GATHERER_MS);
  const stop = async ([gatherer, state]: StartedGatherer): Promise<Gathered> =>
    unlessAborted(gatherer.stop(report, openPage(tabId), state), signal);
  const results = await Promise.allSettled(gatherers.map(stop));
  const found = results.flatMap((result) => (result.status === 'fulfilled' ? result.value : []));
  for (const gathered of found) page.addGathered(gathered);
  const failed = gatherers.filter((_, i) => results[i]?.status === 'rejected').map(([gatherer]) => gatherer);
  return {
    report: found.reduce(withGathered, report),
    failed,
    responses: found.find((each) => each.responses)?.responses,
  };
}

/** A tab's report, after running the gatherers that need no reload. A recording that is under way runs them itself. */
export async function gatherFromOpenPage(tab: RecordedTab, title: string): Promise<Report | null> {
  const [page, report] = [tab.pages.current, tab.report(title)];
  if (!page || !report || tab.recording) return report;
  // Images are judged at the screen that the page was loaded on, which a phone's no longer is once the recording ends.
  const [screen] = await inFrames(tab.id, readScreen, 'top').catch(() => []);
  if (!screen || (report.mode === 'exact' && !isSameScreen(screen, report.conditions))) return report;
  const gatherers = Object.values(GATHERERS).filter(({ option, start }) => !option && !start);
  const started = gatherers.map((gatherer): StartedGatherer => [gatherer, undefined]);
  const gathered = await gather(tab.id, page, report, started);
  void tab.changed();
  return gathered.report;
}
