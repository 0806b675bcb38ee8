import type { Page } from '../../core/counting/page';
import { Batches, isPollOf, polledAddresses } from '../../core/counting/polling';
import { MAX_REFRESH_SECONDS, parseRefresh, phaseOf, Settling } from '../../core/counting/settling';
import type { WebRequest } from '../../core/counting/web-request';
import { storedUrl } from '../../core/counting/wire';
import { logged } from '../../core/log';
import { keptHeaders } from '../../core/report/headers';
import { loadFailure } from '../../core/report/load-failure';
import type { Network } from '../../core/report/network';
import type { NoticeCode } from '../../core/report/notices';
import { sleep } from '../../core/sleep';
import type { RecordedTab } from '../weight/recorded-tab';
import { inFrames } from './open-page';

const POLL_MS = 50;
/** How often a page that will not settle is looked at for polling. That builds all its rows. */
const POLLING_CHECK_MS = 500;
/** A page that takes this long to answer is still working, and may yet ask for more. */
const BUSY_MS = 200;
/** How long after its time a refresh may start. One that has not by then was cancelled. */
const REFRESH_GRACE_MS = 1500;

/** What cut a recording short: the notice for its report, or the error where there is no report to give. */
export type Interruption = NoticeCode | Error;

type TopFrameEvent = { url: string; error?: string };

/** Runs in the page. */
const metaRefresh = (): string | null =>
  document.querySelector('meta[http-equiv="refresh" i]')?.getAttribute('content') ?? null;

/** Follows one load of a tab, across its redirects and refreshes, and knows when it is over. */
export class PageLoad {
  readonly settling: Settling;
  /** The documents that the tab has shown since the load began. */
  readonly shown: Page[] = [];
  /** The addresses that the page does nothing but poll, as `polledAddresses` names them. */
  polled: ReadonlySet<string> = new Set();
  /** The first load of a page that turned out to reload itself for ever. */
  beforeReloading: Page | undefined;
  /** Requests that have had no answer. Live mode does not listen for their start, so no report has them yet. */
  readonly #unanswered = new Map<string, WebRequest>();
  readonly #batches = new Batches();
  /** The refreshes that were waited for, as "from to", with the page that asked. */
  readonly #refreshes = new Map<string, Page>();
  #refreshHeader: string | undefined;
  #pageStatus: number | null = null;
  #pollingCheckedAt = 0;

  constructor(
    private readonly tab: RecordedTab,
    readonly fail: (why: Interruption) => void,
    link: Network | null = null,
  ) {
    this.settling = new Settling(link);
  }

  /** A request as `webRequest` reports it. Some, such as a shared worker's, the debugger never shows. */
  onRequest(details: WebRequest, stage: 'started' | 'answered' | 'ended'): void {
    const { requestId, url, statusCode = null, responseHeaders = [] } = details;
    if (stage === 'started') {
      this.#unanswered.set(requestId, details);
      this.#batches.started(requestId, url, details.timeStamp);
    } else {
      this.#unanswered.delete(requestId);
      this.#batches.answered(requestId);
    }
    if (stage === 'answered' && details.type === 'main_frame' && details.documentLifecycle !== 'prerender') {
      this.#pageStatus = statusCode;
      this.#refreshHeader = responseHeaders.find(({ name }) => name.toLowerCase() === 'refresh')?.value;
    }
    const state = stage === 'ended' || details.error || details.redirectUrl ? 'done' : 'open';
    const phase = phaseOf({ state, status: statusCode, headers: keptHeaders(responseHeaders) });
    this.settling.activity(`webRequest:${requestId}`, phase, Date.now(), url);
  }

  /** The course of the load as `webNavigation` reports it, for when there is no debugger to. */
  onNavigation(stage: 'started' | 'committed' | 'completed' | 'failed', { error = '' }: TopFrameEvent): void {
    const page = this.tab.pages.current;
    if (stage === 'started') this.settling.navigating(Date.now());
    else if (stage === 'committed') {
      if (page && page !== this.shown.at(-1)) this.shown.push(page);
      this.settling.committed();
    } else if (this.shown.length === 0) {
      if (stage === 'failed') this.fail(new Error(loadFailure(error, this.#pageStatus)));
    } else if (stage === 'completed' || !this.tab.pages.pending) {
      if (page && page !== this.shown.at(-1)) this.shown.push(page);
      this.settling.loaded(Date.now());
    }
  }

  /** Resolves when the page has loaded, is not busy, has no refresh pending, and downloads nothing or only polls. */
  async untilSettled(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      await sleep(POLL_MS);
      const asked = Date.now();
      if (!this.#isQuiet(asked)) continue;
      // The answer comes when the page's main thread is free.
      const [meta] = (await inFrames(this.tab.id, metaRefresh, 'top', signal).catch(logged('Asking the page'))) ?? [];
      if (Date.now() - asked > BUSY_MS) this.settling.keepOpen(Date.now());
      if (this.#isQuiet(Date.now()) && !this.#awaitsRefresh(meta) && this.#pollsAreSized()) return;
    }
  }

  /** Gives each request that is still waiting for its answer a row, of unknown size. */
  addUnanswered(): void {
    const since = this.shown.at(-1)?.ledger.state.startedAt ?? 0;
    for (const details of this.#unanswered.values()) {
      if (details.timeStamp >= since) this.tab.pages.addRequest(details);
    }
    this.#unanswered.clear();
  }

  #isQuiet(now: number): boolean {
    const page = this.shown.at(-1);
    const overdue = (this.settling.sinceLoad(now) ?? 0) > 2 * POLLING_CHECK_MS + 500;
    if (page && overdue && now - this.#pollingCheckedAt > POLLING_CHECK_MS) {
      this.#pollingCheckedAt = now;
      this.polled = polledAddresses(page.report().requests.filter(({ url }) => !this.#batches.includes(url)));
    }
    return this.settling.isSettled(now, (url) => isPollOf(this.polled, url));
  }

  /** In live mode a poll's size can come a moment after the poll, with the page's timings. */
  #pollsAreSized(): boolean {
    const rows = this.polled.size ? (this.shown.at(-1)?.report().requests ?? []) : [];
    const polls = rows.filter(({ url, state }) => state !== 'open' && isPollOf(this.polled, url));
    return polls.at(-1)?.transferBytes !== null || polls.every(({ transferBytes }) => transferBytes === null);
  }

  #awaitsRefresh(meta: string | null | undefined): boolean {
    const page = this.shown.at(-1);
    const [refresh] = [this.#refreshHeader, meta]
      .flatMap((text) => (text && page && parseRefresh(text, page.ledger.url)) || [])
      .sort((a, b) => a.seconds - b.seconds);
    if (!page || !refresh || refresh.seconds > MAX_REFRESH_SECONDS) return false;
    const hop = `${page.ledger.url} ${storedUrl(refresh.url)}`;
    const first = this.#refreshes.get(hop) ?? page;
    this.#refreshes.set(hop, first);
    // A page that refreshes to itself may be a doorway, as a bot check is. Asking a second time, it is a dashboard.
    if (first !== page) this.beforeReloading = first;
    return first === page && (this.settling.sinceLoad(Date.now()) ?? 0) < refresh.seconds * 1000 + REFRESH_GRACE_MS;
  }
}
