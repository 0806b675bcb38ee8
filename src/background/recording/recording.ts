import browser from 'webextension-polyfill';
import { declinePasswordPrompts } from '../../bridge/password-prompts';
import { cachedOrigins, usedInstalledWorker } from '../../core/counting/cold-check';
import { DebuggerLoad } from '../../core/counting/debugger-load';
import type { WebRequest } from '../../core/counting/web-request';
import { CodedError, messageOf } from '../../core/errors';
import { GATHERERS } from '../../core/gatherers/registry';
import { chosenOptions, type RecordingOptions } from '../../core/options/registry';
import { DEFAULT_TIMEOUT_SECONDS } from '../../core/options/visit';
import type { ProtocolEvent } from '../../core/protocol';
import { loadFailure } from '../../core/report/load-failure';
import type { Report } from '../../core/report/report';
import { restriction } from '../../core/restricted';
import { sleep } from '../../core/sleep';
import { holdDebugger } from '../debugger-attachment';
import { isOwnTraffic } from '../own-traffic';
import { listenAsNeeded } from '../weight/pausing';
import type { RecordedTab } from '../weight/recorded-tab';
import { noteOrigin } from '../weight/worker-requests';
import { TabDebugger } from './debugger-session';
import { finishRecording } from './finish';
import { bypassServiceWorkers, emptyCaches, hasServiceWorker, originsOf } from './first-visit';
import { type StartedGatherer, unlessAborted } from './open-page';
import { type Interruption, PageLoad } from './page-load';

/** A hung or crashed page answers no command, and is reloaded all the same. */
const ANSWER_MS = 5000;
const KEEP_ALIVE_MS = 20_000;
const REVIVE_MS = 10_000;
/** A first visit is loaded again when it meets origins that were still cached, each of which can lead to more. */
const MAX_LOADS = 3;

const ifAnswered = (asking: Promise<unknown>): Promise<unknown> => Promise.race([asking, sleep(ANSWER_MS)]);

/** Resolves `seconds` after the load event of the document that the tab shows by then. */
async function untilAfterLoad({ settling }: PageLoad, seconds: number, signal: AbortSignal): Promise<void> {
  while (!signal.aborted && (settling.sinceLoad(Date.now()) ?? -1) < seconds * 1000) await sleep(10);
}

/** A crashed or discarded tab has no page to attach to, and one that the recording's own reload brought up is missed. */
async function revive(tabId: number): Promise<void> {
  await browser.tabs.reload(tabId);
  const deadline = Date.now() + REVIVE_MS;
  while (Date.now() < deadline && (await browser.tabs.get(tabId)).status !== 'complete') await sleep(50);
}

/**
 * One recording that a user asked for: it loads a page, follows it to the end and answers with its report. It is the
 * tab's `recording` from start to end, and nothing else says whether a tab is being recorded. With `live` it does the
 * same without the debugger, which is also how it goes on when Chrome takes the debugger away.
 */
export class Recording {
  readonly #over = new AbortController();
  readonly #gatherers: StartedGatherer[] = [];
  #interruption: Interruption | null = null;
  #load: PageLoad;
  #session: TabDebugger | undefined;
  #debuggerLoad: DebuggerLoad | undefined;
  #debuggerLost = false;
  #workerBypassed = false;
  readonly #loaded = Promise.withResolvers<void>();
  /** The load has settled, and the command is running its steps. */
  #inSteps = false;

  /** Loads `url`, or reloads the tab without one. */
  constructor(
    private readonly tab: RecordedTab,
    private readonly url: string | undefined,
    readonly options: RecordingOptions,
  ) {
    this.#load = new PageLoad(tab, (why) => this.#end(why));
  }

  /** Whatever goes wrong is also noted on the tab's report. */
  async run(): Promise<Report> {
    const { tab } = this;
    if (tab.recording) throw new Error('This tab is being weighed already. Wait for that to end, or stop it.');
    tab.recording = this;
    listenAsNeeded();
    // Without the debugger, Chrome stops a service worker that only waits.
    const keepAlive = setInterval(() => void browser.runtime.getPlatformInfo(), KEEP_ALIVE_MS);
    try {
      return await this.#record();
    } catch (error) {
      tab.pages.current?.note('exact-failed', messageOf(error));
      throw error;
    } finally {
      clearInterval(keepAlive);
      tab.recording = null;
      listenAsNeeded();
      await tab.changed();
    }
  }

  stop(): void {
    const isOpenEnded = this.options.keepRecording && this.#load.settling.sinceLoad(Date.now()) !== null;
    this.#end(isOpenEnded || this.#inSteps ? null : 'stopped');
  }

  /** Resolves when a step may begin, and rejects if the recording was cut short before then. */
  async untilLoaded(): Promise<void> {
    if (!this.options.keepRecording) await this.#loaded.promise;
    if (this.#interruption) throw new Error('The page did not finish loading, so the step was not run.');
  }

  /** Waits for the page to settle after a step, and answers whether it did so in time. */
  async untilQuiet(): Promise<boolean> {
    const timeout = AbortSignal.timeout((this.options.timeout ?? DEFAULT_TIMEOUT_SECONDS) * 1000);
    this.#load.settling.keepOpen(Date.now());
    await this.#load.untilSettled(AbortSignal.any([this.#over.signal, timeout]));
    return !timeout.aborted;
  }

  onRequest(details: WebRequest, stage: 'started' | 'answered' | 'ended'): void {
    this.#load.onRequest(details, stage);
  }

  onNavigation(...[stage, details]: Parameters<PageLoad['onNavigation']>): void {
    if (this.#debuggerLost && restriction(details.url)) this.#end('detached');
    const followsLive = this.options.live || this.#debuggerLost;
    if (followsLive && !this.#over.signal.aborted) this.#load.onNavigation(stage, details);
  }

  onDebuggerEvent(sessionId: string | undefined, event: ProtocolEvent): void {
    const target = this.#session?.targetOf(sessionId);
    if (!target) return;
    this.#debuggerLoad?.handle(event, target);
    this.#session?.dispatch(event, target);
  }

  async onDebuggerDetached(byUser: boolean): Promise<void> {
    if (byUser) return this.#end('cancelled');
    this.#debuggerLost = true;
    this.#endDebuggerLoad();
    this.#load.settling.forget((id) => id.startsWith('debugger:'));
    // Chrome gives the same reason for a closed tab, for a page that it forbids, and for a page with a PDF in it.
    await sleep(50);
    const tab = await browser.tabs.get(this.tab.id).catch(() => null);
    if (!tab) return this.#end('closed');
    // A phone's screen and blocked requests went with the debugger, so the rest would be another visit.
    const neededIt = chosenOptions(this.options).some(([, { apply }]) => apply);
    if (neededIt || restriction(tab.pendingUrl ?? tab.url) || this.#load.shown.length === 0) this.#end('detached');
    else if (tab.status === 'complete') this.#load.settling.loaded(Date.now());
  }

  onTabClosed(): void {
    this.#end('closed');
  }

  #end(interruption: Interruption | null): void {
    if (this.#over.signal.aborted) return;
    this.#interruption = interruption;
    this.#over.abort();
    this.#loaded.resolve();
  }

  async #record(): Promise<Report> {
    const { tab, url, options } = this;
    void tab.changed();
    const before = await browser.tabs.get(tab.id).catch(() => null);
    if (!before) throw new CodedError('closed', 'The tab was closed.');
    const refusal = restriction(url ?? before.url);
    if (refusal) throw new Error(refusal);
    if (before.status === 'unloaded') await revive(tab.id);
    noteOrigin(tab.id, url ?? before.url ?? '', false);

    const releaseDebugger = options.live ? undefined : await holdDebugger(tab.id);
    const allowPrompts = options.keepRecording ? undefined : declinePasswordPrompts(tab.id);
    try {
      await unlessAborted(
        this.#visit(before).then(() => this.#awaitSteps()),
        this.#over.signal,
      ).catch((error: unknown) => this.#end(new Error(`The exact recording could not start: ${messageOf(error)}`)));
      this.#end(null);
      this.#endDebuggerLoad();
      return await finishRecording(tab, before, options, {
        load: this.#load,
        interruption: this.#interruption,
        gatherers: this.#gatherers,
        debuggerLost: this.#debuggerLost,
        workerBypassed: this.#workerBypassed,
      });
    } finally {
      allowPrompts?.();
      if (options.viewport || options.device) tab.pages.current?.ledger.addMark({ kind: 'resized', at: Date.now() });
      // A hung page answers no command, and detaching undoes everything too.
      void this.#session?.leave();
      await releaseDebugger?.();
    }
  }

  /** Resolves when the page has settled. Whatever ends the recording sooner leaves this behind. */
  async #visit({ url: shownUrl = '', incognito }: browser.Tabs.Tab): Promise<void> {
    const { tab, options } = this;
    await this.#setUp();
    const address = this.url ?? shownUrl;
    const emptied = new Set(
      originsOf([address, ...(tab.pages.current?.report().requests ?? []).map(({ url }) => url)]),
    );
    let metWorker = false;
    for (let loads = 1; ; loads++) {
      const session = this.#session;
      if (session && !options.warm) {
        if (!this.#workerBypassed && (metWorker || (await ifAnswered(hasServiceWorker(session))))) {
          this.#workerBypassed = true;
          await ifAnswered(bypassServiceWorkers(session));
        }
        await ifAnswered(emptyCaches(session, [...emptied], incognito));
      }
      // A page that moved on is asked for by its first address again.
      await this.#loadOnce(this.#load.shown.length > 1 ? address : loads === 1 ? this.url : undefined);
      const rows = this.#load.shown.flatMap((page) => page.report().requests);
      metWorker = !this.#workerBypassed && usedInstalledWorker(rows);
      const missed = metWorker || cachedOrigins(rows).some((origin) => !emptied.has(origin));
      if (!missed || !session || options.warm || this.#debuggerLost || loads === MAX_LOADS) return;
      for (const origin of originsOf(rows.map(({ url }) => url))) emptied.add(origin);
    }
  }

  /** Snippets cannot be run from a service worker, so whoever asked for steps runs them and then stops the recording. */
  async #awaitSteps(): Promise<void> {
    if (!this.options.step?.length) return;
    this.#inSteps = true;
    this.#loaded.resolve();
    await unlessAborted(new Promise(() => {}), this.#over.signal);
  }

  /** Attaches to the page's frames and workers, and starts the options and gatherers that act before the load. */
  async #setUp(): Promise<void> {
    const { options } = this;
    const wanted = Object.entries(GATHERERS).filter(([name, { option }]) => !option || Reflect.get(options, name));
    const session = options.live
      ? undefined
      : await TabDebugger.of(this.tab.id, () => this.#load.settling.keepOpen(Date.now()));
    this.#session = session;
    session?.follow();
    if (session) for (const [, option, value] of chosenOptions(options)) option.apply?.(value, session, options);
    const starting = wanted.map(async ([, gatherer]) => {
      const started: StartedGatherer = [gatherer, undefined];
      this.#gatherers.push(started);
      if (session) started[1] = await gatherer.start?.(session);
    });
    await ifAnswered(Promise.all([session?.ready(), ...starting]));
  }

  async #loadOnce(url: string | undefined): Promise<void> {
    const { tab, options } = this;
    const { signal } = this.#over;
    signal.throwIfAborted();
    const load = new PageLoad(tab, (why) => this.#end(why));
    this.#load = load;
    if (this.#session) {
      this.#endDebuggerLoad();
      tab.pages.exact = options.warm ? 'warm' : 'cold';
      this.#debuggerLoad = new DebuggerLoad(tab, this.#session.page.id, load, isOwnTraffic);
    }
    tab.pages.pending = null;
    void tab.changed();
    const seconds = (options.timeout ?? DEFAULT_TIMEOUT_SECONDS) + (options.wait ?? 0);
    const timer = setTimeout(() => {
      if (load.shown.length === 0) this.#end(new Error(loadFailure('TIMED_OUT')));
      else if (!options.keepRecording) this.#end('unsettled');
    }, seconds * 1000);
    try {
      await (url ? browser.tabs.update(tab.id, { url }) : browser.tabs.reload(tab.id));
      if (options.keepRecording) await unlessAborted(new Promise(() => {}), signal);
      if (options.wait === undefined) await load.untilSettled(signal);
      else await untilAfterLoad(load, options.wait, signal);
      signal.throwIfAborted();
    } finally {
      clearTimeout(timer);
    }
  }

  /** From here on the tab's requests are measured live. */
  #endDebuggerLoad(): void {
    if (!this.#debuggerLoad) return;
    this.#debuggerLoad.end();
    this.#debuggerLoad = undefined;
    this.tab.pages.pending?.note('stopped');
    this.tab.pages.endExact(Date.now());
  }
}
