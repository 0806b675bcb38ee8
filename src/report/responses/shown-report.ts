import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import { readResponse } from '../../bridge/inspection';
import type { HeldResponse } from '../../core/inspect/held';
import type { Report, RequestRow } from '../../core/weight/report';
import { type Loaded, useLoaded } from '../../ui/report/use-loaded';

/** The report on show, and the tab that it was read from. */
export interface ShownReport {
  report: Report;
  tabId: number | undefined;
  /** Reads it again. Throws if its tab has gone on to another page. */
  reload(): Promise<void>;
}

export const ShownReportContext = createContext<ShownReport | null>(null);

export const useShownReport = (): ShownReport => useContext(ShownReportContext) as ShownReport;

/** Asked for again when the inspection gets to it. The value is `null` when the response is not in memory. */
export function useResponse(row: RequestRow): Loaded<HeldResponse | null> {
  const { report } = useShownReport();
  const progress = [report.inspection?.state, row.measured?.hash, row.skipped?.code];
  return useLoaded(() => readResponse(report.id, row.id), [report.id, row.id, ...progress]);
}
