/** The one owner of the protocol's `Fetch` domain. Whatever blocks, changes or answers a request is a rule in it. */
import type { Protocol } from 'devtools-protocol';
import type { Decision, HeaderEntry, PausedRequest, Rule } from './interception-rule';
import { logged } from './log';
import type { SendCommand } from './protocol';

/** Chrome keeps one list of patterns for each target, so two users of `Fetch` would undo each other. */
export class Interceptor {
  readonly #rules: Rule[] = [];

  /** `targets` gives the pages, frames and workers that exist at the moment. */
  constructor(private readonly targets: () => SendCommand[]) {}

  /** Rules are asked in the order of their adding. Resolves once the first of the targets follows it. */
  add(rule: Rule): Promise<unknown> {
    this.#rules.push(rule);
    return this.#update();
  }

  remove(rule: Rule): Promise<unknown> {
    const index = this.#rules.indexOf(rule);
    if (index >= 0) this.#rules.splice(index, 1);
    return this.#update();
  }

  /** For a target that has just appeared. Without rules nothing is paused, and the page pays nothing. */
  async enter(send: SendCommand): Promise<void> {
    if (this.#rules.length === 0) return;
    await send('Fetch.enable', {
      patterns: this.#rules.flatMap(({ patterns }) => patterns),
      handleAuthRequests: this.#rules.some(({ password }) => password),
    });
  }

  async leave(send: SendCommand): Promise<void> {
    if (this.#rules.length > 0) await send('Fetch.disable');
  }

  onPaused(paused: PausedRequest, send: SendCommand): void {
    this.#settle(paused, send).catch(logged('Releasing a paused request, which the page may have given up'));
  }

  onPasswordPrompt(prompt: Protocol.Fetch.AuthRequiredEvent, send: SendCommand): void {
    const credentials = this.#rules.map((rule) => rule.password?.(prompt)).find(Boolean);
    send('Fetch.continueWithAuth', {
      requestId: prompt.requestId,
      authChallengeResponse: credentials ? { response: 'ProvideCredentials', ...credentials } : { response: 'Default' },
    }).catch(logged('Answering a password prompt'));
  }

  async #update(): Promise<unknown> {
    const [first, ...rest] = this.targets().map((send) =>
      this.#rules.length > 0 ? this.enter(send) : send('Fetch.disable'),
    );
    for (const update of rest) update.catch(logged('Intercepting in a frame or worker'));
    return first;
  }

  async #settle(paused: PausedRequest, send: SendCommand): Promise<unknown> {
    const { requestId, request } = paused;
    const added: HeaderEntry[] = [];
    for (const rule of [...this.#rules]) {
      let decision: Decision | undefined;
      try {
        decision = await rule.decide(paused);
      } catch (error) {
        // A rule may be there to keep the request from its server, so a fault in it must not let the request through.
        logged('Deciding on a request')(error);
        decision = { fail: 'Failed' };
      }
      if (!decision) continue;
      if ('fail' in decision) return send('Fetch.failRequest', { requestId, errorReason: decision.fail });
      if ('answer' in decision) {
        const { status, headers, body } = decision.answer;
        // Chrome refuses a status that it has no words for.
        const response = { responseCode: status, responsePhrase: String(status), responseHeaders: headers, body };
        return send('Fetch.fulfillRequest', { requestId, ...response });
      }
      added.push(...decision.headers);
    }
    if (added.length === 0) return send('Fetch.continueRequest', { requestId });
    const replaced = new Set(added.map(({ name }) => name.toLowerCase()));
    const own = Object.entries(request.headers).flatMap(([name, value]) =>
      replaced.has(name.toLowerCase()) ? [] : { name, value },
    );
    return send('Fetch.continueRequest', { requestId, headers: [...own, ...added] });
  }
}
