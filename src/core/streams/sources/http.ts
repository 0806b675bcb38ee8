import { logged } from '../../log';
import { formatBytes } from '../../units';
import { type Chunks, chunksOf } from '../chunks';
import type { Payload, TaskContext } from '../define';
import { PageRefused } from '../host';
import { statusError, Transient } from '../retry';
import { type Description, describeResponse, rangeOf, versionOf } from './response';

/** No answer came, which may also mean that the user has kept the extension off that site. */
export class Unreachable extends Transient {
  constructor(readonly url: string) {
    super(
      url.startsWith('http')
        ? `${new URL(url).host} could not be reached.`
        : url.startsWith('blob')
          ? 'This blob: address cannot be read. Its page has revoked it or gone, or it is a MediaSource.'
          : 'This data: address is malformed. Check that all of it was copied.',
      url.startsWith('http') ? 'Check the address, the server and its certificate.' : '',
    );
  }
}

export interface OpenResponse {
  response: Response;
  file: Description;
  body: Chunks;
  close(): void;
}

const STALL_MS = 30_000;

function adviceFor({ status }: Response): string {
  if (status >= 429) return 'Try again later.';
  return status === 401 || status === 403 ? 'Sign in from a tab, then try again.' : 'Check the address.';
}

/** Sends one GET. Anything but a success is thrown, so an error page never reaches a task. */
export async function get(url: string, context: TaskContext, headers: HeadersInit = {}): Promise<OpenResponse> {
  const { host, signal, note, lendsChunks } = context;
  const connection = new AbortController();
  const stalled = (): void => connection.abort(new Transient(`The server sent nothing for ${STALL_MS / 1000} s.`));
  let timer = setTimeout(stalled, STALL_MS);
  const init: RequestInit = { headers, cache: 'no-store', signal: AbortSignal.any([signal, connection.signal]) };
  const response = await host
    .fetch(url, init)
    .catch((error: unknown) => {
      init.signal?.throwIfAborted();
      throw error instanceof PageRefused ? error : new Unreachable(url);
    })
    .finally(() => clearTimeout(timer));
  const close = (): void => connection.abort();
  const pastTheEnd = response.status === 416 && 'range' in headers;
  if (!response.ok && !pastTheEnd) {
    close();
    throw statusError(`The server answered ${response.status}.`, adviceFor(response), response);
  }
  const file = describeResponse(url, response);
  if (file.compressed && /\.t?gz$/i.test(file.name)) {
    note(`The server sent ${file.name} with Content-Encoding, so the browser has unpacked one layer of it.`);
  }

  // Chrome drops what is unread when a connection breaks, so reading starts before the tasks are ready.
  const incoming = chunksOf(response.body, lendsChunks);
  const first = incoming.next();
  // The body awaits it, and throws there.
  first.catch(() => {});

  async function* body(): Chunks {
    // A stream of unknown length may be a feed, which is allowed to be quiet.
    const watch = (): void => {
      if (file.size !== null) timer = setTimeout(stalled, STALL_MS);
    };
    try {
      watch();
      for (let step = await first; !step.done; step = await incoming.next()) {
        clearTimeout(timer);
        yield step.value;
        watch();
      }
    } catch {
      init.signal?.throwIfAborted();
      throw new Transient('The connection broke before the end.', 'Try again.');
    } finally {
      clearTimeout(timer);
      await incoming.return().catch(logged('Closing a response'));
    }
  }
  return { response, file, body: body(), close };
}

export const shortFile = (length: number, size: number): Transient =>
  new Transient(`The server sent ${formatBytes(length)} of ${formatBytes(size)} and stopped.`, 'Try again.');

export async function openHttp(url: string, context: TaskContext): Promise<Payload> {
  const { response, file, body } = await get(url, context);
  if (rangeOf(response)?.start !== 0) throw new Error('The server sent a part of the file when asked for all of it.');
  async function* chunks(): Chunks {
    let length = 0;
    for await (const chunk of body) {
      length += chunk.length;
      yield chunk;
    }
    if (file.size !== null && length < file.size) throw shortFile(length, file.size);
  }
  return { ...file, version: versionOf(file), chunks: chunks() };
}
