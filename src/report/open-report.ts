import { loadReport } from '../bridge/history';
import type { Report } from '../core/weight/report';

/** Reports that this page recorded and the history does not hold, such as those of an incognito tab. */
export const unsavedReports = new Map<string, Report>();

export async function openReport(id: string): Promise<Report> {
  const report = unsavedReports.get(id) ?? (await loadReport(id));
  if (!report) throw new Error('This report is not in the history. It may have been deleted.');
  return report;
}
