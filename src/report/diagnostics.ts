// "Copy diagnostics". The recorder keeps each source's records anyway, so the first copy explains a wrong total.
// It also turns the log on, for as long as this tab stays open.
import { listenToLog } from '../bridge/log';
import { send } from '../bridge/send';
import { explainRequests } from '../core/counting/explain';
import { logged } from '../core/log';
import { logFormatter, safeLogText } from '../core/log-text';
import type { Report } from '../core/report/report';
import { describeMethod, headline } from '../core/report/words';

/** The latest lines are kept. */
const MAX_LOG_LINES = 2000;

let logLines: string[] | undefined;

async function startLog(): Promise<void> {
  const lines: string[] = [];
  logLines = lines;
  const format = logFormatter(Date.now());
  await listenToLog((line) => {
    const text = format(line);
    if (text && lines.push(text) > MAX_LOG_LINES) lines.shift();
  });
}

export async function diagnosticsOf(report: Report): Promise<{ text: string; hasLog: boolean }> {
  const hasLog = logLines !== undefined;
  if (!hasLog) await startLog();
  const explained = await send('log.requests', { reportId: report.id }).catch(logged('Asking for the requests'));
  const about = [
    `Weighbridge ${chrome.runtime.getManifest().version} in ${navigator.userAgent}`,
    `Page: ${report.url}`,
    `Recorded: ${new Date(report.startedAt).toISOString()}, ${describeMethod(report)}`,
    `Total: ${headline(report)} (${report.totals.transferBytes} B)`,
    ...report.notices.map(({ code, message }) => `Notice ${code}: ${message}`),
    '',
    explained ? 'Requests, as the tab holds them now' : 'Requests. No open tab holds their sources’ records.',
    ...(explained ?? explainRequests(report.requests)),
  ];
  const log = hasLog ? ['Log, in seconds since it was turned on', ...(logLines ?? [])] : ['The log was off.'];
  return { text: `${[...about.map((line) => safeLogText(line)), '', ...log].join('\n')}\n`, hasLog };
}
