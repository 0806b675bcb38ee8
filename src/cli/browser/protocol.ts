import { EventEmitter } from 'node:events';
import type { Readable, Writable } from 'node:stream';

interface Incoming {
  id?: number;
  method?: string;
  params?: unknown;
  sessionId?: string;
  result?: unknown;
  error?: { message: string };
}

interface Pending {
  sessionId: string | undefined;
  resolve(result: unknown): void;
  reject(error: Error): void;
}

/**
 * The DevTools protocol over Chrome's pipe: JSON messages that end in a NUL. Emits each event under its method's name.
 * Automation libraries attach to every tab and change how it loads; this attaches only where it is told to.
 */
export class Protocol extends EventEmitter {
  readonly #pending = new Map<number, Pending>();
  #lastId = 0;
  #closed = false;

  constructor(
    private readonly toBrowser: Writable,
    fromBrowser: Readable,
  ) {
    super();
    let rest = '';
    fromBrowser.setEncoding('utf8').on('data', (chunk: string) => {
      const parts = chunk.split('\0');
      parts[0] = rest + parts[0];
      rest = parts.pop() ?? '';
      for (const part of parts) this.#receive(JSON.parse(part) as Incoming);
    });
    const close = (): void => {
      this.#closed = true;
      this.#fail(() => true, 'The browser closed unexpectedly.');
    };
    fromBrowser.on('close', close).on('error', close);
    toBrowser.on('error', close);
  }

  send<Result = unknown>(method: string, params: object = {}, sessionId?: string): Promise<Result> {
    if (this.#closed) return Promise.reject(new Error('The browser closed unexpectedly.'));
    const id = ++this.#lastId;
    this.toBrowser.write(`${JSON.stringify({ id, method, params, sessionId })}\0`);
    return new Promise((resolve, reject) => this.#pending.set(id, { sessionId, resolve, reject }));
  }

  #receive({ id, method, params, sessionId, result, error }: Incoming): void {
    if (method === 'Inspector.targetCrashed') {
      this.#fail((pending) => pending.sessionId === sessionId, 'The extension crashed, perhaps for lack of memory.');
    }
    if (method) this.emit(method, params, sessionId);
    if (id === undefined) return;
    const pending = this.#pending.get(id);
    this.#pending.delete(id);
    if (error) pending?.reject(new Error(error.message));
    else pending?.resolve(result);
  }

  #fail(chosen: (pending: Pending) => boolean, reason: string): void {
    for (const [id, pending] of this.#pending) {
      if (!chosen(pending)) continue;
      this.#pending.delete(id);
      pending.reject(new Error(reason));
    }
  }
}
