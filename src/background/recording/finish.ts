// Turns a recording that has just ended into its report, and keeps that in the history.

import browser from 'webextension-polyfill';
import { saveReports } from '../../bridge/history';
import { cachedOrigins, usedInstalledWorker } from '../../core/counting/cold-check';
import type { Page } from '../../core/counting/page';
import { CodedError, messageOf } from '../../core/errors';
import { logged } from '../../core/log';
import { conditionsOf } from '../../core/options/conditions';
import { chosenOptions, type RecordingOptions } from '../../core/options/registry';
import { UNKNOWN_SCREEN } from '../../core/report/conditions';
import { makesPartial, type NoticeCode, noticeOf } from '../../core/report/notices';
import type { PageTimes } from '../../core/report/page-times';
import type { Report } from '../../core/report/report';
import { timingOf } from '../../core/report/timing';
import { askedUrl } from '../../core/report/wrong-page';
import { inspectRecorded } from '../inspection/inspections';
import type { ResponseRecorder } from '../inspection/response-recorder';
import type { RecordedTab } from '../weight/recorded-tab';
import type { Gathering } from './gathering';
import { inFrames } from './open-page';
import type { Interruption, PageLoad } from './page-load';

export interface EndedRecording {
  load: PageLoad;
  interruption: Interruption | null;
  gathering: Gathering;
  responses: ResponseRecorder | undefined;
  /** Of the loads before this one, where several were timed. */
  earlierTimes: PageTimes[];
  debuggerLost: boolean;
  workerBypassed: boolean;
}

const BEFORE_ANY_PAGE: Partial<Record<NoticeCode, string>> = {
  cancelled: 'The debugger was cancelled',
  closed: 'The tab was closed',
  crashed: 'The page crashed',
  detached: 'Chrome took the debugger away, as it does when the tab moves to a page that it forbids,',
};

/** Runs in the page. A file that is buffered to its end will download no more, however long it plays or loops. */
const isPlayingMedia = (): boolean =>
  [...document.querySelectorAll<HTMLMediaElement>('video, audio')].some(
    ({ paused, ended, srcObject, buffered, duration }) =>
      !paused && !ended && !srcObject && buffered.length > 0 && buffered.end(buffered.length - 1) < duration - 0.5,
  );

/** Notes on a page all that the recording knows of it, and answers with its report as it stands at this moment. */
function close(page: Page, isLast: boolean, options: RecordingOptions, ended: EndedRecording): Report {
  const { load, interruption } = ended;
  const { requests, conditions = UNKNOWN_SCREEN } = page.report();
  const sinceLoad = isLast ? load.settling.sinceLoad(Date.now()) : null;
  const [first] = load.shown;
  const movedOn = first && first !== page && !options.keepRecording;
  page.addGathered({
    report: {
      ...(movedOn && { movedFrom: askedUrl(first.report()).replace(/[?#].*/, '') }),
      visit: options.warm ? 'warm' : 'cold',
      conditions: { ...conditions, ...conditionsOf(options) },
      ...(sinceLoad !== null && { stoppedAfterLoadMs: sinceLoad }),
    },
  });
  for (const [, { fieldsFor }, value] of chosenOptions(options)) {
    const acted = fieldsFor ? requests.map((row) => [row.id, fieldsFor(value, row)] as const) : [];
    page.addGathered({ requests: new Map(acted.flatMap(([id, fields]) => (fields ? [[id, fields]] : []))) });
  }
  if (ended.workerBypassed) page.note('worker-bypassed');
  if (load.beforeReloading) page.note('reloads-itself');
  else if (load.shown.length > 1 && !options.keepRecording) page.note('moved-on');
  // What an earlier document of this recording downloaded was not in the cache when the visit began.
  const earlier = load.shown.slice(0, load.shown.indexOf(page)).flatMap((each) => each.report().requests);
  const all = [...earlier, ...requests];
  if (!options.warm && !options.live && (cachedOrigins(all).length > 0 || usedInstalledWorker(all)))
    page.note('not-cold');
  if (!isLast) return page.report();

  for (const [, { noticeFor }, value] of chosenOptions(options)) {
    const notice = noticeFor?.(value, [...earlier, ...page.report().requests]);
    if (notice) page.note(notice.code, notice.message);
  }

  if (typeof interruption === 'string') page.note(interruption);
  else {
    if (ended.debuggerLost) page.note('debugger-lost');
    if (load.polled.size > 0) page.note('polling');
    if (options.wait !== undefined || load.polled.size > 0)
      page.cutOff = options.wait === undefined ? [...load.polled] : 'all';
    if (load.polled.size === 0 && requests.some(({ state }) => state === 'open')) page.note('still-open');
  }
  const report = page.report();
  // Requests can come between the debugger's going and our learning why, and those are part of the recording.
  return { ...report, notices: report.notices.filter(({ code }) => code !== 'live-after') };
}

function withNotice(report: Report, page: Page, code: NoticeCode, message?: string): Report {
  page.note(code, message);
  const notice = noticeOf(code, message);
  return { ...report, partial: report.partial || makesPartial(notice), notices: [...report.notices, notice] };
}

/** Adds what only the open page can tell. Requests that come meanwhile go to the tab's report, and not to this one. */
async function complete(
  tab: RecordedTab,
  page: Page,
  closed: Report,
  options: RecordingOptions,
  { gathering, responses, interruption, earlierTimes }: EndedRecording,
  incognito: boolean,
): Promise<Report> {
  const mayPlay = !interruption && options.wait === undefined && !options.keepRecording;
  const hasMedia = closed.requests.some(({ type }) => type === 'media' || type === 'fetch');
  const hasFramedImages = closed.requests.some(({ type, context }) => type === 'image' && context === 'frame');
  const emulates = Boolean(options.device ?? options.viewport);
  const [gathered, playing, ratios] = await Promise.all([
    gathering.stop(page, closed),
    mayPlay && hasMedia ? inFrames(tab.id, isPlayingMedia, 'all').catch(logged('Looking for playing media')) : [],
    emulates && hasFramedImages
      ? inFrames(tab.id, () => devicePixelRatio, 'all').catch(logged('Reading the frames’ pixel ratios'))
      : [],
    responses?.end(),
  ]);
  let { report } = gathered;
  if (report.timing && earlierTimes.length > 0) {
    const timing = timingOf([report.timing, ...earlierTimes]);
    page.addGathered({ report: { timing } });
    report = { ...report, timing };
  }
  if (responses) report = inspectRecorded(tab, page, report, responses, incognito);
  if (playing?.some(Boolean)) report = withNotice(report, page, 'playing');
  if (new Set(ratios).size > 1) report = withNotice(report, page, 'frame-ratio');
  const asked = gathered.failed.flatMap(({ option }) => (option ? `“${option.label}”` : []));
  if (asked.length === 0) return report;
  return withNotice(report, page, 'no-coverage', `The page gave no answer for ${asked.join(' or ')}. Weigh it again.`);
}

/** Call it as soon as the recording has ended: the totals are those of that moment. */
export async function finishRecording(
  tab: RecordedTab,
  before: browser.Tabs.Tab,
  options: RecordingOptions,
  ended: EndedRecording,
): Promise<Report> {
  const { load, interruption } = ended;
  if (interruption instanceof Error) throw interruption;
  const last = load.beforeReloading ?? load.shown.at(-1);
  if (!last) {
    const code = interruption ?? 'stopped';
    throw new CodedError(code, `${BEFORE_ANY_PAGE[code] ?? 'The recording was stopped'} before anything had loaded.`);
  }
  load.addUnanswered();
  const others = options.keepRecording ? [...new Set(load.shown)].filter((page) => page !== last) : [];
  const earlier = others.map((page) => close(page, false, options, ended));
  const closed = close(last, true, options, ended);
  void tab.changed();

  const title = ((await browser.tabs.get(tab.id).catch(logged('Reading the title'))) ?? before).title ?? '';
  const report = await complete(tab, last, { ...closed, title }, options, ended, before.incognito);
  if (before.incognito || options.live) return report;
  return saveReports([...earlier, report]).then(
    () => report,
    (error: unknown) =>
      withNotice(report, last, 'not-kept', `This report could not be added to the history: ${messageOf(error)}`),
  );
}
