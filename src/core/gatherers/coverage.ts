import type { Protocol } from 'devtools-protocol';
import * as v from 'valibot';
import { logged } from '../log';
import { type DebuggerSession, type DebuggerTarget, isDocument, type SendCommand } from '../protocol';
import type { Coverage, CoverageFields } from '../report/gathered';
import { sleep } from '../sleep';
import { byRequest, type Gatherer, type OpenPage } from './define';
import { type CodeRange, namesOf, readStyleNames, SheetUse } from './style-use';

/** The measuring of one kind of file. */
interface Measuring {
  /** Takes what Chrome would forget with the document, and answers with all so far, by URL. */
  collect(page: OpenPage): Promise<[string, Coverage][]>;
  stop(): Promise<unknown>;
}

/** The page and its frames from other sites, for as long as they are there. */
function inEveryDocument(
  session: DebuggerSession,
  setUp: (send: SendCommand) => Promise<unknown>[],
): Set<DebuggerTarget> {
  const documents = new Set<DebuggerTarget>();
  session.inEveryTarget((target) => isDocument(target) && documents.add(target) && Promise.all(setUp(target.send)));
  return documents;
}

/** The page must answer. A frame may have gone, or hang. */
function askEach(documents: Set<DebuggerTarget>, ask: (target: DebuggerTarget) => Promise<unknown>): Promise<unknown> {
  const askFrame = (frame: DebuggerTarget): Promise<unknown> =>
    Promise.race([ask(frame).catch(logged('Asking a frame for its coverage')), sleep(FRAME_MS)]);
  return Promise.all([...documents].map((target) => (target.context === 'page' ? ask(target) : askFrame(target))));
}

const FRAME_MS = 2000;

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

/** A rule is used if it matched in any frame's copy of its sheet, at any time. */
function startStyleCoverage(session: DebuggerSession): Measuring {
  const urls = new Map<string, string>();
  const sheets = new Map<string, Promise<SheetUse | undefined>>();
  const namedInPage = new Set<string>();
  // The sheets that are announced before the load belong to the page that is about to be replaced.
  let loading = false;
  session.on('Network.requestWillBeSent', ({ type }) => {
    loading ||= type === 'Document';
  });
  session.on('CSS.styleSheetAdded', ({ header: { styleSheetId, isInline, sourceURL } }, target) => {
    if (!loading || isInline || !sourceURL) return;
    urls.set(`${target.id} ${styleSheetId}`, sourceURL);
    const read = (): Promise<SheetUse | undefined> =>
      target
        .send('CSS.getStyleSheetText', { styleSheetId })
        .then(({ text }) => new SheetUse(text), logged(`Reading ${sourceURL}`));
    sheets.set(sourceURL, sheets.get(sourceURL)?.then((sheet) => sheet ?? read()) ?? read());
  });
  const documents = inEveryDocument(session, (send) => [
    send('DOM.enable', {}),
    send('CSS.enable'),
    send('CSS.startRuleUsageTracking'),
  ]);
  return {
    async collect(page) {
      await askEach(documents, async ({ id, send }) => {
        const { coverage: rules } = await send('CSS.takeCoverageDelta');
        for (const rule of rules)
          if (rule.used) (await sheets.get(urls.get(`${id} ${rule.styleSheetId}`) ?? ''))?.add(rule);
      });
      const read = new Map<string, SheetUse>();
      for (const [url, reading] of sheets) {
        const sheet = await Promise.race([reading, sleep(FRAME_MS)]);
        if (sheet) read.set(url, sheet);
      }
      if (read.size === 0) return [];
      for (const name of (await page.evaluate(readStyleNames, 'all')).flat()) namedInPage.add(name);
      const names = namesOf(read.values(), namedInPage);
      return Array.from(read, ([url, sheet]) => {
        const [used, total] = [sheet.usedRanges(names), sheet.text.length];
        return [url, { total, unused: Math.max(0, total - coveredLength(used)), profile: profileOf(used, total) }];
      });
    },
    stop: () => askEach(documents, ({ send }) => Promise.all([send('CSS.disable'), send('DOM.disable')])),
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
function startScriptCoverage(session: DebuggerSession): Measuring {
  // Each target numbers its own scripts and breakpoints, so these go by its id and theirs.
  const waiting = new Map<string, string>();
  const samples = new Map<string, Sample>();
  const probes = new Map<string, () => void>();

  async function plantProbes({ id, send: command }: DebuggerTarget, scriptId: string, url: string): Promise<void> {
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
        ({ breakpointId }) => probes.set(`${id} ${breakpointId}`, reach),
        reach,
      );
    });
    await Promise.all(planting);
  }

  /** Whatever paused the page, a `debugger` statement included, it goes on. */
  async function resume(
    { data: { scriptId = '' } = {}, hitBreakpoints = [] }: Protocol.Debugger.PausedEvent,
    target: DebuggerTarget,
  ): Promise<void> {
    const { id: targetId, send: command } = target;
    const url = waiting.get(`${targetId} ${scriptId}`);
    waiting.delete(`${targetId} ${scriptId}`);
    const reached = hitBreakpoints.filter((id) => probes.has(`${targetId} ${id}`));
    // Other pauses never end: the recorder's own check that the page is idle causes one each time.
    if (url || reached.length > 0) session.keepOpen();
    if (url) {
      await plantProbes(target, scriptId, url).catch((error: unknown) => {
        logged(`Sampling ${url}`)(error);
        samples.delete(url);
      });
      session.keepOpen();
    }
    for (const id of reached) probes.get(`${targetId} ${id}`)?.();
    await Promise.allSettled([
      ...reached.map((breakpointId) => command('Debugger.removeBreakpoint', { breakpointId })),
      command('Debugger.resume', {}),
    ]);
  }

  session.on('Debugger.paused', (pause, target) => void resume(pause, target));
  session.on('Debugger.scriptParsed', ({ scriptId, embedderName = '', length = 0, startLine, startColumn }, target) => {
    // `embedderName` is the real URL, which a `sourceURL` comment cannot change.
    const wholeFile = /^https?:/.test(embedderName) && startLine + startColumn === 0;
    if (wholeFile && length >= MIN_LENGTH) waiting.set(`${target.id} ${scriptId}`, embedderName);
    else waiting.delete(`${target.id} ${scriptId}`);
  });
  const documents = inEveryDocument(session, (send) => [
    send('Debugger.enable', {}),
    send('Debugger.setInstrumentationBreakpoint', { instrumentation: 'beforeScriptExecution' }),
  ]);

  return {
    collect: async () =>
      Array.from(samples, ([url, { length, probes, unreached }]) => [
        url,
        {
          total: length,
          unused: Math.round((length * unreached.size) / probes),
          profile: Array.from({ length: probes }, (_, i) => (unreached.has(i) ? 9 : 0)).join(''),
        },
      ]),
    stop: () => askEach(documents, ({ send }) => send('Debugger.disable')),
  };
}

const characters = v.pipe(v.number(), v.minValue(0), v.finite());
const profile = v.optional(v.pipe(v.string(), v.regex(/^\d{1,1000}$/)));

export const coverage: Gatherer<CoverageFields, object, Measuring[]> = {
  option: { label: 'Find unused code', help: 'Measure the JavaScript and CSS that never ran.' },
  adds: {
    request: {
      coverage: v.optional(
        v.object({
          total: characters,
          unused: characters,
          profile,
          loadProfile: profile,
        }),
      ),
    },
  },
  isIn: ({ requests }) =>
    requests.some((row) => row.coverage) ||
    !requests.some(({ type, folded }) => !folded && (type === 'script' || type === 'stylesheet')),
  whenMissing: 'This needs an exact recording with coverage turned on.',
  start: (session) => [startScriptCoverage(session), startStyleCoverage(session)],
  async collect(report, page, kinds) {
    const files = (await Promise.all(kinds.map(({ collect }) => collect(page)))).flat();
    const byUrl = files.map(([url, found]) => [url, { coverage: found }] as const);
    const requests = byRequest<CoverageFields>(report, byUrl);
    for (const { id, type, step, coverage: earlier } of (report.steps?.length ?? 0) > 1 ? report.requests : []) {
      const [found, loadProfile] = [requests.get(id)?.coverage, earlier?.loadProfile ?? earlier?.profile];
      if (found && loadProfile && type === 'script' && step === report.steps?.[0]?.name)
        requests.set(id, { coverage: { ...found, loadProfile } });
    }
    return { requests };
  },
  async stop(_report, _page, kinds) {
    await Promise.all(kinds.map(({ stop }) => stop()));
    return {};
  },
};
