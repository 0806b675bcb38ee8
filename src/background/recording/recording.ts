import browser from 'webextension-polyfill';
import { declinePasswordPrompts } from '../../bridge/password-prompts';
import { ownAddress } from '../../bridge/tab-summary';
import { timed } from '../../bridge/timed-load';
import { cachedOrigins, usedInstalledWorker } from '../../core/counting/cold-check';
import { DebuggerLoad } from '../../core/counting/debugger-load';
import type { Page } from '../../core/counting/page';
import type { WebRequest } from '../../core/counting/web-request';
import { CodedError, messageOf } from '../../core/errors';
import { log, logged } from '../../core/log';
import { chosenOptions, type RecordingOptions } from '../../core/options/registry';
import { isTimed, timeoutSecondsOf } from '../../core/options/timing';
import { OverrideAnswers } from '../../core/overrides/answers';
import type { Override } from '../../core/overrides/override';
import type { ProtocolEvent } from '../../core/protocol';
import { loadFailure } from '../../core/report/load-failure';
import { networkOf } from '../../core/report/network';
import { type PageTimes, readPageTimes } from '../../core/report/page-times';
import type { Report } from '../../core/report/report';
import { restriction } from '../../core/restricted';
import { sleep } from '../../core/sleep';
import { holdDebugger } from '../debugger-attachment';
import { ResponseRecorder } from '../inspection/response-recorder';
import { wireSizeOf } from '../offscreen';
import { isOwnTraffic } from '../own-traffic';
import type { ActiveRecording } from '../weight/active-recording';
import { listenAsNeeded } from '../weight/pausing';
import type { RecordedTab } from '../weight/recorded-tab';
import { noteOrigin } from '../weight/tab-origins';
import { TabDebugger } from './debugger-session';
import { finishRecording } from './finish';
import { bypassServiceWorkers, emptyCaches, hasServiceWorker, originsOf } from './first-visit';
import { Gathering } from './gathering';
import { lookAfterEachChange, lookBeforeLeaving } from './looks';
import { inFrames, unlessAborted } from './open-page';
import { type Interruption, PageLoad } from './page-load';
import { leavePlace, noteAlteration, returnToPlace } from './users-place';

/** A hung or crashed page answers no command, and is reloaded all the same. */
const ANSWER_MS = 5000;
const KEEP_ALIVE_MS = 20_000;
const REVIVE_MS = 10_000;
/** A first visit is loaded again when it meets origins that were still cached, each of which can lead to more. */
const MAX_LOADS = 3;
const CAME_LATE = 'The page came after the recording had ended, so the count is partial.';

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

/** What a recording loads when it starts: an address, the tab's own page again, or nothing until its caller does. */
export type FirstLoad = { url: string } | 'reload' | 'none';

/**
 * One recording that a user asked for. `start` loads the page, any steps follow, and `stop` ends it and makes its
 * `report`. It is the tab's `recording` from start to end, and nothing else says whether a tab is being recorded. With
 * `live` it does the same without the debugger, which is also how it goes on when Chrome takes the debugger away.
 */
export class Recording implements ActiveRecording {
  /** Settles when the recording has ended, by `stop` or otherwise. What went wrong is also noted on the tab's report. */
  readonly report: Promise<Report>;
  readonly #over = new AbortController();
  readonly #gathering: Gathering;
  #interruption: Interruption | null = null;
  #load: PageLoad;
  #session: TabDebugger | undefined;
  #debuggerLoad: DebuggerLoad | undefined;
  #responses: ResponseRecorder | undefined;
  readonly #overrides: OverrideAnswers | undefined;
  /** Of the loads before the last, where several are timed. */
  readonly #earlierTimes: PageTimes[] = [];
  #debuggerLost = false;
  #workerBypassed = false;
  readonly #loaded = Promise.withResolvers<void>();
  /** The first load is over, and the recording waits for steps or for its stop. */
  #isOpen = false;
  #watching: Promise<void> | undefined;
  #leaving: Promise<unknown> | undefined;

  private constructor(
    private readonly tab: RecordedTab,
    private first: FirstLoad,
    readonly options: RecordingOptions & { overrides?: Override[] },
  ) {
    this.#overrides = options.overrides && new OverrideAnswers(options.overrides);
    this.#load = new PageLoad(tab, (why) => this.#end(why));
    this.#gathering = Gathering.for(tab.id, options);
    this.report = this.#run();
  }

  static start(tab: RecordedTab, first: FirstLoad, options: Recording['options']): Recording {
    if (tab.recording) throw new Error('This tab is being weighed already. Wait for that to end, or stop it.');
    return new Recording(tab, first, options);
  }

  /**
   * Resolves when a step may begin: once the page has settled, or at once where the user or the caller loads and stops
   * it. Answers `false` if the recording ended before then.
   */
  async untilOpen(): Promise<boolean> {
    await this.#loaded.promise;
    return !this.#over.signal.aborted;
  }

  /** Gives the gatherers their look, and answers `false` where there is no page yet, so that the step is the load. */
  async beforeStep(): Promise<boolean> {
    if (!(await this.untilOpen())) throw new Error('The page did not finish loading, so the step was not run.');
    if (this.first === 'none' && this.#load.shown.length === 0) return false;
    await Promise.all([this.#watch(), this.#look('step')]);
    return true;
  }

  stop(): void {
    const isLoading = this.options.keepRecording && this.#load.settling.sinceLoad(Date.now()) === null;
    this.#end(this.#isOpen && !isLoading ? null : 'stopped');
  }

  /** Waits for the page to settle after a step, and answers whether it did so in time. */
  async untilQuiet(): Promise<boolean> {
    const timeout = AbortSignal.timeout(timeoutSecondsOf(this.options) * 1000);
    this.#load.settling.keepOpen(Date.now());
    await this.#load.untilSettled(AbortSignal.any([this.#over.signal, timeout]));
    return !timeout.aborted;
  }

  onRequest(details: WebRequest, stage: 'started' | 'answered' | 'ended'): void {
    this.#load.onRequest(details, stage);
  }

  onNavigation(...[stage, details]: Parameters<PageLoad['onNavigation']>): void {
    if (this.#debuggerLost && restriction(details.url)) this.#end('detached');
    if (stage === 'started' && this.#watching) void this.#lookBeforeLeaving();
    if (stage !== 'started') this.#leaving = undefined;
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
    const tab = await browser.tabs.get(this.tab.id).catch(logged('Finding the tab that the debugger left'));
    if (!tab) return this.#end('closed');
    // A phone's screen and blocked requests went with the debugger, so the rest would be another visit.
    const neededIt = chosenOptions(this.options).some(([, { apply }]) => apply) || this.#overrides;
    if (neededIt || restriction(tab.pendingUrl ?? tab.url) || this.#load.shown.length === 0) this.#end('detached');
    else if (tab.status === 'complete') this.#load.settling.loaded(Date.now());
  }

  onTabClosed(): void {
    this.#end('closed');
  }

  #end(interruption: Interruption | null): void {
    if (this.#over.signal.aborted) return;
    log('phase', `The recording ends${interruption ? `: ${messageOf(interruption)}` : ''}`);
    this.#interruption = interruption;
    this.#over.abort();
    this.#loaded.resolve();
  }

  async #run(): Promise<Report> {
    const { tab } = this;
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
      this.#end(null);
      clearInterval(keepAlive);
      tab.recording = null;
      listenAsNeeded();
      await tab.changed();
    }
  }

  get #url(): string | undefined {
    return typeof this.first === 'object' ? this.first.url : undefined;
  }

  async #record(): Promise<Report> {
    const { tab, options } = this;
    void tab.changed();
    const before = await browser.tabs.get(tab.id).catch(logged('Finding the tab'));
    if (!before) throw new CodedError('closed', 'The tab was closed.');
    const ownUrl = this.first === 'reload' && ownAddress(tab.pages.altered, before.url);
    if (ownUrl) this.first = { url: ownUrl };
    const address = this.#url ?? before.url;
    // Chrome hides the address of an empty tab. If it is one of Chrome's own pages, the debugger says so.
    const refusal = this.first === 'none' && !address?.startsWith('http') ? null : restriction(address);
    if (refusal) throw new Error(refusal);
    log('phase', `A recording starts on ${address}`);
    if (before.status === 'unloaded') await revive(tab.id);
    noteOrigin(tab.id, address ?? '', false);

    const releaseDebugger = options.live ? undefined : await holdDebugger(tab.id);
    const allowPrompts = options.keepRecording ? undefined : declinePasswordPrompts(tab.id);
    const reloads = this.first !== 'none' && address === before.url;
    const place = reloads ? await leavePlace(tab.id) : undefined;
    try {
      const { signal } = this.#over;
      const visit = (): Promise<void> => unlessAborted(this.#visit(before), signal);
      await unlessAborted(
        (isTimed(options) ? timed(visit, signal) : visit()).then(() => this.#stayOpen()),
        signal,
      ).catch((error: unknown) => this.#end(new Error(`The exact recording could not start: ${messageOf(error)}`)));
      this.#end(null);
      if (this.#overrides) await this.#countOverrides(this.#overrides);
      this.#endDebuggerLoad();
      return await finishRecording(tab, before, options, {
        load: this.#load,
        interruption: this.#interruption,
        gathering: this.#gathering,
        responses: this.#responses,
        earlierTimes: this.#earlierTimes,
        debuggerLost: this.#debuggerLost,
        workerBypassed: this.#workerBypassed,
      });
    } finally {
      allowPrompts?.();
      if (options.viewport || options.device) tab.pages.current?.ledger.addMark({ kind: 'resized', at: Date.now() });
      // A hung page answers no command, and detaching undoes everything too.
      void this.#session?.leave();
      await releaseDebugger?.();
      await noteAlteration(tab, this.#load.shown, options, address);
      // Whoever kept the recording going has scrolled where they wanted to be.
      if (place && !(options.keepRecording && this.#load.shown.length > 0)) await returnToPlace(tab, place);
    }
  }

  /** Resolves when the page has settled. Whatever ends the recording sooner leaves this behind. */
  async #visit({ url: shownUrl = '', incognito }: browser.Tabs.Tab): Promise<void> {
    const { tab, options } = this;
    await this.#setUp();
    if (this.first === 'none') return void this.#follow();
    const address = this.#url ?? shownUrl;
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
      await this.#loadOnce(this.#load.shown.length > 1 ? address : loads === 1 ? this.#url : undefined);
      if (options.keepRecording) return;
      const rows = this.#load.shown.flatMap((page) => page.report().requests);
      metWorker = !this.#workerBypassed && usedInstalledWorker(rows);
      const missed = metWorker || cachedOrigins(rows).some((origin) => !emptied.has(origin));
      if (!missed || !session || options.warm || this.#debuggerLost || loads >= MAX_LOADS) {
        if (this.#earlierTimes.length + 1 >= (options.runs ?? 1)) return;
        this.#earlierTimes.push(...(await inFrames(tab.id, readPageTimes, 'top', this.#over.signal)));
      }
      for (const origin of originsOf(rows.map(({ url }) => url))) emptied.add(origin);
    }
  }

  /** Snippets cannot be run from a service worker, so whoever started the recording runs its steps and stops it. */
  async #stayOpen(): Promise<void> {
    if (this.options.keepRecording) {
      const loadedPage = (): Page | undefined =>
        this.#load.settling.sinceLoad(Date.now()) === null ? undefined : this.#load.shown.at(-1);
      const look = (): Promise<unknown> => Promise.all([this.#watch(), this.#look('step')]);
      void lookAfterEachChange(loadedPage, look, this.#over.signal);
    }
    log('phase', 'The recording is open for steps');
    this.#isOpen = true;
    this.#loaded.resolve();
    await unlessAborted(new Promise(() => {}), this.#over.signal);
  }

  /** From here on a navigation waits for the gatherers. A recording of the load alone never pays for that. */
  #watch(): Promise<void> {
    this.#watching ??= (async () => {
      const session = this.#debuggerLost ? undefined : this.#session;
      session?.intercept(lookBeforeLeaving(session.page.id, () => this.#lookBeforeLeaving()));
      await ifAnswered(Promise.allSettled([session?.ready()]));
    })();
    return this.#watching;
  }

  /** The debugger and `webNavigation` both tell of a navigation, and share one look. */
  #lookBeforeLeaving(): Promise<unknown> {
    this.#leaving ??= this.#look('navigation');
    return this.#leaving;
  }

  async #look(moment: 'step' | 'navigation'): Promise<void> {
    const page = this.#load.shown.at(-1);
    if (page && !this.#over.signal.aborted) await this.#gathering.collect(page, moment);
  }

  /** Attaches to the page's frames and workers, and starts the options and gatherers that act before the load. */
  async #setUp(): Promise<void> {
    const { options } = this;
    if (options.live) return;
    const session = await TabDebugger.of(this.tab.id, () => this.#load.settling.keepOpen(Date.now()));
    this.#session = session;
    session.follow();
    for (const [, option, value] of chosenOptions(options)) option.apply?.(value, session, options);
    this.#overrides?.start(session, networkOf(options.network));
    const isInStep = (): boolean => Boolean(this.tab.pages.current?.runningStep(Date.now()));
    if (options.inspect) this.#responses = new ResponseRecorder(session, isInStep);
    const starting = this.#gathering.start(session);
    await ifAnswered(Promise.all([session.ready(), starting]));
  }

  /** Follows whatever the tab loads next. */
  #follow(): PageLoad {
    const { tab } = this;
    this.#over.signal.throwIfAborted();
    const load = new PageLoad(tab, (why) => this.#end(why), networkOf(this.options.network));
    this.#load = load;
    if (this.#session) {
      this.#endDebuggerLoad();
      tab.pages.exact = this.options.warm ? 'warm' : 'cold';
      tab.pages.keepsOnePage = this.first === 'none';
      this.#debuggerLoad = new DebuggerLoad(tab, this.#session.page.id, load, isOwnTraffic);
    }
    tab.pages.pending = null;
    void tab.changed();
    return load;
  }

  async #loadOnce(url: string | undefined): Promise<void> {
    const { tab, options } = this;
    const { signal } = this.#over;
    const load = this.#follow();
    const seconds = timeoutSecondsOf(options) + (options.wait ?? 0);
    const timer = setTimeout(() => {
      if (load.shown.length === 0)
        this.#end(new Error(loadFailure(this.#debuggerLoad?.asksToStay ? 'ASKING' : 'TIMED_OUT')));
      else if (!options.keepRecording) this.#end('unsettled');
    }, seconds * 1000);
    signal.addEventListener('abort', () => clearTimeout(timer));
    log('phase', url ? `Loading ${url}` : 'Reloading the tab');
    await (url ? browser.tabs.update(tab.id, { url }) : browser.tabs.reload(tab.id));
    if (options.keepRecording) return;
    if (options.wait === undefined) await load.untilSettled(signal);
    else await untilAfterLoad(load, options.wait, signal);
    clearTimeout(timer);
    signal.throwIfAborted();
    log('phase', 'The page has settled');
  }

  async #countOverrides(overrides: OverrideAnswers): Promise<void> {
    await overrides.measure(wireSizeOf).catch(logged('Measuring an override, whose size stays unknown'));
    for (const page of this.#load.shown) page.addGathered(overrides.fieldsFor(page.report()));
    this.#interruption ??= overrides.failure() ?? null;
  }

  /** From here on the tab's requests are measured live. */
  #endDebuggerLoad(): void {
    if (!this.#debuggerLoad) return;
    const { hasFailed } = this.#debuggerLoad;
    const cause = this.#interruption instanceof Error ? this.#interruption : undefined;
    this.#debuggerLoad.end();
    this.#debuggerLoad = undefined;
    // A navigation that failed shows Chrome's error page, with the true cause. Any other may still bring a page.
    if (!hasFailed) this.tab.pages.pending?.note('stopped', cause && `${cause.message} ${CAME_LATE}`);
    this.tab.pages.endExact(Date.now());
  }
}
