import { joinLog, listenToLog } from '../bridge/log';
import { send } from '../bridge/send';
import { isLogOn, type LogLine, log, logged } from '../core/log';

/** Passes on the lines of every context for as long as the browser runs. `null` comes first, once the log is on. */
export async function followLog(_: undefined, onLine: (line: LogLine | null) => void): Promise<never> {
  await listenToLog(onLine);
  joinLog('driver');
  onLine(null);
  return new Promise(() => {});
}

/** Call it while the report's tab is still open. */
export async function logRequests(reportId: string): Promise<void> {
  if (!isLogOn()) return;
  const lines = await send('log.requests', { reportId }).catch(logged('Asking for the requests'));
  for (const line of lines ?? []) log('request', line);
}
