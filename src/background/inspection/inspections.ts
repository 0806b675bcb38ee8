// Owns the state of each inspection: starts the work in the offscreen document, and keeps what it finds on the tab's
// report and in the history.
import browser from 'webextension-polyfill';
import { updateReports } from '../../bridge/history';
import { heldLock, isAnyHeld, isHeld } from '../../bridge/inspection';
import { QUEUE_IN_USE } from '../../bridge/job-channels';
import { inspectionMessages } from '../../bridge/messages/inspection';
import { send } from '../../bridge/send';
import { serve } from '../../bridge/serve';
import type { Page } from '../../core/counting/page';
import { messageOf } from '../../core/errors';
import { isCounted, laterRequests, workFor } from '../../core/inspect/responses';
import { log, logged } from '../../core/log';
import { inspectedFields } from '../../core/report/inspection';
import { type InspectionEvent, nextInspection, withInspection } from '../../core/report/inspection-state';
import type { Report } from '../../core/report/report';
import { openOffscreen } from '../offscreen';
import { gatherFromOpenPage } from '../recording/gathering';
import type { RecordedTab } from '../weight/recorded-tab';
import { recordedTab } from '../weight/tabs';
import type { ResponseRecorder } from './response-recorder';

const handingOver = new WeakMap<Page, Promise<unknown>>();
const watched = new WeakSet<Page>();

/** Resolves once the responses of the tab's page are in the store, if they are on their way there. */
export const untilHandedOver = async ({ pages }: RecordedTab): Promise<unknown> =>
  pages.current && handingOver.get(pages.current);

/** The page has the new state at once. Its copies in the history get it when the work has ended. */
async function apply(tab: RecordedTab, page: Page, event: InspectionEvent): Promise<void> {
  const before = page.report().inspection;
  const inspection = nextInspection(before, event);
  if (!inspection || inspection === before) return;
  if (inspection.state !== before?.state) log('phase', `The inspection is ${inspection.state}`);
  page.addGathered({ report: { inspection } });
  if (inspection.state !== 'running') {
    const report = page.report();
    // A failure leaves the kept copies as they were, saying that they were not inspected to the end.
    await updateReports(page.id, (kept) => withInspection(kept, report)).catch(logged('Keeping an inspection'));
  }
  await tab.changed();
}

/** The lock comes free when the responses are dropped, and also if the offscreen document is lost. */
function watchForLoss(tab: RecordedTab, page: Page): void {
  if (watched.has(page)) return;
  watched.add(page);
  void navigator.locks.request(heldLock(page.id), { mode: 'shared' }, () => {
    watched.delete(page);
    void apply(tab, page, { type: 'lost' });
  });
}

async function leave(tabId: number): Promise<void> {
  if (await isAnyHeld()) await send('inspection.leave', { tabId }).catch(logged('Dropping a tab’s responses'));
  await listenWhileHeld();
}

async function onCommitted({
  tabId,
  frameId,
  timeStamp,
}: chrome.webNavigation.WebNavigationTransitionCallbackDetails): Promise<void> {
  if (frameId !== 0) return;
  const { recording, pages } = await recordedTab(tabId);
  // The navigation of a step, and a reload that we started, are not the user's leaving.
  if (!recording && !pages.current?.runningStep(timeStamp)) await leave(tabId);
}

/** With nothing held, navigations need not wake the service worker. */
async function listenWhileHeld(): Promise<void> {
  if (await isAnyHeld()) chrome.webNavigation.onCommitted.addListener(onCommitted);
  else chrome.webNavigation.onCommitted.removeListener(onCommitted);
}

/** The page says at once that it is being inspected. Without a `recorder` the bodies are fetched again. */
async function begin(
  tab: RecordedTab,
  page: Page,
  report: Report,
  recorder: ResponseRecorder | null,
  incognito: boolean,
): Promise<void> {
  const work = workFor(report, recorder?.responsesOf(page) ?? null, incognito);
  const bodies = recorder ? 'recorded' : 'refetched';
  void apply(tab, page, { type: 'started', bodies, total: work.filter(isCounted).length });
  const handing = navigator.locks.request(QUEUE_IN_USE, { mode: 'shared' }, async () => {
    await openOffscreen();
    await send('inspection.hold', { reportId: page.id, tabId: tab.id, url: report.url, work });
    recorder?.sendBodies(page, work);
  });
  handingOver.set(page, Promise.allSettled([handing]));
  try {
    await handing;
    await listenWhileHeld();
    const isOpen = await browser.tabs.get(tab.id).catch(logged('Finding the inspected tab'));
    if (!isOpen || (tab.pages.current !== page && !tab.recording)) await leave(tab.id);
  } catch (error) {
    page.note('not-inspected', `The responses could not be inspected: ${messageOf(error)} Weigh the page again.`);
    throw error;
  } finally {
    watchForLoss(tab, page);
  }
}

/** Begins to inspect what a recording has just received, and answers at once with the report saying so. */
export function inspectRecorded(
  tab: RecordedTab,
  page: Page,
  report: Report,
  recorder: ResponseRecorder,
  incognito: boolean,
): Report {
  begin(tab, page, report, recorder, incognito).catch(logged('Starting an inspection'));
  return { ...report, inspection: page.report().inspection };
}

/** Where the responses are held, it takes up what was cancelled, and fetches those that the page asked for since. */
async function start(tabId: number): Promise<void> {
  const [tab, { title = '', incognito }] = await Promise.all([recordedTab(tabId), browser.tabs.get(tabId)]);
  if (tab.recording) throw new Error('This tab is being weighed. Inspect it when that has ended.');
  const page = tab.pages.current;
  const report = await gatherFromOpenPage(tab, title);
  if (!page || report?.id !== page.id)
    throw new Error('Nothing is recorded in this tab. Reload the page, and try again.');
  await handingOver.get(page);
  if (await isHeld(page.id)) {
    if (page.report().inspection?.state === 'running') return;
    const later = new Set(laterRequests(page.report()).map(({ id }) => id));
    const work = workFor(report, null, incognito).filter(({ row }) => later.has(row.id));
    void apply(tab, page, { type: 'resumed', later: work.length });
    watchForLoss(tab, page);
    await send('inspection.resume', { reportId: page.id, work });
  } else await begin(tab, page, report, null, incognito);
  await tab.changed();
}

export function startInspections(): void {
  // Only a listener that is added in the first turn hears the event that woke the service worker.
  chrome.webNavigation.onCommitted.addListener(onCommitted);
  void listenWhileHeld();
  browser.tabs.onRemoved.addListener(leave);
  browser.tabs.onReplaced.addListener((_added, removed) => leave(removed));

  serve(inspectionMessages, {
    'inspection.start': ({ tabId }) => start(tabId),
    async 'inspection.cancel'({ tabId }) {
      const tab = await recordedTab(tabId);
      const page = tab.pages.current;
      if (!page) return;
      // Work that is just being handed over is not held yet.
      await handingOver.get(page);
      if (await isHeld(page.id)) await send('inspection.halt', { reportId: page.id });
      await apply(tab, page, { type: 'cancelled' });
    },
    async 'inspection.record'({ tabId, reportId, requests, progress }) {
      const tab = await recordedTab(tabId);
      const page = tab.pages.all.find(({ id }) => id === reportId);
      if (!page) return;
      // This service worker may not be the one that began the work.
      watchForLoss(tab, page);
      page.addGathered({ requests: new Map(requests.map(({ id, results }) => [id, inspectedFields(results)])) });
      await apply(tab, page, { type: 'progressed', progress });
    },
  });
}
