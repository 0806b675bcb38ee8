import type { Protocol } from 'devtools-protocol';
import { commandsFor } from '../../bridge/debugger-lease';
import type { Rule } from '../../core/interception-rule';
import { Interceptor } from '../../core/interceptor';
import { logged } from '../../core/log';
import type { DebuggerSession, DebuggerTarget, EventName, EventParameters, ProtocolEvent } from '../../core/protocol';
import type { RequestContext } from '../../core/report/report';

const CONTEXTS = new Map<string, RequestContext>([
  ['iframe', 'frame'],
  ['shared_worker', 'shared-worker'],
  ['service_worker', 'service-worker'],
]);
/** The debugger keeps no bodies unless a gatherer enables the domain again with room for them. */
const NO_BUFFER = { maxTotalBufferSize: 1, maxResourceBufferSize: 1, maxPostDataSize: 1 };

type TargetSetup = (target: DebuggerTarget) => unknown;
type DebuggerListener = (params: never, target: DebuggerTarget) => void;

/** A target can go at any moment, and not every kind knows every command. */
const attempt = async (step: TargetSetup, target: DebuggerTarget): Promise<unknown> => step(target);

/** The debugger sessions of a tab: its page and, as they appear, all its frames and workers. */
export class TabDebugger implements DebuggerSession {
  readonly #children = new Map<string, DebuggerTarget>();
  readonly #listeners = new Map<string, DebuggerListener[]>();
  readonly #setUps: TargetSetup[] = [];
  readonly #undos: TargetSetup[] = [];
  readonly #unanswered: Promise<unknown>[] = [];
  readonly #interceptor = new Interceptor(() => this.targets.map(({ send }) => send));

  private constructor(
    private readonly tabId: number,
    readonly page: DebuggerTarget,
    readonly keepOpen: () => void,
  ) {
    this.on('Target.attachedToTarget', (attached) => this.#attach(attached));
    this.on('Target.detachedFromTarget', ({ sessionId }) => this.#children.delete(sessionId));
    this.on('Fetch.requestPaused', (paused, { send }) => this.#interceptor.onPaused(paused, send));
  }

  /** For a tab that the debugger is attached to. Nothing is followed until `follow` is called. */
  static async of(tabId: number, keepOpen: () => void): Promise<TabDebugger> {
    const send = commandsFor(tabId);
    const { targetInfo } = await send('Target.getTargetInfo', {});
    return new TabDebugger(tabId, { id: targetInfo.targetId, context: 'page', url: '', send }, keepOpen);
  }

  get targets(): DebuggerTarget[] {
    return [this.page, ...this.#children.values()];
  }

  follow(): void {
    this.inEveryTarget(
      ({ send }) => send('Network.enable', NO_BUFFER),
      ({ send }) => send('Network.disable'),
    );
    this.inEveryTarget(
      ({ send }) => send('Target.setAutoAttach', { autoAttach: true, flatten: true, waitForDebuggerOnStart: true }),
      ({ send }) => send('Target.setAutoAttach', { autoAttach: false, waitForDebuggerOnStart: false }),
    );
    this.inEveryTarget(
      ({ send }) => this.#interceptor.enter(send),
      ({ send }) => this.#interceptor.leave(send),
    );
    this.#unanswered.push(this.page.send('Page.enable', {}).catch(logged('Following the page’s navigations')));
  }

  intercept(rule: Rule): void {
    const adding = this.#interceptor.add(rule);
    adding.catch(logged('Intercepting the page’s requests'));
    this.#unanswered.push(adding);
  }

  inEveryTarget(setUp: TargetSetup, undo?: TargetSetup): void {
    this.#setUps.push(setUp);
    if (undo) this.#undos.unshift(undo);
    for (const target of this.targets) {
      const settingUp = attempt(setUp, target);
      settingUp.catch(logged(`Setting up a ${target.context}`));
      if (target === this.page) this.#unanswered.push(settingUp);
    }
  }

  /** Resolves once the page has taken every setting so far, and rejects if it refuses one. */
  async ready(): Promise<void> {
    await Promise.all(this.#unanswered.splice(0));
  }

  on<Name extends EventName>(
    method: Name,
    listener: (params: EventParameters<Name>, target: DebuggerTarget) => void,
  ): void {
    this.#listeners.set(method, [...(this.#listeners.get(method) ?? []), listener]);
  }

  targetOf(sessionId: string | undefined): DebuggerTarget | undefined {
    return sessionId ? this.#children.get(sessionId) : this.page;
  }

  dispatch({ method, params }: ProtocolEvent, target: DebuggerTarget): void {
    for (const listener of this.#listeners.get(method) ?? []) listener(params as never, target);
  }

  /** A running snippet may keep the debugger attached, so all that was turned on is turned off. */
  leave(): Promise<unknown> {
    return Promise.allSettled(
      this.targets.reverse().flatMap((target) => this.#undos.map((undo) => attempt(undo, target))),
    );
  }

  #attach({ sessionId, targetInfo: { targetId, type, url } }: Protocol.Target.AttachedToTargetEvent): void {
    const send = commandsFor(this.tabId, sessionId);
    const target = { id: targetId, context: CONTEXTS.get(type) ?? 'worker', url, send };
    this.#children.set(sessionId, target);
    // Sent together: a worker that waits for the debugger answers none of these until it has had the last.
    void Promise.allSettled([
      ...this.#setUps.map((setUp) => attempt(setUp, target)),
      send('Runtime.runIfWaitingForDebugger'),
    ]);
  }
}
