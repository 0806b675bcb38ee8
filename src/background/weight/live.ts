// Live mode: webRequest and webNavigation events go to the right page of the right tab.
// Every listened event costs the page time, so there are few, and none with `extraHeaders`.

import { OWN_TRAFFIC_PREFIX } from '../../bridge/job-channels';
import type { MessagePayload } from '../../bridge/messages/map';
import type { Sender } from '../../bridge/serve';
import { isPaused } from '../../bridge/settings';
import type { Navigation } from '../../core/counting/tab-pages';
import type { WebRequest } from '../../core/counting/web-request';
import { isOwnTraffic } from '../own-traffic';
import { currentSettings, hasFullAccess } from './current-settings';
import type { RecordedTab } from './recorded-tab';
import { recordedTab, withTab } from './tabs';
import { injectTimingScript } from './timing-script';
import { addWorkerRequest, claimWorkerRequests, noteOrigin, tabsOf } from './worker-requests';

export type TabRequest = WebRequest & { tabId: number };
export type TabNavigation = Navigation & { tabId: number };

const isRecorded = (tab: RecordedTab, url = tab.pages.current?.ledger.url): boolean =>
  tab.recording !== null || !isPaused(currentSettings(), url);

const isOurs = ({ url, type, initiator }: TabRequest): boolean =>
  isOwnTraffic(url) || (type !== 'main_frame' && Boolean(initiator?.startsWith('chrome-extension:')));

/** The tabs that a request may be for, likeliest last. */
const tabsBehind = ({ tabId, initiator }: TabRequest): number[] => (tabId < 0 ? tabsOf(initiator) : [tabId]);

/** Listened for only while a recording is under way. */
export function onStart(details: TabRequest): void {
  const tabId = tabsBehind(details).at(-1);
  if (tabId !== undefined && !isOurs(details)) withTab(tabId, (tab) => tab.recording?.onRequest(details, 'started'));
}

/** A response, a redirect, or a failure before either. */
export function onExchange(details: TabRequest): void {
  const { type, url, initiator } = details;
  if (isOurs(details)) return;
  const candidates = tabsBehind(details);
  const tabId = candidates.at(-1);
  if (tabId === undefined) return;
  withTab(tabId, (tab) => {
    const { pages } = tab;
    if (!isRecorded(tab, type === 'main_frame' ? url : undefined)) return;
    if (!pages.current && !pages.pending && type !== 'main_frame') pages.joinLate(initiator ?? url, details.timeStamp);
    if (details.tabId < 0) addWorkerRequest(tab, details, candidates.length > 1);
    else pages.addRequest(details);
    tab.recording?.onRequest(details, 'answered');
    void tab.changed();
  });
}

export function onEnd(details: TabRequest): void {
  const candidates = tabsBehind(details);
  for (const tabId of candidates) {
    withTab(tabId, (tab) => {
      // A WebSocket's request completes with its handshake.
      if (!isOurs(details)) tab.recording?.onRequest(details, 'ended');
      if (tab.pages.holding(details.requestId)) void tab.changed();
      if (tab.pages.endRequest(details) || details.url.includes(OWN_TRAFFIC_PREFIX)) return;
      if (details.tabId >= 0 || candidates.length === 1) onExchange(details);
    });
  }
}

function onNavigation(
  stage: 'started' | 'committed' | 'completed' | 'failed',
  step?: (tab: RecordedTab, details: TabNavigation) => void,
): (details: TabNavigation) => void {
  return (details) => {
    if (details.tabId < 0) return;
    withTab(details.tabId, (tab) => {
      // With live mode paused altogether, events come only because another tab is being weighed exactly.
      if (currentSettings().paused && !tab.recording) return;
      step?.(tab, details);
      if (details.frameId === 0 && details.url !== 'about:blank') tab.recording?.onNavigation(stage, details);
      void tab.changed();
    });
  };
}

export function onBeforeNavigate(details: TabNavigation): void {
  if (details.frameId !== 0) return;
  if (details.tabId >= 0) noteOrigin(details.tabId, details.url, false);
  onNavigation('started', ({ pages }) => pages.beforeNavigate(details))(details);
}

export const onCommitted = onNavigation('committed', (tab, details) => {
  tab.pages.commit(details);
  noteOrigin(tab.id, details.url, details.frameId === 0 && tab.pages.current?.documents.size === 1);
  const page = tab.pages.current;
  // Where live mode is paused, no script is there yet to report route changes.
  if (details.frameId === 0 && tab.recording && isPaused(currentSettings(), details.url)) injectTimingScript(tab.id);
  if (details.frameId !== 0 || page?.mode !== 'live') return;
  // Should live mode be resumed for the site, the start of this page will be missing.
  if (!isRecorded(tab)) page.note('late');
  if (!hasFullAccess()) page.note('limited-access');
});

/** Listened for only while a recording is under way. */
export const onLoaded = onNavigation('completed');

export const onNavigationError = onNavigation('failed', ({ pages }, details) => pages.navigationFailed(details));

/** Which tab, frame and document sent the timings is the browser's word, so a frame can speak only for itself. */
export async function onTimings(payload: MessagePayload<'weight.timings'>, sender: Sender): Promise<boolean> {
  const { batch, top, timings, marks, screen } = payload;
  const { documentId, documentLifecycle, frameId = 0, url = '', origin } = sender;
  const tab = await recordedTab(sender.tab?.id as number);
  if (!isRecorded(tab)) return false;
  // A prerendered page's top frame has an id of its own.
  const frameType = top && documentLifecycle !== 'active' ? 'outermost_frame' : undefined;
  const frame = { url, frameId, frameType, documentId, documentLifecycle, timeStamp: Date.now() };
  const page = tab.pages.addTimings(frame, batch, timings, marks);
  if (screen && (frameId === 0 || frameType)) page?.addScreen(screen);
  if (page) claimWorkerRequests(tab, page, origin, timings);
  await tab.changed();
  return true;
}
