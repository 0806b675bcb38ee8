import browser from 'webextension-polyfill';
import { isPaused } from '../../bridge/settings';
import { summaryKey, type TabSummary } from '../../bridge/tab-summary';
import { TabPages } from '../../core/counting/tab-pages';
import { logged } from '../../core/log';
import { describeConditions } from '../../core/options/conditions';
import type { Report } from '../../core/report/report';
import { summarize } from '../../core/report/summary';
import type { ActiveRecording } from './active-recording';
import { Badge } from './badge';
import { currentSettings } from './current-settings';
import { busyKey, removeStoredTab, TabStorage } from './tab-storage';

/** Storing takes processor time from the page, so changes wait for a lull, or this long while they keep coming. */
const LULL_MS = 80;
const LONGEST_MS = 1000;

/** A tab's recording in memory, kept in step with session storage and the badge. */
export class RecordedTab {
  pages = new TabPages();
  /** The recording that is under way, as against live mode's, which is always on. */
  recording: ActiveRecording | null = null;
  readonly #storage: TabStorage;
  readonly #badge: Badge;
  #busy = false;
  #closed = false;
  #firstChange = 0;
  #lastChange = 0;
  #next: PromiseWithResolvers<void> | undefined;
  #writing: Promise<void> = Promise.resolve();

  constructor(
    readonly id: number,
    private readonly onStorageFull: () => void,
  ) {
    this.#storage = new TabStorage(id);
    this.#badge = new Badge(id);
  }

  /** Reads what an earlier service worker left, and owns up to what that one may have lost. */
  async restore(): Promise<void> {
    const { pages, busy } = await this.#storage.read();
    this.pages = pages;
    if (!busy) return;
    const frame = await this.#topFrame();
    if (frame) pages.commitIfMissed({ ...frame, frameId: 0, timeStamp: Date.now() });
    for (const page of [pages.current, pages.pending]) page?.note(pages.exact ? 'interrupted' : 'restarted');
    pages.endExact(Date.now());
    void this.changed();
  }

  /** While live mode is paused altogether nothing reports a navigation, so an exact report can outstay its page. */
  async dropIfLeft(): Promise<void> {
    const frame = await this.#topFrame();
    if (this.recording || !this.pages.current || this.pages.current.documents.has(frame?.documentId ?? '')) return;
    this.pages = new TabPages();
    void this.changed();
  }

  report(title = ''): Report | null {
    const page = this.pages.current;
    return !page || (page.mode === 'live' && isPaused(currentSettings(), page.ledger.url)) ? null : page.report(title);
  }

  summary(report = this.report()): TabSummary {
    const recording = this.recording && (this.recording.options.keepRecording ? 'kept' : 'settling');
    return {
      summary: report && summarize(report),
      conditions: report ? describeConditions(report) : [],
      recording,
      altered: this.pages.altered,
    };
  }

  /** Call after every change. Resolves once the change is stored. */
  changed(): Promise<void> {
    if (this.#closed) return Promise.resolve();
    this.#lastChange = performance.now();
    if (!this.#busy)
      browser.storage.session.set({ [busyKey(this.id)]: true }).catch(logged('Storing that a tab is busy'));
    this.#busy = true;
    if (!this.#next) {
      this.#next = Promise.withResolvers();
      this.#firstChange = this.#lastChange;
      setTimeout(() => this.#storeWhenDue(), LULL_MS);
    }
    return this.#next.promise;
  }

  async close(): Promise<void> {
    this.#closed = true;
    await this.#writing;
    await removeStoredTab(this.id);
  }

  #topFrame(): Promise<{ url: string; documentId: string } | null> {
    return chrome.webNavigation
      .getFrame({ tabId: this.id, frameId: 0 })
      .catch(logged('Finding a tab’s top frame', null));
  }

  #storeWhenDue(): void {
    const wait = Math.min(this.#lastChange + LULL_MS, this.#firstChange + LONGEST_MS) - performance.now();
    if (wait > 1) setTimeout(() => this.#storeWhenDue(), wait);
    else this.#writing = this.#writing.then(() => this.#store());
  }

  async #store(): Promise<void> {
    const { resolve } = this.#next as PromiseWithResolvers<void>;
    this.#next = undefined;
    if (this.#closed) return resolve();
    for (const { ledger } of this.pages.all) ledger.fold(Date.now());
    const report = this.report();
    const summary = { [summaryKey(this.id)]: this.summary(report) };
    try {
      await this.#storage.write(this.pages, () => {
        this.#busy = this.#next !== undefined || this.pages.exact !== null;
        return { ...summary, [busyKey(this.id)]: this.#busy };
      });
    } catch {
      // The recording in memory is whole, and the busy flag stays to say that the stored one is not.
      this.#busy = true;
      // Where even the summary does not fit, an outdated one must not stay.
      await browser.storage.session.set(summary).catch(() => browser.storage.session.remove(summaryKey(this.id)));
      this.onStorageFull();
    }
    resolve();
    await this.#badge.show(report, this.recording !== null);
  }
}
