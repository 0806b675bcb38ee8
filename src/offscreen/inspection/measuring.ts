import pLimit from 'p-limit';
import { send } from '../../bridge/send';
import type { Bytes } from '../../core/bytes';
import { messageOf } from '../../core/errors';
import { MAX_PAGE_BYTES, skipped } from '../../core/inspect/limits';
import type { Subject } from '../../core/inspect/measure';
import { isCounted } from '../../core/inspect/responses';
import { logged } from '../../core/log';
import type { InspectedRequest, Skipped } from '../../core/report/inspection';
import { sleep } from '../../core/sleep';
import { fetchAgain } from './download';
import { measureInWorker, WORKERS } from './pool';
import type { HeldRecording, HeldRequest } from './store';

/** Each report to the service worker rewrites the tab's stored recording. */
const REPORT_EVERY_MS = 150;

/** The work on the responses of one recording. It tells the service worker its results, and how far it has come. */
export class Measuring {
  /** By request, once it has been dealt with. */
  readonly results = new Map<string, InspectedRequest>();
  readonly smallerImages = new Map<string, Bytes | undefined>();
  readonly #fetches = new Map<string, ReturnType<typeof fetchAgain>>();
  readonly #unreported = new Set<string>();
  /** Set while the work is under way. */
  #run: AbortController | undefined;
  #reporting: Promise<void> = Promise.resolve();
  #nextReport: Promise<void> | undefined;

  constructor(private readonly recording: HeldRecording) {}

  /** Deals with every request that is still to do, the largest first. */
  async run(): Promise<void> {
    this.#run?.abort();
    this.#run = new AbortController();
    const { signal } = this.#run;
    this.#fetches.clear();
    for (const [id, { skipped }] of this.results) if (skipped?.code === 'cancelled') this.#settle(id, undefined);
    // A few more than there are workers, so that bodies are fetched while others are measured.
    await pLimit(WORKERS + 2).map(this.#left(), async (request) => {
      const results = signal.aborted ? undefined : await this.#inspect(request, signal);
      if (!signal.aborted) this.#settle(request.row.id, results);
    });
    if (!signal.aborted) await this.halt();
  }

  /** Ends the work, and resolves once the service worker has all that came of it. */
  async halt(): Promise<void> {
    if (!this.#run) return this.#reporting;
    this.#run.abort();
    this.#run = undefined;
    this.#fetches.clear();
    for (const { row, skipped: why } of this.#left()) this.#settle(row.id, { skipped: why ?? skipped('cancelled') });
    await this.#report();
  }

  /** Measures one file again with the map that the user chose. */
  async useMap(request: HeldRequest, map: Subject['map']): Promise<void> {
    this.#settle(request.row.id, await this.#inspect(request, new AbortController().signal, map));
    await this.#report();
  }

  #counted(): HeldRequest[] {
    return [...this.recording.requests.values()].filter(isCounted);
  }

  #left(): HeldRequest[] {
    return this.#counted().filter(({ row }) => !this.results.has(row.id));
  }

  async #fetch(request: HeldRequest, signal: AbortSignal): Promise<Skipped | undefined> {
    const { id, url, decodedBytes } = request.row;
    if (this.recording.heldBytes + (decodedBytes ?? 0) > MAX_PAGE_BYTES) return skipped('memory-full');
    const fetching = this.#fetches.get(url) ?? fetchAgain(request, signal);
    this.#fetches.set(url, fetching);
    const response = await fetching;
    if (!('bytes' in response) || !response.bytes) return response.skipped;
    request.headers = response.headers;
    this.recording.put(id, response.bytes);
    if (!request.bytes) this.#fetches.delete(url);
    return request.skipped;
  }

  async #inspect(request: HeldRequest, signal: AbortSignal, map?: Subject['map']): Promise<InspectedRequest> {
    try {
      await this.recording.request(request.row.id);
      const isToFetch = !request.bytes && request.body === 'fetched';
      const refused = request.skipped ?? (isToFetch ? await this.#fetch(request, signal) : undefined);
      const { row, headers, bytes, sentBytes, cookies } = request;
      if (refused || !bytes) return { skipped: refused ?? skipped('unavailable') };
      const isCode = ['script', 'stylesheet', 'document'].includes(row.type);
      const charset = isCode ? this.recording.charsetOf(request) : undefined;
      const subject = { row, headers: headers ?? [], bytes, charset, sentBytes, cookies, map };
      const { results, webp } = await measureInWorker(subject, signal);
      this.smallerImages.set(row.id, webp);
      return results;
    } catch (error) {
      return { skipped: skipped('unreadable', `It could not be inspected. ${messageOf(error)}`) };
    }
  }

  #settle(requestId: string, results: InspectedRequest | undefined): void {
    if (results) this.results.set(requestId, results);
    else this.results.delete(requestId);
    this.#unreported.add(requestId);
    this.#nextReport ??= sleep(REPORT_EVERY_MS).then(() => {
      this.#nextReport = undefined;
      if (this.#unreported.size > 0) void this.#report();
    });
  }

  /** Reports go one at a time, so that a later one is never overtaken. */
  #report(): Promise<void> {
    this.#reporting = this.#reporting.then(async () => {
      const requests = Array.from(this.#unreported, (id) => ({ id, results: this.results.get(id) ?? {} }));
      this.#unreported.clear();
      const reasons = Array.from(this.results.values(), ({ skipped }) => skipped?.code);
      const progress = {
        done: reasons.filter((code) => code !== 'cancelled').length,
        total: this.#counted().length,
        skipped: reasons.filter(Boolean).length,
      };
      const { tabId, reportId } = this.recording;
      const record = (): Promise<void> => send('inspection.record', { tabId, reportId, requests, progress });
      // A service worker that is stopped while it answers is started again by the second try.
      await record().catch(record).catch(logged('Reporting an inspection’s results'));
    });
    return this.#reporting;
  }
}
