import { type Bytes, toBase64, utf8 } from '../bytes';
import type { TaskContext } from './define';
import { Retry, statusError, Transient } from './retry';

const REQUEST_TIMEOUT_MS = 300_000;

function adviceFor(status: number, sent: Record<string, string>): string {
  if (status === 413) return 'The payload or its Chunk size (--chunk-size) is too large for it.';
  if (status === 401 || status === 403) return 'No cookies are sent, so any token must be part of its address.';
  const deferred = 'upload-defer-length' in sent ? ' that takes uploads of unknown length' : '';
  return `Check that it is a tus endpoint${deferred}.`;
}

/** The client side of tus 1.0.0, with the creation and creation-defer-length extensions. */
export class TusUpload {
  url = '';
  /** How much the server has confirmed. */
  offset = 0;
  #lengthSent = false;
  readonly #retry: Retry;

  constructor(
    private readonly endpoint: string,
    private readonly context: TaskContext,
  ) {
    this.#retry = new Retry(context);
  }

  /** Sends no cookies, since the destination may share a host with the source. */
  async #request(method: string, url: string, headers: Record<string, string>, body?: Bytes): Promise<Response> {
    const { host, signal } = this.context;
    const response = await host
      .fetch(url, {
        method,
        headers: { 'tus-resumable': '1.0.0', ...headers },
        body: body ?? null,
        credentials: 'omit',
        referrerPolicy: 'no-referrer',
        redirect: 'manual',
        cache: 'no-store',
        signal: AbortSignal.any([signal, AbortSignal.timeout(REQUEST_TIMEOUT_MS)]),
      })
      .catch(() => {
        throw new Transient(`${new URL(url).host} could not be reached.`, 'Check the destination.');
      });
    // Only the status and the headers are wanted.
    await response.body?.cancel().catch(() => {});
    if (response.ok) return response;
    if (response.type === 'opaqueredirect') throw new Error('The destination redirects. Give its final address.');
    const problem = `The destination answered ${response.status}.`;
    const advice = adviceFor(response.status, headers);
    throw response.status === 409 ? new Transient(problem, advice) : statusError(problem, advice, response);
  }

  #readOffset({ headers }: Response): void {
    const offset = headers.get('upload-offset') ?? '';
    if (!/^\d+$/.test(offset))
      throw new Error('The destination gave no Upload-Offset. Check that it is a tus endpoint.');
    this.offset = Number(offset);
  }

  async #askOffset(): Promise<void> {
    const response = await this.#request('HEAD', this.url, {});
    this.#readOffset(response);
    this.#lengthSent = response.headers.has('upload-length');
  }

  async #untilDone<Value>(attempt: (isRetry: boolean) => Promise<Value>): Promise<Value> {
    for (let isRetry = false; ; isRetry = true) {
      try {
        return await attempt(isRetry);
      } catch (error) {
        await this.#retry.after(error);
      }
    }
  }

  async create(name: string, size: number | null): Promise<void> {
    const headers = {
      ...(size === null ? { 'upload-defer-length': '1' } : { 'upload-length': String(size) }),
      'upload-metadata': `filename ${toBase64(utf8(name))}`,
    };
    const location = (await this.#untilDone(() => this.#request('POST', this.endpoint, headers))).headers.get(
      'location',
    );
    if (!location) throw new Error('The destination gave no Location. Check that it is a tus endpoint.');
    const url = new URL(location, this.endpoint);
    if (url.origin !== new URL(this.endpoint).origin) {
      throw new Error(`The destination wants the data sent to ${url.origin}. If you trust that, name it instead.`);
    }
    [this.url, this.offset, this.#lengthSent] = [url.href, 0, size !== null];
  }

  /** Takes up an earlier upload. Answers `false` if the server no longer has it. */
  async resume(url: string): Promise<boolean> {
    this.url = url;
    try {
      await this.#untilDone(() => this.#askOffset());
      return true;
    } catch (error) {
      if (error instanceof Transient || this.context.signal.aborted) throw error;
      return false;
    }
  }

  /** Sends whatever the server lacks of `block`, which starts at `start`. `total` is given with the last block. */
  async send(block: Bytes, start: number, total?: number): Promise<void> {
    const end = start + block.length;
    const isSent = (): boolean => this.offset >= end && (total === undefined || this.#lengthSent);
    while (!isSent()) {
      await this.#untilDone(async (isRetry) => {
        const before = this.offset;
        if (isRetry) await this.#askOffset();
        if (this.offset < start) throw new Error('The destination lost data that it had confirmed. Start again.');
        if (this.offset > before) this.#retry.madeProgress();
        if (isSent()) return;
        const from = this.offset;
        const headers = {
          'content-type': 'application/offset+octet-stream',
          'upload-offset': String(from),
          ...(total !== undefined && !this.#lengthSent && { 'upload-length': String(total) }),
        };
        this.#readOffset(await this.#request('PATCH', this.url, headers, block.subarray(from - start)));
        this.#lengthSent ||= total !== undefined;
        if (this.offset > end) throw new Error('The destination claims more data than it was sent.');
        if (this.offset <= from && from < end) throw new Transient('The destination took none of the data.');
        this.#retry.madeProgress();
      });
    }
  }
}
