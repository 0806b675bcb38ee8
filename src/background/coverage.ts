import type { Coverage } from '../core/weight/report';
import type { Command } from './coverage/collector';
import { scriptCoverage } from './coverage/scripts';
import { styleCoverage } from './coverage/styles';

/**
 * Starts coverage in an attached tab, before it loads. The returned function stops it and answers by URL.
 * `onBusy` is called whenever coverage holds the page up, which must not be taken for the page having settled.
 */
export async function startCoverage(
  tabId: number,
  onBusy: () => void = () => {},
): Promise<() => Promise<Map<string, Coverage>>> {
  const command = ((method, params) => chrome.debugger.sendCommand({ tabId }, method, params)) as Command;
  const collectors = [scriptCoverage(command, onBusy), styleCoverage(command)];
  const onEvent = (source: chrome.debugger.DebuggerSession, method: string, params?: object): void => {
    if (source.tabId === tabId && !source.sessionId)
      for (const collector of collectors) collector.handle(method, params);
  };
  const onDetach = (source: chrome.debugger.Debuggee): void => void (source.tabId === tabId && stopListening());
  function stopListening(): void {
    chrome.debugger.onEvent.removeListener(onEvent);
    chrome.debugger.onDetach.removeListener(onDetach);
  }
  chrome.debugger.onEvent.addListener(onEvent);
  chrome.debugger.onDetach.addListener(onDetach);
  await Promise.all(collectors.map((collector) => collector.start()));

  return async () => {
    const results = await Promise.all(collectors.map((collector) => collector.stop())).finally(stopListening);
    return new Map(results.flat().map(([url, coverage]) => [url.split('#')[0] ?? url, coverage]));
  };
}
