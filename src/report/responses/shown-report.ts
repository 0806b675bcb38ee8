import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import browser from 'webextension-polyfill';
import { readResponse } from '../../bridge/inspection';
import { weighAgain } from '../../bridge/tab-report';
import type { HeldResponse } from '../../core/inspect/held';
import type { GivenOptions } from '../../core/options/registry';
import type { Report, RequestRow } from '../../core/report/report';
import { type Loaded, useLoaded } from '../../ui/report/use-loaded';

/** The report on show, and the tab that it was read from. */
export interface ShownReport {
  report: Report;
  tabId: number | undefined;
  /** It must leave nothing on disk. */
  incognito: boolean;
  /** Reads it again. Throws if its tab has gone on to another page. */
  reload(): Promise<void>;
}

export const ShownReportContext = createContext<ShownReport | null>(null);

export const useShownReport = (): ShownReport => useContext(ShownReportContext) as ShownReport;

/** Weighs the page again in its tab, or else in a new one, which for an incognito page would be the wrong profile. */
export async function weighShownAgain(
  { report, tabId, incognito }: ShownReport,
  changes: GivenOptions,
): ReturnType<typeof weighAgain> {
  // Chrome says by an error that the tab has closed.
  if (incognito && (tabId === undefined || !(await browser.tabs.get(tabId).catch(() => undefined)))) {
    throw new Error('This report is private to its tab. Open the page, and weigh it from the popup.');
  }
  return weighAgain(report, tabId, changes);
}

/** Asked for again when the inspection gets to it. The value is `null` when the response is not in memory. */
export function useResponse(row: RequestRow): Loaded<HeldResponse | null> {
  const { report } = useShownReport();
  const progress = [report.inspection?.state, row.measured?.hash, row.skipped?.code];
  return useLoaded(() => readResponse(report.id, row.id), [report.id, row.id, ...progress]);
}
