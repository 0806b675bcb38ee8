// Hands a report's responses to the offscreen document, and keeps what it finds on the report and in the history.
import browser from 'webextension-polyfill';
import { loadReport, saveReports } from '../bridge/history';
import { BODY_CHANNEL, heldLock, isAnyHeld, isHeld, type SentBody } from '../bridge/inspection';
import { QUEUE_IN_USE } from '../bridge/job-channels';
import { inspectionMessages } from '../bridge/messages/inspection';
import { send } from '../bridge/send';
import { serve } from '../bridge/serve';
import type { Page } from '../core/counting/page';
import { isCounted, type RecordedResponse, workFor } from '../core/inspect/responses';
import { type Inspection, inspectedFields, withInspection } from '../core/report/inspection';
import type { Report } from '../core/report/report';
import { openOffscreen } from './offscreen';
import { gatherFromOpenPage } from './recording/gathering';
import type { RecordedTab } from './weight/recorded-tab';
import { recordedTab } from './weight/tabs';

const handingOver = new WeakMap<Page, Promise<unknown>>();

/** A kept report is brought up to date once, when the work on it has ended. */
async function update(tab: RecordedTab, page: Page, inspection: Inspection): Promise<void> {
  page.addGathered({ report: { inspection } });
  const kept = inspection.state === 'running' ? undefined : await loadReport(page.id).catch(() => undefined);
  // A failure leaves the kept report as it was, saying that it was not inspected to the end.
  if (kept) await saveReports([withInspection(kept, page.report())]).catch(() => {});
  await tab.changed();
}

async function endIfRunning(tab: RecordedTab, page: Page, state: Inspection['state']): Promise<void> {
  const { inspection } = page.report();
  if (inspection?.state === 'running') await update(tab, page, { ...inspection, state });
}

async function forget(tabId: number): Promise<void> {
  if (await isAnyHeld()) await send('inspection.drop', { tabId }).catch(() => {});
  await listenWhileHeld();
}

const onCommitted = ({ tabId, frameId }: { tabId: number; frameId: number }): void => {
  if (frameId === 0) void forget(tabId);
};

/** With nothing held, navigations need not wake the service worker. */
async function listenWhileHeld(): Promise<void> {
  if (await isAnyHeld()) chrome.webNavigation.onCommitted.addListener(onCommitted);
  else chrome.webNavigation.onCommitted.removeListener(onCommitted);
}

/** Without `recorded` responses, which go by the ids of their requests, the bodies are fetched again. */
function inspect(
  tab: RecordedTab,
  page: Page,
  report: Report,
  recorded: Map<string, RecordedResponse> | null,
  incognito: boolean,
): { inspection: Inspection; begun: Promise<void> } {
  const work = workFor(report, recorded, incognito);
  const bodies = recorded ? 'recorded' : 'refetched';
  const inspection: Inspection = {
    state: 'running',
    bodies,
    done: 0,
    total: work.filter(isCounted).length,
    skipped: 0,
  };
  page.addGathered({ report: { inspection } });

  async function handOver(): Promise<void> {
    await openOffscreen();
    await send('inspection.hold', { reportId: page.id, tabId: tab.id, bodies, work });
    const channel = new BroadcastChannel(BODY_CHANNEL);
    for (const { row, body } of work) {
      const response = recorded?.get(row.id);
      if (!response?.bytes) continue;
      const sent: SentBody = { reportId: page.id, requestId: row.id, bytes: response.bytes };
      if (body === 'sent') channel.postMessage(sent);
      response.bytes = undefined;
    }
    channel.close();
  }
  async function begin(): Promise<void> {
    try {
      const handing = navigator.locks.request(QUEUE_IN_USE, { mode: 'shared' }, handOver);
      handingOver.set(page, Promise.allSettled([handing]));
      await handing;
      await listenWhileHeld();
      const isOpen = await browser.tabs.get(tab.id).then(Boolean, () => false);
      if (!isOpen || tab.pages.current !== page) await send('inspection.drop', { tabId: tab.id });
    } finally {
      // The lock comes free when the responses are dropped, and also if the offscreen document is lost.
      void navigator.locks.request(heldLock(page.id), { mode: 'shared' }, () => endIfRunning(tab, page, 'interrupted'));
    }
  }
  return { inspection, begun: begin() };
}

/** Begins to inspect what a recording has just received, and answers at once with the report saying so. */
export function inspectRecorded(
  tab: RecordedTab,
  page: Page,
  report: Report,
  responses: ReadonlyMap<string, RecordedResponse[]>,
  incognito: boolean,
): Report {
  const recorded = new Map<string, RecordedResponse>();
  for (const { id, debuggerRecord } of page.ledger.entries.values()) {
    const [, requestId = '', hop] = /^\w+:(.*):(\d+)$/.exec(debuggerRecord?.key ?? '') ?? [];
    const response = responses.get(requestId)?.[Number(hop) - 1];
    if (response) recorded.set(String(id), response);
  }
  const { inspection, begun } = inspect(tab, page, report, recorded, incognito);
  // The report then says that its inspection was interrupted.
  begun.catch(() => {});
  return { ...report, inspection };
}

/** In the history a report counts as interrupted until its results are added, since the browser may close first. */
export const asKept = (report: Report): Report =>
  report.inspection ? { ...report, inspection: { ...report.inspection, state: 'interrupted' } } : report;

async function start(tabId: number): Promise<void> {
  const [tab, { title = '', incognito }] = await Promise.all([recordedTab(tabId), browser.tabs.get(tabId)]);
  if (tab.recording) throw new Error('This tab is being weighed. Inspect it when that has ended.');
  const page = tab.pages.current;
  if (page && (await isHeld(page.id))) return send('inspection.resume', { reportId: page.id });
  const report = await gatherFromOpenPage(tab, title);
  if (!page || report?.id !== page.id)
    throw new Error('Nothing is recorded in this tab. Reload the page, and try again.');
  await inspect(tab, page, report, null, incognito).begun;
  await tab.changed();
}

export function startInspections(): void {
  // Only a listener that is added in the first turn hears the event that woke the service worker.
  chrome.webNavigation.onCommitted.addListener(onCommitted);
  void listenWhileHeld();
  browser.tabs.onRemoved.addListener(forget);
  browser.tabs.onReplaced.addListener((_added, removed) => forget(removed));

  serve(inspectionMessages, {
    'inspection.start': ({ tabId }) => start(tabId),
    async 'inspection.cancel'({ tabId }) {
      const tab = await recordedTab(tabId);
      const page = tab.pages.current;
      if (!page) return;
      // Work that is just being handed over is not held yet.
      await handingOver.get(page);
      if (await isHeld(page.id)) await send('inspection.halt', { reportId: page.id });
      await endIfRunning(tab, page, 'cancelled');
    },
    async 'inspection.record'({ tabId, reportId, requests, inspection }) {
      const tab = await recordedTab(tabId);
      const page = tab.pages.all.find(({ id }) => id === reportId);
      if (!page) return;
      page.addGathered({ requests: new Map(requests.map(({ id, results }) => [id, inspectedFields(results)])) });
      await update(tab, page, inspection);
    },
  });
}
