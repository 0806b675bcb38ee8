import { listHistory, loadReport } from '../bridge/history';
import { type Outcome, unwrap } from '../core/errors';
import { type Findings, findingsOf } from '../core/findings/findings';
import { logged } from '../core/log';
import type { Report, RequestRow } from '../core/report/report';
import type { Piece } from './large-report.worker';

/** With more rows than this, reading a report or working out its findings would hold up the page. */
const LARGE_ROWS = 1000;
const NOT_STORED = 'This report is not in the history. It may have been deleted.';

export const STOPPED = 'The recording was stopped, so there is nothing to compare.';

/** By the code of the notice that ended a recording early. */
const INTERRUPTIONS: Record<string, string> = {
  stopped: STOPPED,
  cancelled: STOPPED,
  closed: 'The tab was closed, so there is nothing to compare.',
  crashed: 'The page crashed, so there is nothing to compare. Reload it and try again.',
  detached: 'Chrome took the debugger away, so there is nothing to compare. Reload the page and try again.',
};

/** Reports that this page recorded and the history does not hold, such as those of an incognito tab. */
export const unsavedReports = new Map<string, Report>();

export async function openReport(id: string): Promise<Report> {
  const report = unsavedReports.get(id) ?? (await loadReport(id));
  if (!report) throw new Error(NOT_STORED);
  return report;
}

/** Makes sure that a new recording opens by its id, and answers with that. Throws if it was cut short. */
export async function keepForComparing(report: Report): Promise<string> {
  const [interruption] = report.notices.flatMap(({ code }) => INTERRUPTIONS[code] ?? []);
  if (interruption) throw new Error(interruption);
  if (!(await loadReport(report.id).catch(logged('Looking for a report in the history'))))
    unsavedReports.set(report.id, report);
  return report.id;
}

export interface ReportWithFindings {
  report: Report;
  findings: Findings;
}

/** Asks for one piece at a time, so that frames are drawn in between. */
async function readInWorker(source: string | Report): Promise<ReportWithFindings> {
  const worker = new Worker(new URL('./large-report.worker.ts', import.meta.url), { type: 'module' });
  const ask = (message: unknown): Promise<Piece> =>
    new Promise<Outcome<Piece>>((resolve, reject) => {
      worker.onmessage = ({ data }) => resolve(data);
      worker.onerror = () => reject(new Error('The report could not be read. Reload this page.'));
      worker.postMessage(message);
    }).then(unwrap);
  let report = typeof source === 'string' ? undefined : source;
  let findings: Findings | undefined;
  try {
    for (let piece = await ask(source); piece; piece = await ask(null)) {
      if ('heading' in piece) report = piece.heading;
      else if ('rows' in piece) report?.requests.push(...piece.rows);
      else if ('findings' in piece) findings = piece.findings;
      else {
        const savings = piece.savings.map((saving) => ({ ...saving, row: report?.requests[saving.row] as RequestRow }));
        findings?.ranked[piece.finding]?.savings.push(...savings);
      }
    }
  } finally {
    worker.terminate();
  }
  if (!report || !findings) throw new Error(NOT_STORED);
  return { report, findings };
}

export const withFindings = async (report: Report): Promise<ReportWithFindings> =>
  report.requests.length > LARGE_ROWS ? readInWorker(report) : { report, findings: findingsOf(report) };

export async function openWithFindings(id: string): Promise<ReportWithFindings> {
  const rows = (await listHistory()).find((entry) => entry.id === id)?.rows ?? 0;
  return rows > LARGE_ROWS ? readInWorker(id) : withFindings(await openReport(id));
}
