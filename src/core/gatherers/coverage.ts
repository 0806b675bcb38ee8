import type { Protocol } from 'devtools-protocol';
import * as v from 'valibot';
import type { DebuggerSession } from '../protocol';
import { byRequest, type Gatherer } from './define';
import { startScriptCoverage } from './script-coverage';

/** The characters of a script or style sheet, and how many never ran or matched. */
export interface Coverage {
  total: number;
  unused: number;
  /** Where the unused ones are: a digit for each equal slice of the file, from 0 for all used to 9 for none. */
  profile?: string;
}

export interface CoverageFields {
  coverage?: Coverage;
}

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
