import type { Protocol } from 'devtools-protocol';
import * as v from 'valibot';
import type { DebuggerSession, SendCommand } from '../protocol';
import type { Coverage, CoverageFields } from '../report/gathered';
import { byRequest, type Gatherer } from './define';

/** Ends the measuring of one kind of file, and answers by URL. */
type Stop = () => Promise<[string, Coverage][]>;

/** A stretch of a style sheet, in characters. */
interface CodeRange {
  startOffset: number;
  endOffset: number;
}

/** The characters that any of the ranges covers. */
export function coveredLength(ranges: readonly CodeRange[]): number {
  let [length, reached] = [0, 0];
  for (const { startOffset, endOffset } of ranges.toSorted((a, b) => a.startOffset - b.startOffset)) {
    length += Math.max(0, endOffset - Math.max(startOffset, reached));
    reached = Math.max(reached, endOffset);
  }
  return length;
}

const STYLE_SLICES = 200;

function profileOf(used: readonly CodeRange[], length: number): string {
  const digitOf = (_: unknown, slice: number): number => {
    const [start, end] = [(slice * length) / STYLE_SLICES, ((slice + 1) * length) / STYLE_SLICES];
    const inside = used
      .filter(({ startOffset, endOffset }) => startOffset < end && endOffset > start)
      .map(({ startOffset, endOffset }) => ({
        startOffset: Math.max(start, startOffset),
        endOffset: Math.min(end, endOffset),
      }));
    return Math.round(9 * (1 - coveredLength(inside) / (end - start || 1)));
  };
  return Array.from({ length: STYLE_SLICES }, digitOf).join('');
}

/** A rule is used if it matched in any frame's copy of its sheet. */
async function startStyleCoverage(session: DebuggerSession): Promise<Stop> {
  const { send } = session.page;
  const sheets = new Map<string, Protocol.CSS.CSSStyleSheetHeader>();
  await send('DOM.enable', {});
  await send('CSS.enable');
  await send('CSS.startRuleUsageTracking');
  // The sheets announced so far belong to the page that is about to be replaced.
  session.on('CSS.styleSheetAdded', ({ header }, target) => {
    if (target === session.page && !header.isInline && header.sourceURL) sheets.set(header.styleSheetId, header);
  });
  return async () => {
    const { ruleUsage } = await send('CSS.stopRuleUsageTracking');
    await send('CSS.disable');
    await send('DOM.disable');
    const used = Map.groupBy(
      ruleUsage.filter((rule) => rule.used),
      ({ styleSheetId }) => sheets.get(styleSheetId)?.sourceURL,
    );
    return [...sheets.values()].map(({ sourceURL, length }) => {
      const rules = used.get(sourceURL) ?? [];
      return [
        sourceURL,
        { total: length, unused: Math.max(0, length - coveredLength(rules)), profile: profileOf(rules, length) },
      ];
    });
  };
}

/** A smaller script has too little to save. */
const MIN_LENGTH = 5000;
const CHARACTERS_PER_PROBE = 1000;
const [MIN_PROBES, MAX_PROBES] = [20, 100];

interface Sample {
  length: number;
  probes: number;
  /** The numbers of the probes that no copy of the script has reached. */
  unreached: Set<number>;
}

type Location = Protocol.Debugger.Location;

interface CodePosition {
  lineNumber: number;
  columnNumber: number;
}

/** The middles of `count` equal parts of a script, as the debugger counts lines and columns. */
export function evenlySpread(source: string, count: number): CodePosition[] {
  const lineEnds = source.matchAll(/\r\n|[\n\r\u2028\u2029]/g);
  let next = lineEnds.next().value;
  let [lineNumber, lineStart] = [0, 0];
  return Array.from({ length: count }, (_, i) => {
    const offset = Math.floor(((i + 0.5) * source.length) / count);
    for (; next && next.index < offset; next = lineEnds.next().value) {
      lineNumber++;
      lineStart = next.index + next[0].length;
    }
    return { lineNumber, columnNumber: Math.max(0, offset - lineStart) };
  });
}

/** Left to itself, a breakpoint inside a long literal slides into the next function, which says nothing of the literal. */
async function nextStop(command: SendCommand, start: Location): Promise<Location | undefined> {
  const params = { start, restrictToFunction: true };
  return (await command('Debugger.getPossibleBreakpoints', params)).locations[0];
}

/**
 * Chrome keeps the protocol's Profiler domain, and so its script coverage, from extensions. This estimates the same
 * figure with the Debugger domain: before a script runs it gets breakpoints at even distances, each removed on its first
 * hit, and the share that is never hit is the share of the script that never ran.
 */
async function startScriptCoverage(session: DebuggerSession): Promise<Stop> {
  const command = session.page.send;
  const waiting = new Map<string, string>();
  const samples = new Map<string, Sample>();
  const probes = new Map<string, () => void>();

  async function plantProbes(scriptId: string, url: string): Promise<void> {
    const { scriptSource } = await command('Debugger.getScriptSource', { scriptId });
    const { length } = scriptSource;
    const count = Math.max(MIN_PROBES, Math.min(MAX_PROBES, Math.round(length / CHARACTERS_PER_PROBE)));
    const sample = samples.get(url) ?? { length, probes: count, unreached: new Set(Array(count).keys()) };
    samples.set(url, sample);
    const positions = evenlySpread(scriptSource, sample.probes);
    const stops = await Promise.all(positions.map((position) => nextStop(command, { scriptId, ...position })));
    const shared = Map.groupBy(sample.unreached, (i) => JSON.stringify(stops[i] ?? null));
    const planting = [...shared.values()].map((numbers) => {
      const reach = (): void => {
        for (const i of numbers) sample.unreached.delete(i);
      };
      const location = stops[numbers[0] ?? 0];
      // A place that cannot be watched is not called unused.
      if (!location) return reach();
      return command('Debugger.setBreakpoint', { location }).then(
        ({ breakpointId }) => probes.set(breakpointId, reach),
        reach,
      );
    });
    await Promise.all(planting);
  }

  /** Whatever paused the page, a `debugger` statement included, it goes on. */
  async function resume({
    data: { scriptId = '' } = {},
    hitBreakpoints = [],
  }: Protocol.Debugger.PausedEvent): Promise<void> {
    const url = waiting.get(scriptId);
    waiting.delete(scriptId);
    const reached = hitBreakpoints.filter((id) => probes.has(id));
    // Other pauses never end: the recorder's own check that the page is idle causes one each time.
    if (url || reached.length > 0) session.keepOpen();
    if (url) {
      await plantProbes(scriptId, url).catch(() => samples.delete(url));
      session.keepOpen();
    }
    for (const id of reached) probes.get(id)?.();
    await Promise.allSettled([
      ...reached.map((breakpointId) => command('Debugger.removeBreakpoint', { breakpointId })),
      command('Debugger.resume', {}),
    ]);
  }

  session.on('Debugger.paused', (pause, target) => target === session.page && void resume(pause));
  session.on('Debugger.scriptParsed', ({ scriptId, embedderName = '', length = 0, startLine, startColumn }, target) => {
    if (target !== session.page) return;
    // `embedderName` is the real URL, which a `sourceURL` comment cannot change.
    const wholeFile = /^https?:/.test(embedderName) && startLine + startColumn === 0;
    if (wholeFile && length >= MIN_LENGTH) waiting.set(scriptId, embedderName);
    else waiting.delete(scriptId);
  });
  await command('Debugger.enable', {});
  await command('Debugger.setInstrumentationBreakpoint', { instrumentation: 'beforeScriptExecution' });

  return async () => {
    await command('Debugger.disable');
    return [...samples].map(([url, { length, probes, unreached }]) => [
      url,
      {
        total: length,
        unused: Math.round((length * unreached.size) / probes),
        profile: Array.from({ length: probes }, (_, i) => (unreached.has(i) ? 9 : 0)).join(''),
      },
    ]);
  };
}

const characters = v.pipe(v.number(), v.minValue(0), v.finite());

export const coverage: Gatherer<CoverageFields, object, Stop[]> = {
  option: { label: 'Find unused code', help: 'Measure the JavaScript and CSS that never ran.' },
  adds: {
    request: {
      coverage: v.optional(
        v.object({
          total: characters,
          unused: characters,
          profile: v.optional(v.pipe(v.string(), v.regex(/^\d{1,1000}$/))),
        }),
      ),
    },
  },
  isIn: ({ requests }) =>
    requests.some((row) => row.coverage) ||
    !requests.some(({ type, folded }) => !folded && (type === 'script' || type === 'stylesheet')),
  whenMissing: 'This needs an exact recording with coverage turned on.',
  start: (session) => Promise.all([startScriptCoverage(session), startStyleCoverage(session)]),
  async stop(report, _page, stops) {
    const files = (await Promise.all(stops.map((stop) => stop()))).flat();
    const byUrl = files.map(([url, measured]) => [url, { coverage: measured }] as const);
    return { requests: byRequest(report, byUrl) };
  },
};
