import { EventEmitter } from 'node:events';
import type { Readable, Writable } from 'node:stream';
import type { CommandArguments, CommandName, CommandResult, EventName, EventParameters } from '../../core/protocol';

interface Incoming {
  id?: number;
  method?: string;
  params?: unknown;
  sessionId?: string;
  result?: unknown;
  error?: { message: string };
}

/** A command's parameters, `{}` or nothing where it takes none, and then the target's session unless it is the browser's. */
type SendArguments<Name extends CommandName> =
  [] extends CommandArguments<Name>
    ? [
        params?: CommandArguments<Name> extends [] ? Record<string, never> : CommandArguments<Name>[0],
        sessionId?: string,
      ]
    : [params: CommandArguments<Name>[0], sessionId?: string];

type Listener<Name extends EventName> = (params: EventParameters<Name>, sessionId: string | undefined) => void;

interface Pending {
  sessionId: string | undefined;
  resolve(result: unknown): void;
  reject(error: Error): void;
}

/**
 * The DevTools protocol over Chrome's pipe: JSON messages that end in a NUL.
 * Automation libraries attach to every tab and change how it loads; this attaches only where it is told to.
 */
export class Protocol {
  readonly #events = new EventEmitter();
  readonly #pending = new Map<number, Pending>();
  #lastId = 0;
  #closed = false;

  constructor(
    private readonly toBrowser: Writable,
    fromBrowser: Readable,
  ) {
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

  /** Returns the function that stops listening. */
  on<Name extends EventName>(method: Name, listener: Listener<Name>): () => void {
    this.#events.on(method, listener);
    return () => void this.#events.off(method, listener);
  }

  send<Name extends CommandName>(method: Name, ...rest: SendArguments<Name>): Promise<CommandResult<Name>> {
    const [params = {}, sessionId] = rest;
    if (this.#closed) return Promise.reject(new Error('The browser closed unexpectedly.'));
    const id = ++this.#lastId;
    this.toBrowser.write(`${JSON.stringify({ id, method, params, sessionId })}\0`);
    return new Promise((resolve, reject) => this.#pending.set(id, { sessionId, resolve, reject }));
  }

  #receive({ id, method, params, sessionId, result, error }: Incoming): void {
    if (method === 'Inspector.targetCrashed') {
      this.#fail((pending) => pending.sessionId === sessionId, 'The extension crashed, perhaps for lack of memory.');
    }
    if (method) this.#events.emit(method, params, sessionId);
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
