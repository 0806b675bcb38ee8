// One load of a page from its recorded responses, with its steps and its screenshots.
import type { MessagePayload } from '../../bridge/messages/map';
import { replayMessages } from '../../bridge/messages/trial';
import { send } from '../../bridge/send';
import { serve } from '../../bridge/serve';
import { QUIET_MS } from '../../core/counting/settling';
import { log, logged } from '../../core/log';
import { chosenOptions, parseRecordingOptions } from '../../core/options/registry';
import { isDocument } from '../../core/protocol';
import { readPageTimes } from '../../core/report/page-times';
import { readReply } from '../../core/scripts/read-reply';
import { sleep } from '../../core/sleep';
import { MAX_SCREENS, type ReplayEnd } from '../../core/trial/replay';
import { framesOf } from '../../script-runner/frames';
import { inFrame, targetOf } from '../../script-runner/inject';
import type { Frame } from '../../script-runner/types';
import { TabDebugger } from '../recording/debugger-session';
import { inFrames, unlessAborted } from '../recording/open-page';
import { recordedTab } from '../weight/tabs';
import { isolate } from './isolation';
import { ReplayTraffic } from './replay-traffic';
import { closeReplayWindow, type ReplayWindow, replayWindow } from './replay-window';

type Order = MessagePayload<'replay.load'>;

const REPLAY_MS = 300_000;
const SCREENSHOT_MS = 10_000;
const LEAVING_MS = 5000;

/** Some sites keep their sign-in there, and a new tab has none. */
async function sessionStorageOf({ tabId, url }: Order): Promise<[string, string][]> {
  const read = () => ({ origin: location.origin, items: Object.entries<string>(sessionStorage) });
  const [found] = (await inFrames(tabId, read, 'top').catch(logged('Reading the tab’s session storage'))) ?? [];
  return found?.origin === new URL(url).origin ? found.items : [];
}

async function prepare(session: TabDebugger, order: Order): Promise<void> {
  const options = parseRecordingOptions({ device: order.device, viewport: order.viewport });
  for (const [, option, value] of chosenOptions(options)) option.apply?.(value, session, options);
  const source = `(${isolate})(...${JSON.stringify([new URL(order.url).origin, await sessionStorageOf(order)])})`;
  const scripts = new Map<string, string>();
  session.inEveryTarget(
    (target) =>
      isDocument(target) &&
      Promise.all([
        target.send('Network.setBypassServiceWorker', { bypass: true }),
        target.send('Network.setCacheDisabled', { cacheDisabled: true }),
        target.send('Page.enable', {}),
        target
          .send('Page.addScriptToEvaluateOnNewDocument', { source })
          .then(({ identifier }) => scripts.set(target.id, identifier)),
      ]),
    ({ id, send }) =>
      scripts.has(id) && send('Page.removeScriptToEvaluateOnNewDocument', { identifier: scripts.get(id) as string }),
  );
  // A phone's scroll bar fades, and so differs from one screenshot to the next. It takes no room from the page.
  const hidden = order.device === 'mobile';
  session.page.send('Emulation.setScrollbarsHidden', { hidden }).catch(logged('Hiding the scroll bars'));
  // The window is behind the user's own, where Chrome would put off lazy images and paints.
  await Promise.all([session.ready(), session.page.send('Emulation.setFocusEmulationEnabled', { enabled: true })]);
}

class Replay {
  constructor(
    private readonly order: Order,
    private readonly window: ReplayWindow,
    private readonly session: TabDebugger,
    private readonly traffic: ReplayTraffic,
    private readonly signal: AbortSignal,
  ) {}

  async run(): Promise<ReplayEnd> {
    const { order, traffic, signal } = this;
    const { errorText } = await this.session.page.send('Page.navigate', { url: order.url });
    if (errorText) throw new Error(`The page’s own document has no recorded answer (${errorText}).`);
    await traffic.untilQuiet(signal, order.waitMs);
    const lastRequestMs = traffic.lastRequestAt - (traffic.loadedAt ?? 0);
    const [times = null] =
      (await inFrames(this.window.tabId, readPageTimes, 'top', signal).catch(logged('Reading times'))) ?? [];
    for (const step of order.steps) {
      traffic.phase = 'steps';
      await this.#runStep(step);
      await traffic.untilQuiet(signal, 0, QUIET_MS);
      if (order.screenshots && step !== order.steps.at(-1))
        await this.#shoot(await this.#frame(), `the step “${step.name}”`);
    }
    traffic.phase = 'looking';
    const after = order.steps.length > 0 ? ` after the step “${order.steps.at(-1)?.name}”` : '';
    const isWhole =
      !order.screenshots || (await this.#scroll((frame, count) => this.#shoot(frame, `screen ${count}${after}`)));
    return { faults: traffic.faults, times, lastRequestMs, cutShort: !isWhole };
  }

  async #frame(): Promise<Frame> {
    const [frame] = (await framesOf(this.window.tabId, false)) as [Frame];
    await chrome.scripting.executeScript({
      target: targetOf(frame),
      injectImmediately: true,
      files: ['src/content/replay.js'],
    });
    return frame;
  }

  /** Answers whether it reached the end of the page. */
  async #scroll(onScreen: (frame: Frame, count: number) => Promise<unknown>): Promise<boolean> {
    const frame = await this.#frame();
    const scroll = (to: 'top' | 'next'): Promise<boolean | undefined> =>
      inFrame(frame, (where) => globalThis.weighbridgeReplay.scroll(where), to);
    await scroll('top');
    for (let count = 1; count <= MAX_SCREENS; count++) {
      await onScreen(frame, count);
      if (!(await scroll('next'))) return true;
    }
    return false;
  }

  async #runStep({ name, source }: Order['steps'][number]): Promise<void> {
    if (source === undefined) return void (await this.#scroll(() => this.traffic.untilQuiet(this.signal, 0, 200)));
    const answer = await this.session.page
      .send('Runtime.evaluate', { expression: source, awaitPromise: true })
      .catch(logged('A step, which ends with its document if it follows a link'));
    const ending = answer && readReply(answer.result.value)?.ending;
    if (ending && !ending.ok) this.traffic.note('step', `“${name}” ends in ${ending.error.name}`);
  }

  async #shoot(frame: Frame, name: string): Promise<void> {
    const { traffic, window, session, signal } = this;
    let images: Awaited<ReturnType<typeof globalThis.weighbridgeReplay.rest>> | undefined;
    // Coming to rest can start requests, such as for the font of a text that has just appeared.
    for (let [tries, asked] = [0, -1]; tries < 3 && asked !== traffic.lastRequestAt; tries++) {
      await traffic.untilQuiet(signal, 0, asked < 0 ? 0 : 50);
      asked = traffic.lastRequestAt;
      images = await inFrame(frame, () => globalThis.weighbridgeReplay.rest());
    }
    const capture = session.page.send('Page.captureScreenshot', { optimizeForSpeed: true });
    // A window that is wholly covered or minimised may draw nothing.
    const raising = setTimeout(() => {
      chrome.windows.update(window.windowId, { focused: true }).catch(logged('Raising the trial’s window'));
    }, SCREENSHOT_MS);
    const { data } = await capture.finally(() => clearTimeout(raising));
    await send('trial.screenshot', { replayId: this.order.replayId, name, png: data, images: images ?? [] });
  }
}

/** Leaves the page while its requests are still caught. One that hangs costs the window, and the next replay gets another. */
async function leave(window: ReplayWindow, session: TabDebugger, traffic: ReplayTraffic): Promise<void> {
  traffic.phase = 'leaving';
  if (window.signal.aborted) return;
  const timeout = AbortSignal.timeout(LEAVING_MS);
  try {
    await unlessAborted(session.page.send('Page.navigate', { url: 'about:blank' }), timeout);
    await traffic.untilQuiet(timeout, 0, 30);
    await unlessAborted(session.leave(), timeout);
  } catch (error) {
    logged('Leaving a replayed page')(error);
    await window.close();
  }
}

async function load(order: Order): Promise<ReplayEnd> {
  log('phase', `Replaying ${order.url}`);
  const window = await replayWindow(order.runId, order.tabId);
  const late = new AbortController();
  const timer = setTimeout(() => late.abort(new Error(`It had not ended after ${REPLAY_MS / 1000} s.`)), REPLAY_MS);
  const signal = AbortSignal.any([window.signal, late.signal]);
  const session = await TabDebugger.of(window.tabId, () => {});
  window.onEvent = (sessionId, event) => {
    const target = session.targetOf(sessionId);
    if (target) session.dispatch(event, target);
  };
  session.on('Inspector.targetCrashed', (_, target) => target === session.page && late.abort(new Error('It crashed.')));
  session.follow();
  const traffic = new ReplayTraffic(order.replayId, session);
  try {
    const replay = new Replay(order, window, session, traffic, signal);
    return await unlessAborted(
      prepare(session, order).then(() => replay.run()),
      signal,
    );
  } catch (error) {
    // A command fails a moment before Chrome says that the window has gone.
    await sleep(100);
    throw window.signal.aborted ? window.signal.reason : error;
  } finally {
    clearTimeout(timer);
    await leave(window, session, traffic);
  }
}

export function serveReplays(): void {
  serve(replayMessages, {
    'replay.load': load,
    'replay.halt': ({ runId }) => closeReplayWindow(runId),
    async 'replay.keep'({ tabId, reportId, trial }) {
      const tab = await recordedTab(tabId);
      const page = tab.pages.all.find(({ id }) => id === reportId);
      page?.addGathered({ report: { trial } });
      if (page) await tab.changed();
    },
  });
}
