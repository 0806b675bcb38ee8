// The body store: the responses of recordings, in memory, by the id of their report and of their request.
import { heldLock, notHeld, retainingLocks } from '../../bridge/inspection';
import { QUEUE_IN_USE } from '../../bridge/job-channels';
import { charsetOf } from '../../core/body';
import { type Bytes, NO_BYTES } from '../../core/bytes';
import { MAX_HELD_BYTES, MAX_PAGE_BYTES, skipped } from '../../core/inspect/limits';
import { type HeaderList, isCounted, type Work } from '../../core/inspect/responses';
import type { Skipped } from '../../core/report/inspection';
import type { RequestRow } from '../../core/report/report';
import { BodyPool } from './body-pool';

/** The service worker sends the bodies at once, unless it was stopped just then. */
const ARRIVAL_MS = 30_000;

export interface HeldRequest extends Work {
  bytes?: Bytes | undefined;
}

/** One response, or one hop of a redirect, as the page received it. */
export interface StoredResponse {
  /** Its request, as the report had it then: id, method, address, type, step, sizes and uses. */
  row: RequestRow;
  /** As the page saw it, so 200 where the report has a 304. `null` where nothing answered. */
  status: number | null;
  /** All but cookies and credentials, with names in lower case. `Content-Encoding` no longer applies to `bytes`. */
  headers: HeaderList;
  /** Decompressed, and otherwise as received. Empty where there is no body, and `null` where it was not kept. */
  bytes: Bytes | null;
  /** Why `bytes` is `null`, or only a range of its file. */
  missing: Skipped | undefined;
  /** The encoding of its text. It reads the body, so ask only where it is needed. */
  charset(): string;
}

const pool = new BodyPool();
/** By report, the one inspected longest ago first. */
const recordings = new Map<string, HeldRecording>();

export class HeldRecording {
  readonly requests = new Map<string, HeldRequest>();
  /** Awaited before the responses go. */
  beforeDrop: () => Promise<void> = async () => {};
  heldBytes = 0;
  readonly #arrivals = new Map<string, PromiseWithResolvers<void>>();
  readonly #dropped = Promise.withResolvers<void>();

  constructor(
    readonly reportId: string,
    readonly tabId: number,
    readonly url: string,
  ) {}

  /** Takes the locks that say that the recording is held, and that keep this document open. */
  lock(): Promise<void> {
    return new Promise((locked) => {
      void navigator.locks.request(QUEUE_IN_USE, { mode: 'shared' }, () =>
        navigator.locks.request(heldLock(this.reportId), () => {
          locked();
          return this.#dropped.promise;
        }),
      );
    });
  }

  add(work: readonly Work[]): void {
    for (const each of work) {
      if (this.requests.has(each.row.id)) continue;
      this.requests.set(each.row.id, each);
      if (each.body !== 'sent') continue;
      const arrival = Promise.withResolvers<void>();
      this.#arrivals.set(each.row.id, arrival);
      // The timer must not hold on to the recording, whose bodies are to go as soon as it is dropped.
      setTimeout(arrival.resolve, ARRIVAL_MS);
    }
  }

  /** A body that there is no room for leaves its request skipped. */
  put(requestId: string, bytes: Bytes): void {
    const request = this.requests.get(requestId);
    if (!request || request.bytes || recordings.get(this.reportId) !== this) return;
    const fits = this.heldBytes + bytes.length <= MAX_PAGE_BYTES;
    request.bytes = fits ? pool.take(bytes, MAX_HELD_BYTES) : undefined;
    if (request.bytes) this.heldBytes += bytes.length;
    else
      request.skipped = skipped('memory-full', fits ? 'Other pages had filled the memory for responses.' : undefined);
    this.#arrivals.get(requestId)?.resolve();
  }

  /** Resolves once the request's body is here, or never will be. */
  async request(requestId: string): Promise<HeldRequest | undefined> {
    await this.#arrivals.get(requestId)?.promise;
    return this.requests.get(requestId);
  }

  charsetOf({ row, headers, bytes = NO_BYTES, documentId }: HeldRequest): string {
    const document = documentId === undefined ? undefined : this.requests.get(documentId);
    const contentType = headers?.findLast(([name]) => name === 'content-type')?.[1] ?? row.headers['content-type'];
    return charsetOf(bytes, { contentType, pageCharset: document && this.charsetOf(document) });
  }

  /** In the order in which their requests started. The bytes are shared, and must not be changed or transferred. */
  async responses(): Promise<StoredResponse[]> {
    await Promise.all(Array.from(this.#arrivals.values(), ({ promise }) => promise));
    return [...this.requests.values()]
      .sort(({ row: a }, { row: b }) => a.startMs - b.startMs || Number(a.id) - Number(b.id))
      .map((request) => {
        const bytes = request.bytes ?? (isCounted(request) ? null : NO_BYTES);
        return {
          row: request.row,
          status: request.status,
          headers: request.headers ?? [],
          bytes,
          missing: request.skipped ?? (bytes ? undefined : skipped('unavailable')),
          charset: () => this.charsetOf(request),
        };
      });
  }

  async drop(): Promise<void> {
    if (recordings.get(this.reportId) !== this) return;
    recordings.delete(this.reportId);
    for (const { bytes } of this.requests.values()) if (bytes) pool.giveBack(bytes);
    for (const { resolve } of this.#arrivals.values()) resolve();
    await this.beforeDrop().finally(this.#dropped.resolve);
  }
}

export function heldRecording(reportId: string): HeldRecording {
  const recording = recordings.get(reportId);
  if (!recording) throw notHeld();
  return recording;
}

export const receiveBody = (reportId: string, requestId: string, bytes: Bytes): void =>
  recordings.get(reportId)?.put(requestId, bytes);

/** Drops a recording now, or else as soon as nobody retains it. */
async function release(recording: HeldRecording): Promise<void> {
  const [lock] = await retainingLocks(recording.reportId);
  if (!lock) return recording.drop();
  void navigator.locks.request(lock, { mode: 'shared' }, () => void release(recording));
}

const ofTab = (tabId: number): HeldRecording[] => [...recordings.values()].filter((each) => each.tabId === tabId);

export async function leaveTab(tabId: number): Promise<void> {
  await Promise.all(ofTab(tabId).map(release));
}

/** Of its tab's earlier recordings the last one stays, if this is a reload of it. The oldest of all make room. */
export async function hold(recording: HeldRecording, work: readonly Work[]): Promise<void> {
  await recordings.get(recording.reportId)?.drop();
  const earlier = ofTab(recording.tabId);
  if (earlier.at(-1)?.url === recording.url) earlier.pop();
  await Promise.all(earlier.map(release));
  const needed = work.reduce((sum, { row, body }) => sum + (body === 'none' ? 0 : (row.decodedBytes ?? 0)), 0);
  for (const other of [...recordings.values()]) {
    if (pool.bytes + Math.min(needed, MAX_PAGE_BYTES) <= MAX_HELD_BYTES) break;
    if ((await retainingLocks(other.reportId)).length === 0) await other.drop();
  }
  recording.add(work);
  recordings.set(recording.reportId, recording);
  await recording.lock();
}
