import type { Target } from '../../core/weight/recording/protocol-events';
import type { RequestContext } from '../../core/weight/report';

export interface AttachedTarget {
  sessionId: string;
  targetInfo: { targetId: string; type: string; url: string };
}

const CONTEXTS = new Map<string, RequestContext>([
  ['iframe', 'frame'],
  ['shared_worker', 'shared-worker'],
  ['service_worker', 'service-worker'],
]);
/** Bodies are never read, so the debugger need not keep them. */
const NO_BUFFER = { maxTotalBufferSize: 1, maxResourceBufferSize: 1, maxPostDataSize: 1 };

/** The debugger sessions of a tab: its page and, as they appear, all its frames and workers. */
export class Targets {
  readonly #children = new Map<string, Target>();
  readonly page: Target;

  constructor(
    private readonly tabId: number,
    pageId: string,
  ) {
    this.page = { id: pageId, context: 'page', url: '' };
  }

  of(sessionId: string | undefined): Target | undefined {
    return sessionId ? this.#children.get(sessionId) : this.page;
  }

  send<Result>(method: string, params?: Record<string, unknown>, sessionId?: string): Promise<Result> {
    return chrome.debugger.sendCommand({ tabId: this.tabId, sessionId }, method, params) as Promise<Result>;
  }

  /** Sent together: a worker that waits for the debugger answers none of these until it has had the last. */
  follow(sessionId?: string): Promise<unknown> {
    return Promise.allSettled([
      this.send('Network.enable', NO_BUFFER, sessionId),
      this.send('Target.setAutoAttach', { autoAttach: true, flatten: true, waitForDebuggerOnStart: true }, sessionId),
      this.send(sessionId ? 'Runtime.runIfWaitingForDebugger' : 'Page.enable', {}, sessionId),
    ]);
  }

  attached({ sessionId, targetInfo: { targetId, type, url } }: AttachedTarget): void {
    this.#children.set(sessionId, { id: targetId, context: CONTEXTS.get(type) ?? 'worker', url });
    void this.follow(sessionId);
  }

  /**
   * Leaves the cache empty but working, as on a first visit: with it disabled, a file that five frames share would
   * be downloaded five times. Disabling it for a moment is what empties each process's memory cache.
   */
  async emptyCaches(): Promise<void> {
    const frames = [...this.#children].filter(([, { context }]) => context === 'frame').map(([id]) => id);
    const toggles = [undefined, ...frames].flatMap((sessionId) =>
      [true, false].map((cacheDisabled) => this.send('Network.setCacheDisabled', { cacheDisabled }, sessionId)),
    );
    await Promise.all([this.send('Network.clearBrowserCache'), Promise.allSettled(toggles)]);
  }

  /** Answers whether there was a service worker to bypass. */
  async bypassServiceWorker(): Promise<boolean> {
    const { result } = await this.send<{ result: { value?: unknown } }>('Runtime.evaluate', {
      expression: 'Boolean(navigator.serviceWorker?.controller)',
      silent: true,
    });
    if (result.value !== true) return false;
    await this.send('Network.setBypassServiceWorker', { bypass: true });
    return true;
  }

  /** A running script may keep the debugger attached, so what was turned on is turned off. */
  leave(): void {
    void Promise.allSettled([
      this.send('Network.setBypassServiceWorker', { bypass: false }),
      this.send('Target.setAutoAttach', { autoAttach: false, waitForDebuggerOnStart: false }),
      this.send('Network.disable'),
    ]);
  }
}
