// Owns the state of the one trial that is kept, and answers the questions that pages have about it.

import { updateReports } from '../../bridge/history';
import { QUEUE_IN_USE } from '../../bridge/job-channels';
import { replayLock, type TrialStatus, trialMessages } from '../../bridge/messages/trial';
import { send } from '../../bridge/send';
import { serve } from '../../bridge/serve';
import { TRIAL_CHANNEL, trialLock } from '../../bridge/trial';
import { codeOf, messageOf } from '../../core/errors';
import { headerOf } from '../../core/fixes/site/file';
import { logged } from '../../core/log';
import { fixKey, type Trial } from '../../core/report/trial';
import { heldRecording } from '../inspection/store';
import { answerRequest, keepScreenshot } from './replays';
import type { Progress, SiteTrial } from './site-trial';
import type { TimingOrder } from './trial-timing';
import type { Run } from './visit-trial';

/** A trial's files and pictures are forgotten when nobody has asked for them for this long. */
const KEEP_MS = 30 * 60_000;

interface Kept {
  status: TrialStatus;
  site?: SiteTrial;
  timing: TimingOrder | undefined;
  stop: AbortController;
  running: Promise<void>;
  unlock(): void;
}

let kept: Kept | undefined;
let forgetting: ReturnType<typeof setTimeout> | undefined;
const channel = new BroadcastChannel(TRIAL_CHANNEL);

/** Answers with the function that lets go of the lock. */
const holdLock = (name: string, mode: LockMode = 'exclusive'): Promise<() => void> =>
  new Promise(
    (held) => void navigator.locks.request(name, { mode }, () => new Promise<void>((release) => held(release))),
  );

function drop(): void {
  kept?.stop.abort();
  kept?.unlock();
  kept = undefined;
}

function keepLonger(): void {
  clearTimeout(forgetting);
  forgetting = setTimeout(() => (kept?.status.state === 'running' ? keepLonger() : drop()), KEEP_MS);
}

function finished(id: string): Kept & { site: SiteTrial } {
  if (kept?.status.id === id && kept.status.state === 'running')
    throw new Error('The trial is still running. Wait for it to end.');
  if (kept?.status.id !== id || !kept.site || kept.status.state !== 'done')
    throw new Error('The fixed files are no longer in memory. Try the fixes again.');
  keepLonger();
  return kept as Kept & { site: SiteTrial };
}

async function keepFigures({ pages }: SiteTrial, trials: Trial[]): Promise<void> {
  for (const [i, { tabId, report }] of pages.entries()) {
    const trial = trials[i] as Trial;
    await send('replay.keep', { tabId, reportId: report.id, trial });
    await updateReports(report.id, (each) => ({ ...each, trial })).catch(logged('Adding a trial to the history'));
  }
}

/** Every change of a trial's state is made here. */
function runTrial(trial: Kept, off: string[], begin: (run: Run, progress: Progress) => Promise<SiteTrial>): void {
  const stop = new AbortController();
  const run = { runId: crypto.randomUUID(), signal: stop.signal };
  const update = (change: Partial<TrialStatus>): void => {
    trial.status = { ...trial.status, ...change };
    channel.postMessage(trial.status);
  };
  const progress: Progress = (now) => stop.signal.aborted || update(now);
  const closeWindow = (): Promise<void> =>
    send('replay.halt', { runId: run.runId }).catch(logged('Closing the trial’s window'));
  stop.signal.addEventListener('abort', closeWindow);
  /** The bytes and pictures are on show by now, and stay whatever becomes of this. */
  async function time(site: SiteTrial, order: TimingOrder): Promise<void> {
    const { timePage } = await import('./trial-timing');
    for (const [i, page] of site.pages.entries()) {
      const figures = trial.status.trials[i] as Trial;
      const show = (change: Partial<Trial>): void =>
        update({ trials: trial.status.trials.with(i, { ...figures, ...change }) });
      if (figures.untried) continue;
      try {
        for await (const timing of timePage(page, site.changed, order, run)) show({ timing });
      } catch (error) {
        if (stop.signal.aborted) break;
        const { timing } = trial.status.trials[i] as Trial;
        if (!timing) show({ gaps: [...figures.gaps, `The page could not be timed. ${messageOf(error)}`] });
        if (codeOf(error) === 'closed') break;
      }
    }
    await keepFigures(site, trial.status.trials);
  }
  async function work(): Promise<Partial<TrialStatus>> {
    const release = await holdLock(replayLock(run.runId));
    try {
      trial.site = await begin(run, progress);
      const trials = await trial.site.tryWithout(off, run, progress);
      stop.signal.throwIfAborted();
      await keepFigures(trial.site, trials);
      if (!trial.timing) return { state: 'done', trials };
      update({ state: 'done', trials, isTiming: true });
      await time(trial.site, trial.timing).catch(logged('Keeping a trial’s times'));
      return { isTiming: false };
    } catch (error) {
      return stop.signal.aborted
        ? { state: 'cancelled', trials: [] }
        : { state: 'failed', error: messageOf(error), trials: [] };
    } finally {
      // Whatever else was under way ends too.
      stop.abort();
      await closeWindow();
      release();
    }
  }
  trial.stop = stop;
  update({ state: 'running', phase: trial.site ? 'trying' : 'making', done: 0, total: 0 });
  trial.running = work().then(update);
}

export function serveTrials(): void {
  serve(trialMessages, {
    async 'trial.start'(given) {
      const { id } = given;
      if (kept?.status.state === 'running') {
        // A second click joins the first.
        if (kept.status.id === id) return;
        throw new Error('Another page’s fixes are being tried. Wait for that to end, or cancel it.');
      }
      const held = given.pages.map(({ report }) => heldRecording(report.id));
      const reading = Promise.all(held.map(async (each) => ({ tabId: each.tabId, responses: await each.responses() })));
      const earlier = kept?.running;
      drop();
      const locks = Promise.all([holdLock(trialLock(id)), holdLock(QUEUE_IN_USE, 'shared')]);
      const trial: Kept = {
        status: { id, state: 'running', phase: 'making', done: 0, total: 0, trials: [] },
        timing: given.network === undefined ? undefined : { network: given.network, runs: given.runs },
        stop: new AbortController(),
        running: Promise.resolve(),
        unlock: () => void locks.then((all) => all.map((release) => release())),
      };
      kept = trial;
      keepLonger();
      // An earlier trial that was being timed has to close its window first.
      await Promise.all([locks, earlier]);
      if (trial.stop.signal.aborted) return drop();
      runTrial(trial, [], async (run, progress) =>
        (await import('./site-trial')).SiteTrial.begin(given, await reading, run, progress),
      );
    },
    'trial.status': ({ id }) => (kept?.status.id === id ? kept.status : null),
    async 'trial.cancel'({ id }) {
      if (kept?.status.id !== id || (kept.status.state !== 'running' && !kept.status.isTiming)) return;
      kept.stop.abort();
      await kept.running;
    },
    async 'trial.switch'({ id, off }) {
      const timing = finished(id);
      timing.stop.abort();
      await timing.running;
      const trial = finished(id);
      runTrial(trial, off, async () => trial.site);
    },
    'trial.screens'({ id, page, screen }) {
      const pairs = finished(id).site.screens(page);
      return { count: pairs.length, pair: pairs[screen] ?? null };
    },
    'trial.files'({ id }) {
      const { changed, site } = finished(id).site;
      return Array.from(changed, ([url, { type, bytes }]) => ({
        url,
        isNew: !site.fileAt(url),
        isPage: type === 'document',
        size: bytes.length,
      }));
    },
    'trial.file'({ id, url, fix, original }) {
      const { changed, site, plan } = finished(id).site;
      const made = plan.made.find((each) => fixKey(each) === fix)?.files.find((each) => each.url === url);
      const file = original ? site.fileAt(url) : (made ?? changed.get(url));
      if (!file) throw new Error('The trial has no such file.');
      return new Blob([file.bytes], { type: headerOf(file, 'content-type') ?? '' });
    },
    async 'trial.pastes'({ id }) {
      const { site, status } = finished(id);
      const { pastesByFix } = await import('../../core/fixes/pastes');
      const kept = new Set(
        status.trials.flatMap(({ fixes }) => fixes.filter(({ state }) => state === 'kept').map(fixKey)),
      );
      return pastesByFix(
        site.plan.made.filter((fix) => kept.has(fixKey(fix))),
        site.site.fileAt,
      );
    },
    'trial.drop': ({ id }) => void (kept?.status.id === id && drop()),
    'trial.answer': answerRequest,
    'trial.screenshot': keepScreenshot,
  });
}
