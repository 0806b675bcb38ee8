import type { Protocol } from 'devtools-protocol';
import type { DebuggerSession, SendCommand } from '../protocol';
import type { Coverage } from './coverage';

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
export async function startScriptCoverage(session: DebuggerSession): Promise<() => Promise<[string, Coverage][]>> {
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
