// Answers a replayed page's requests from the offscreen document, notes its faults, and knows when it is quiet.
import { send } from '../../bridge/send';
import { QUIET_MS } from '../../core/counting/settling';
import type { Decision, PausedRequest } from '../../core/interception-rule';
import { logged } from '../../core/log';
import type { DebuggerSession } from '../../core/protocol';
import { withoutSecrets } from '../../core/report/safe-url';
import { sleep } from '../../core/sleep';
import type { Fault, ReplayPhase } from '../../core/trial/replay';

const POLL_MS = 20;
/** A page that has asked for all that it is known to ask for needs only this much quiet. */
const SHORT_QUIET_MS = 250;
/** A page that never stops asking is looked at as it is, this long after the last wait began. */
const MAX_BUSY_MS = 20_000;
const MAX_FAULTS = 200;

export class ReplayTraffic {
  phase: ReplayPhase | 'leaving' = 'load';
  readonly faults: Fault[] = [];
  /** When the top document fired its load event, or `null` while one is loading. */
  loadedAt: number | null = null;
  lastRequestAt = 0;
  #activeAt = 0;
  #waiting = 0;
  #isComplete = false;

  constructor(
    private readonly replayId: string,
    session: DebuggerSession,
  ) {
    const urls = new Map<string, string>();
    session.intercept({ patterns: [{}], decide: (paused) => this.#decide(paused) });
    session.inEveryTarget(
      ({ send }) => Promise.all([send('Runtime.enable'), send('Log.enable')]),
      ({ send }) => Promise.all([send('Runtime.disable'), send('Log.disable')]),
    );
    session.on('Page.frameStartedLoading', ({ frameId }) => {
      if (frameId === session.page.id) this.loadedAt = null;
    });
    session.on('Page.frameStoppedLoading', ({ frameId }) => {
      if (frameId === session.page.id) this.loadedAt = this.#activeAt = Date.now();
    });
    session.on('Page.javascriptDialogOpening', ({ type }, { send }) => {
      send('Page.handleJavaScriptDialog', { accept: type === 'beforeunload' }).catch(logged('Answering a dialog'));
    });
    session.on('Runtime.exceptionThrown', ({ exceptionDetails: { exception, text } }) =>
      this.note('error', exception?.description ?? String(exception?.value ?? text)),
    );
    // A file that fails its integrity check or a policy, or a font that does not decode, is only logged.
    session.on('Log.entryAdded', ({ entry: { source, level, text } }) => {
      if ((source === 'security' && level === 'error') || text.startsWith('Failed to decode downloaded font'))
        this.note('request', text);
    });
    session.on('Network.requestWillBeSent', ({ requestId, request }) => urls.set(requestId, request.url));
    session.on('Network.loadingFailed', ({ requestId, canceled, type }) => {
      // The browser asks for a tab's icon only now and then.
      if (!canceled && type !== 'Other') this.note('request', urls.get(requestId) ?? 'one with no address');
    });
  }

  note(kind: Fault['kind'], text: string): void {
    if (this.phase === 'leaving' || this.faults.length >= MAX_FAULTS) return;
    this.faults.push({ kind, text: withoutSecrets(text.split('\n')[0]?.slice(0, 300) ?? '') });
  }

  /** Waits for the load event, then `waitMs`, and then for quiet. Without `quietMs`, that is as long as may be needed. */
  async untilQuiet(signal: AbortSignal, waitMs = 0, quietMs?: number): Promise<void> {
    const began = Date.now();
    for (;;) {
      signal.throwIfAborted();
      const now = Date.now();
      const needed = quietMs ?? (this.#isComplete ? SHORT_QUIET_MS : QUIET_MS);
      const since = Math.max(this.#activeAt, quietMs ? began : 0);
      if (this.loadedAt !== null && this.#waiting === 0) {
        if (now - this.loadedAt >= waitMs && now - since >= needed) return;
        if (now - Math.max(began, this.loadedAt) > MAX_BUSY_MS) return;
      }
      await sleep(POLL_MS);
    }
  }

  async #decide({ request }: PausedRequest): Promise<Decision | undefined> {
    const { phase, replayId } = this;
    const { method, url, initialPriority: priority } = request;
    if (!/^https?:/.test(url)) return undefined;
    if (phase === 'leaving') return { fail: 'Aborted' };
    const headers = new Map(Object.entries(request.headers).map(([name, value]) => [name.toLowerCase(), value]));
    const asks = method === 'OPTIONS' && headers.get('access-control-request-method');
    const names = headers.get('access-control-request-headers') ?? '';
    const preflight = asks ? { origin: headers.get('origin') ?? '', method: asks, names } : undefined;
    const askedAt = Date.now();
    this.#waiting++;
    try {
      const answer = await send('trial.answer', { replayId, method, url, phase, priority, preflight });
      this.#isComplete = answer.isComplete;
      // Polling brings nothing new, and must not keep the replay open.
      if (answer.isNews) [this.lastRequestAt, this.#activeAt] = [askedAt, Date.now()];
      return answer.decision;
    } finally {
      this.#waiting--;
    }
  }
}
