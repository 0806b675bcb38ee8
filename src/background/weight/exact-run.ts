import browser from 'webextension-polyfill';
import { messageOf } from '../../core/errors';
import { loadFailure } from '../../core/weight/load-failure';
import type { Page } from '../../core/weight/recording/page';
import { startCoverage } from '../coverage';
import type { ExactOptions } from './exact';
import { type Ending, ExactLoad } from './exact-load';
import type { RecordedTab } from './recorded-tab';
import { Targets } from './targets';

const POLL_MS = 50;
/** A hung or crashed page answers no command, and is reloaded all the same. */
const ANSWER_MS = 5000;
/** A page that takes this long to answer is still working, and may yet ask for more. */
const BUSY_MS = 200;

export interface ExactRun {
  ending: Ending;
  shown: Page[];
  bypassed: boolean;
}

interface Active {
  handle(sessionId: string | undefined, method: string, params: unknown): void;
  end(ending: Ending): void;
  stop(): void;
}

const active = new Map<number, Active>();

const pause = (ms: number): Promise<undefined> => new Promise((resolve) => setTimeout(resolve, ms, undefined));
const ifAnswered = <Value>(asking: Promise<Value>): Promise<Value | undefined> =>
  Promise.race([asking, pause(ANSWER_MS)]);

export const stopExact = (tabId: number): void => active.get(tabId)?.stop();

export function listenToDebugger(): void {
  chrome.debugger.onEvent.addListener(({ tabId = -1, sessionId }, method, params) =>
    active.get(tabId)?.handle(sessionId, method, params),
  );
  chrome.debugger.onDetach.addListener(async ({ tabId = -1 }, reason) => {
    const run = active.get(tabId);
    if (!run || reason === 'canceled_by_user') return run?.end('cancelled');
    // Chrome gives the same reason for a closed tab and for one that it will no longer let us debug.
    await pause(POLL_MS);
    run.end((await browser.tabs.get(tabId).catch(() => null)) ? 'detached' : 'closed');
  });
}

async function untilSettled({ settling }: ExactLoad, targets: Targets, isOver: () => boolean): Promise<void> {
  while (!isOver()) {
    await pause(POLL_MS);
    const asked = Date.now();
    if (!settling.isSettled(asked)) continue;
    await targets.send('Runtime.evaluate', { expression: '0' }).catch(() => {});
    if (Date.now() - asked > BUSY_MS) settling.activity('page', 'ended', Date.now());
    if (settling.isSettled(Date.now())) return;
  }
}

/** Loads the page in a tab that the debugger is attached to, and follows it to the end. */
export async function runExact(tab: RecordedTab, options: ExactOptions): Promise<ExactRun> {
  const { tabId, url, visit, keepRecording, timeoutMs } = options;
  const info = await chrome.debugger.sendCommand({ tabId }, 'Target.getTargetInfo');
  const targets = new Targets(tabId, (info as { targetInfo: { targetId: string } }).targetInfo.targetId);
  const { promise: ended, resolve } = Promise.withResolvers<Ending>();
  let over = false;
  const end = (ending: Ending): void => {
    over = true;
    resolve(ending);
  };
  const load = new ExactLoad(tab, targets, end);
  active.set(tabId, {
    end,
    stop: () => end(keepRecording && load.settling.hasLoaded ? null : 'stopped'),
    handle: (sessionId, method, params) => load.handle(sessionId, method, params),
  });
  tab.onTraffic = (requestId, phase) => load.settling.activity(`seen:${requestId}`, phase, Date.now());
  const timer = setTimeout(() => {
    if (load.shown.length === 0) end(new Error(loadFailure('TIMED_OUT')));
    else if (!keepRecording) end('unsettled');
  }, timeoutMs);

  let bypassed = false;
  let stopCoverage: Awaited<ReturnType<typeof startCoverage>> | undefined;
  async function start(): Promise<void> {
    const following = targets.follow();
    const cold = visit === 'cold';
    const prepare = async (): Promise<void> => {
      await following;
      if (cold) bypassed = await targets.bypassServiceWorker();
      if (options.coverage)
        stopCoverage = await startCoverage(tabId, () => load.settling.activity('coverage', 'ended', Date.now()));
    };
    await ifAnswered(prepare());
    if (cold) await ifAnswered(targets.emptyCaches());
    if (over) return;
    tab.pages.exact = visit;
    tab.pages.pending = null;
    void tab.changed();
    await (url ? browser.tabs.update(tabId, { url }) : browser.tabs.reload(tabId));
    if (!keepRecording) end(await untilSettled(load, targets, () => over).then(() => null));
  }
  start().catch((error: unknown) => end(new Error(`The exact recording could not start: ${messageOf(error)}`)));

  const ending = await ended;
  clearTimeout(timer);
  const coverage = stopCoverage && (await ifAnswered(stopCoverage().catch(() => undefined)));
  active.delete(tabId);
  tab.onTraffic = undefined;
  load.trace.end();
  if (coverage) load.shown.at(-1)?.ledger.addCoverage(coverage);
  else if (options.coverage) load.shown.at(-1)?.note('no-coverage');
  tab.pages.pending?.note('stopped');
  tab.pages.endExact(Date.now());
  targets.leave();
  return { ending, shown: load.shown, bypassed };
}
