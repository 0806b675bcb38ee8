import { saveReports } from '../bridge/history';
import type { Report } from '../core/weight/report';

/** Keeps a finished exact report. The recorder never calls this for an incognito tab. */
export async function keepExactReport(report: Report): Promise<void> {
  await saveReports([report]);
}
