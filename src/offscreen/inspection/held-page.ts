import pLimit from 'p-limit';
import type { MessagePayload } from '../../bridge/messages/map';
import { send } from '../../bridge/send';
import type { Bytes } from '../../core/bytes';
import { messageOf } from '../../core/errors';
import { MAX_PAGE_BYTES, skipped } from '../../core/inspect/limits';
import type { Subject } from '../../core/inspect/measure';
import { isCounted, type Work } from '../../core/inspect/responses';
import type { InspectedRequest, Inspection } from '../../core/report/inspection';
import { sleep } from '../../core/sleep';
import { fetchAgain } from './download';
import { measureInWorker, WORKERS } from './pool';

/** Each report to the service worker rewrites the tab's stored recording. */
const REPORT_EVERY_MS = 150;
/** The service worker sends the bodies at once, unless it was stopped just then. */
const ARRIVAL_MS = 30_000;

export interface HeldRequest extends Work {
  bytes?: Bytes;
  webp?: Bytes | undefined;
  /** Unset until the request has been dealt with. */
  results?: InspectedRequest;
}

/** The responses of one report, and the work on them. */
export class HeldPage {
  readonly reportId: string;
  readonly tabId: number;
  readonly requests: Map<string, HeldRequest>;
  heldBytes = 0;
  readonly #bodies: Inspection['bodies'];
  readonly #counted: HeldRequest[];
  readonly #arrivals = new Map<string, PromiseWithResolvers<void>>();
  readonly #fetches = new Map<string, ReturnType<typeof fetchAgain>>();
  readonly #unreported = new Set<HeldRequest>();
  #state: Inspection['state'] = 'done';
  #stop = new AbortController();
  #reporting: Promise<void> = Promise.resolve();
  #nextReport: Promise<void> | undefined;

  constructor({ reportId, tabId, bodies, work }: MessagePayload<'inspection.hold'>) {
    this.reportId = reportId;
    this.tabId = tabId;
    this.#bodies = bodies;
    this.requests = new Map(work.map((each) => [each.row.id, each]));
    this.#counted = work.filter(isCounted);
    for (const { row, body } of work) if (body === 'sent') this.#arrivals.set(row.id, Promise.withResolvers());
    // The timer must not hold on to the page, whose bodies are to go as soon as it is dropped.
    for (const { resolve } of this.#arrivals.values()) setTimeout(resolve, ARRIVAL_MS);
  }

  receive(requestId: string, bytes: Bytes): void {
    const request = this.requests.get(requestId);
    if (request) request.bytes = bytes;
    this.heldBytes += bytes.length;
    this.#arrivals.get(requestId)?.resolve();
  }

  /** Resolves once a request's body is here, or never will be. */
  async arrival(requestId: string): Promise<void> {
    await this.#arrivals.get(requestId)?.promise;
  }

  /** Deals with every request that is still to do, the largest first. */
  async run(): Promise<void> {
    if (this.#state === 'running') return;
    this.#state = 'running';
    this.#stop = new AbortController();
    this.#fetches.clear();
    const { signal } = this.#stop;
    const left = this.#counted.filter(({ results }) => !results || results.skipped?.code === 'cancelled');
    for (const request of left) this.#settle(request, request.skipped && { skipped: request.skipped });
    // A few more than there are workers, so that bodies are fetched while others are measured.
    await pLimit(WORKERS + 2).map(
      left.filter(({ results }) => !results),
      async (request) => {
        const results = signal.aborted ? undefined : await this.#inspect(request, signal);
        if (!signal.aborted) this.#settle(request, results);
      },
    );
    if (!signal.aborted) await this.end('done');
  }

  async end(state: Exclude<Inspection['state'], 'running'>): Promise<void> {
    if (this.#state !== 'running') return;
    this.#state = state;
    this.#stop.abort();
    for (const request of this.#counted) if (!request.results) this.#settle(request, { skipped: skipped('cancelled') });
    await this.#report();
  }

  /** Measures one file again with the map that the user chose. */
  async useMap(request: HeldRequest, map: Subject['map']): Promise<void> {
    this.#settle(request, await this.#inspect(request, new AbortController().signal, map));
    await this.#report();
  }

  async #fetch(request: HeldRequest, signal: AbortSignal): Promise<InspectedRequest['skipped']> {
    const { url, decodedBytes } = request.row;
    const isNew = !this.#fetches.has(url);
    if (isNew && this.heldBytes + (decodedBytes ?? 0) > MAX_PAGE_BYTES) return skipped('memory-full');
    const fetching = this.#fetches.get(url) ?? fetchAgain(request, signal);
    this.#fetches.set(url, fetching);
    const response = await fetching;
    if (!('bytes' in response) || !response.bytes) return response.skipped;
    if (isNew && this.heldBytes + response.bytes.length > MAX_PAGE_BYTES) {
      this.#fetches.delete(url);
      return skipped('memory-full');
    }
    if (isNew) this.heldBytes += response.bytes.length;
    Object.assign(request, response);
    return undefined;
  }

  async #inspect(request: HeldRequest, signal: AbortSignal, map?: Subject['map']): Promise<InspectedRequest> {
    try {
      await this.arrival(request.row.id);
      const refused = !request.bytes && request.body === 'fetched' && (await this.#fetch(request, signal));
      const { row, headers, bytes, sentBytes, cookies } = request;
      if (!bytes) return { skipped: refused || skipped('unavailable') };
      const { results, webp } = await measureInWorker(
        { row, headers: headers ?? [], bytes, sentBytes, cookies, map },
        signal,
      );
      request.webp = webp;
      return results;
    } catch (error) {
      return { skipped: skipped('unreadable', `It could not be inspected. ${messageOf(error)}`) };
    }
  }

  #settle(request: HeldRequest, results: InspectedRequest | undefined): void {
    request.results = results;
    this.#unreported.add(request);
    this.#nextReport ??= sleep(REPORT_EVERY_MS).then(() => {
      this.#nextReport = undefined;
      if (this.#unreported.size > 0) void this.#report();
    });
  }

  /** Reports go one at a time, so that a later one is never overtaken. */
  #report(): Promise<void> {
    this.#reporting = this.#reporting.then(async () => {
      const requests = [...this.#unreported].map(({ row, results }) => ({ id: row.id, results: results ?? {} }));
      this.#unreported.clear();
      const reasons = this.#counted.flatMap(({ results }) => (results ? [results.skipped?.code] : []));
      const inspection: Inspection = {
        state: this.#state,
        bodies: this.#bodies,
        done: reasons.filter((code) => code !== 'cancelled').length,
        total: this.#counted.length,
        skipped: reasons.filter(Boolean).length,
      };
      const record = () =>
        send('inspection.record', { tabId: this.tabId, reportId: this.reportId, requests, inspection });
      // A service worker that is stopped while it answers is started again by the second try.
      await record()
        .catch(record)
        .catch(() => {});
    });
    return this.#reporting;
  }
}
