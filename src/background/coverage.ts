import { type CodeRange, usedLength } from '../core/weight/coverage';
import type { Coverage } from '../core/weight/report';

interface Offsets {
  startOffset: number;
  endOffset: number;
}
interface ScriptCoverage {
  url: string;
  functions: { ranges: (Offsets & { count: number })[] }[];
}
interface RuleUsage extends Offsets {
  styleSheetId: string;
  used: boolean;
}
interface SheetHeader {
  styleSheetId: string;
  sourceURL: string;
  length: number;
  isInline: boolean;
}

/** One copy of a file: several frames may each have their own. */
interface Copy {
  url: string;
  length: number;
  ranges: CodeRange[];
}

const rangeOf = ({ startOffset, endOffset }: Offsets, used: boolean): CodeRange => ({
  start: startOffset,
  end: endOffset,
  used,
});

function scriptCopy({ url, functions }: ScriptCoverage): Copy[] {
  const ranges = functions.flatMap((each) => each.ranges.map((range) => rangeOf(range, range.count > 0)));
  // The first range is the whole script, unless the script ran before coverage started.
  return ranges[0]?.start === 0 ? [{ url, length: ranges[0].end, ranges }] : [];
}

function coverageByUrl(copies: Copy[]): Map<string, Coverage> {
  return new Map(
    [...Map.groupBy(copies, ({ url }) => url)].map(([url, same]) => {
      const total = same.reduce((longest, { length }) => Math.max(longest, length), 0);
      return [url, { total, unused: Math.max(0, total - usedLength(same.map(({ ranges }) => ranges))) }];
    }),
  );
}

/** Starts coverage in an attached tab, before it loads. The returned function stops it and answers by URL. */
export async function startCoverage(tabId: number): Promise<() => Promise<Map<string, Coverage>>> {
  const command = <Result>(method: string, params?: Record<string, unknown>): Promise<Result> =>
    chrome.debugger.sendCommand({ tabId }, method, params) as Promise<Result>;
  const sheets = new Map<string, SheetHeader>();
  const onEvent = (source: chrome.debugger.DebuggerSession, method: string, params?: object): void => {
    if (source.tabId !== tabId || source.sessionId) return;
    if (method !== 'CSS.styleSheetAdded') return;
    const { header } = params as { header: SheetHeader };
    if (!header.isInline && header.sourceURL) sheets.set(header.styleSheetId, header);
  };
  const onDetach = (source: chrome.debugger.Debuggee): void => void (source.tabId === tabId && stopListening());
  function stopListening(): void {
    chrome.debugger.onEvent.removeListener(onEvent);
    chrome.debugger.onDetach.removeListener(onDetach);
  }

  await command('Profiler.enable');
  await command('Profiler.startPreciseCoverage', { callCount: false, detailed: true });
  await command('DOM.enable');
  await command('CSS.enable');
  await command('CSS.startRuleUsageTracking');
  // Listening only now leaves out the sheets of the page that is about to be replaced.
  chrome.debugger.onEvent.addListener(onEvent);
  chrome.debugger.onDetach.addListener(onDetach);

  return async () => {
    try {
      const { result } = await command<{ result: ScriptCoverage[] }>('Profiler.takePreciseCoverage');
      const { ruleUsage } = await command<{ ruleUsage: RuleUsage[] }>('CSS.stopRuleUsageTracking');
      const rules = Map.groupBy(ruleUsage, ({ styleSheetId }) => styleSheetId);
      const sheetCopies = [...sheets.values()].map(({ styleSheetId, sourceURL, length }) => ({
        url: sourceURL,
        length,
        ranges: (rules.get(styleSheetId) ?? []).map((rule) => rangeOf(rule, rule.used)),
      }));
      return coverageByUrl([...result.flatMap(scriptCopy), ...sheetCopies]);
    } finally {
      stopListening();
      const methods = ['Profiler.stopPreciseCoverage', 'Profiler.disable', 'CSS.disable', 'DOM.disable'];
      await Promise.allSettled(methods.map((method) => command(method)));
    }
  };
}
