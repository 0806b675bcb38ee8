/** How a page starts and follows an inspection, and reads the responses that it holds. */
import { CodedError } from '../core/errors';
import type { BodySearch, HeldResponse, SmallerImage } from '../core/inspect/held';
import type { Inspection } from '../core/report/inspection';
import { atRest, withInspection } from '../core/report/inspection-state';
import type { Report } from '../core/report/report';
import type { heldMessages } from './messages/inspection';
import type { Answer, MessagePayload } from './messages/map';
import { send } from './send';
import { readSummary, watchSummary } from './tab-summary';

/** The offscreen document has this lock for as long as it holds a report's responses. */
export const heldLock = (reportId: string): string => `responses:${reportId}`;

/** A BroadcastChannel, which is several times as fast as a message, and which content scripts cannot hear. */
export const BODY_CHANNEL = 'response-bodies';
export interface SentBody {
  reportId: string;
  requestId: string;
  bytes: Uint8Array<ArrayBuffer>;
}

export const notHeld = (): CodedError =>
  new CodedError('not-held', 'The responses are no longer in memory. Open the page and inspect it again.');

/** The held locks whose names start so. Whoever waits for one to come free shares it for a moment. */
async function locksNamed(start: string): Promise<string[]> {
  const { held = [] } = await navigator.locks.query();
  return held.flatMap(({ name = '', mode }) => (mode === 'exclusive' && name.startsWith(start) ? name : []));
}

/** Whether a report's responses are in memory, which they are from its inspection until the user leaves the page. */
export const isHeld = async (reportId: string): Promise<boolean> =>
  (await locksNamed(heldLock(reportId))).includes(heldLock(reportId));

/** Whether the responses in memory are those that the page itself received, as a trial needs. */
export const hasReceivedResponses = async ({ id, inspection }: Report): Promise<boolean> =>
  (inspection?.bodies === 'recorded' || inspection?.recorded !== undefined) && isHeld(id);

export const isAnyHeld = async (): Promise<boolean> => (await locksNamed(heldLock(''))).length > 0;

export const retainingLocks = (reportId: string): Promise<string[]> => locksNamed(`retained:${reportId}:`);

/**
 * Keeps a report's responses in memory, whatever becomes of its tab and however full the store gets. That lasts until
 * the function that it answers with is called, or the caller's own page closes.
 */
export function retainResponses(reportId: string): Promise<() => void> {
  return new Promise((retained) => {
    const name = `retained:${reportId}:${crypto.randomUUID()}`;
    void navigator.locks.request(name, () => new Promise<void>((release) => retained(() => release())));
  });
}

async function ask<Type extends keyof typeof heldMessages>(
  type: Type,
  payload: MessagePayload<Type> & { reportId: string },
): Promise<Answer<Type>> {
  if (!(await isHeld(payload.reportId))) throw notHeld();
  return send(type, payload);
}

/** Inspects what a tab has recorded, and answers once that has begun. Bodies that are not held are fetched again. */
export const startInspection = (tabId: number): Promise<void> => send('inspection.start', { tabId });

/** What has been measured so far stays in the report. */
export const cancelInspection = (tabId: number): Promise<void> => send('inspection.cancel', { tabId });

/** Calls back at once, and whenever the tab's report changes. Returns the function that stops it. */
export function watchInspection(tabId: number, listener: (inspection: Inspection | undefined) => void): () => void {
  let outdated = false;
  const stop = watchSummary(tabId, (tab) => {
    outdated = true;
    listener(tab?.summary?.inspection);
  });
  void readSummary(tabId).then((tab) => outdated || listener(tab?.summary?.inspection));
  return () => {
    outdated = true;
    stop();
  };
}

/** A recording's report, once its inspection has ended in any way. */
export async function untilInspected(tabId: number, report: Report): Promise<Report> {
  if (report.inspection?.state !== 'running') return report;
  const ended = Promise.withResolvers<void>();
  const stop = watchInspection(tabId, (inspection) => inspection?.state !== 'running' && ended.resolve());
  await ended.promise.finally(stop);
  const latest = await send('weight.report', { tabId });
  return latest?.id === report.id ? atRest(withInspection(report, latest)) : atRest(report);
}

/** `null` when the response is not in memory. The request's own `headers` are then all that is left. */
export async function readResponse(reportId: string, requestId: string): Promise<HeldResponse | null> {
  return (await isHeld(reportId)) ? send('inspection.response', { reportId, requestId }) : null;
}

/** A window on a body. It is shorter at the body's end, and may begin or end inside a character. */
export const readBody = (
  reportId: string,
  requestId: string,
  offset: number,
  length: number,
): Promise<Uint8Array<ArrayBuffer>> => ask('inspection.body', { reportId, requestId, offset, length });

/** A body's text from each of these rising byte offsets to the next. */
export const readText = (reportId: string, requestId: string, offsets: number[]): Promise<string[]> =>
  ask('inspection.text', { reportId, requestId, offsets });

/** Looks for plain text, not for a pattern. `first` is how many matches of a file to list. */
export const searchBodies = (
  reportId: string,
  text: string,
  options: { matchCase?: boolean; first?: number; requestId?: string } = {},
): Promise<BodySearch> => ask('inspection.search', { reportId, text, matchCase: false, ...options });

/** The smallest file that the request's `measured.image` tells of. */
export const smallerImage = (reportId: string, requestId: string): Promise<SmallerImage> =>
  ask('inspection.image', { reportId, requestId });

/** Fetches the map that a file names on another origin. Answers once the tab's report has the outcome. */
export const allowSourceMap = (reportId: string, requestId: string): Promise<void> =>
  ask('inspection.map', { reportId, requestId, file: null });

/** Uses a map from the user's disk. Answers once the tab's report has the outcome. */
export const supplySourceMap = (reportId: string, requestId: string, file: Blob): Promise<void> =>
  ask('inspection.map', { reportId, requestId, file });
