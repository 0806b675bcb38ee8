import { type CodePosition, evenlySpread } from '../../core/weight/coverage';
import type { Collector, Command } from './collector';

/** A smaller script has too little to save. */
const MIN_LENGTH = 5000;
const CHARACTERS_PER_PROBE = 1000;
const [MIN_PROBES, MAX_PROBES] = [20, 100];

interface ParsedScript {
  scriptId: string;
  /** The real URL, which a `sourceURL` comment cannot change. */
  embedderName?: string;
  length?: number;
  startLine: number;
  startColumn: number;
}

interface Pause {
  data?: { scriptId?: string };
  hitBreakpoints?: string[];
}

interface Sample {
  length: number;
  probes: number;
  /** The numbers of the probes that no copy of the script has reached. */
  unreached: Set<number>;
}

type Location = CodePosition & { scriptId: string };

/** Left to itself, a breakpoint inside a long literal slides into the next function, which says nothing of the literal. */
async function nextStop(command: Command, start: Location): Promise<Location | undefined> {
  const params = { start, restrictToFunction: true };
  return (await command<{ locations: Location[] }>('Debugger.getPossibleBreakpoints', params)).locations[0];
}

/**
 * Chrome keeps the protocol's Profiler domain, and so its script coverage, from extensions. This estimates the same
 * figure with the Debugger domain: before a script runs it gets breakpoints at even distances, each removed on its first
 * hit, and the share that is never hit is the share of the script that never ran.
 */
export function scriptCoverage(command: Command, onPause: () => void): Collector {
  const waiting = new Map<string, string>();
  const samples = new Map<string, Sample>();
  const probes = new Map<string, () => void>();

  async function plantProbes(scriptId: string, url: string): Promise<void> {
    const { scriptSource } = await command<{ scriptSource: string }>('Debugger.getScriptSource', { scriptId });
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
      // A place that cannot be watched is not called unused.
      return command<{ breakpointId: string }>('Debugger.setBreakpoint', { location: stops[numbers[0] ?? 0] }).then(
        ({ breakpointId }) => probes.set(breakpointId, reach),
        reach,
      );
    });
    await Promise.all(planting);
  }

  /** Whatever paused the page, a `debugger` statement included, it goes on. */
  async function resume({ data: { scriptId = '' } = {}, hitBreakpoints = [] }: Pause): Promise<void> {
    const url = waiting.get(scriptId);
    waiting.delete(scriptId);
    const reached = hitBreakpoints.filter((id) => probes.has(id));
    // Other pauses never end: the recorder's own check that the page is idle causes one each time.
    if (url || reached.length > 0) onPause();
    if (url) {
      await plantProbes(scriptId, url).catch(() => samples.delete(url));
      onPause();
    }
    for (const id of reached) probes.get(id)?.();
    await Promise.allSettled([
      ...reached.map((breakpointId) => command('Debugger.removeBreakpoint', { breakpointId })),
      command('Debugger.resume'),
    ]);
  }

  return {
    async start() {
      await command('Debugger.enable');
      await command('Debugger.setInstrumentationBreakpoint', { instrumentation: 'beforeScriptExecution' });
    },
    handle(method, params) {
      if (method === 'Debugger.paused') void resume(params as Pause);
      if (method !== 'Debugger.scriptParsed') return;
      const { scriptId, embedderName = '', length = 0, startLine, startColumn } = params as ParsedScript;
      const wholeFile = /^https?:/.test(embedderName) && startLine + startColumn === 0;
      if (wholeFile && length >= MIN_LENGTH) waiting.set(scriptId, embedderName);
      else waiting.delete(scriptId);
    },
    async stop() {
      await command('Debugger.disable');
      return [...samples].map(([url, { length, probes, unreached }]) => [
        url,
        { total: length, unused: Math.round((length * unreached.size) / probes) },
      ]);
    },
  };
}
