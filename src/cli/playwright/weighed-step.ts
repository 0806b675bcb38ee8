// A step as a test gets it, and the matcher that judges it.
import { parseGrowthLimit } from '../../core/comparison/change';
import { addressIn, describeFault, failedRequests, faultyRequests } from '../../core/report/failed-requests';
import { describeMissing } from '../../core/report/missing';
import { makesPartial } from '../../core/report/notices';
import type { Report, RequestRow, Step } from '../../core/report/report';
import { LOAD_STEP } from '../../core/report/steps';
import { isLowerBound, totalsOf } from '../../core/report/totals';
import { formatRowSize } from '../../core/report/words';
import { wrongPage } from '../../core/report/wrong-page';
import { formatBound, formatBytes, formatCount, formatWhole } from '../../core/units';
import { printable, table } from '../terminal';

/** Why a step may be heavier than its `transferBytes`. */
export interface Doubt {
  kind: 'unknown' | 'mocked' | 'broken';
  message: string;
}

export interface WeighedStep extends Step {
  /** The page on which the journey began. */
  url: string;
  /** The requests that started in the step. */
  rows: RequestRow[];
  /** With any, `transferBytes` is a lower bound or is of a broken page. */
  doubts: Doubt[];
}

export interface WeightOptions {
  /** Judge the real responses alone, although the test mocked others. */
  ignoreMocked?: boolean;
  /** Judge the step although it looks broken. */
  allowErrors?: boolean;
}

const MAX_NAMED = 3;
const MAX_LISTED = 8;
const PAGE_PARTS = ['document', 'script', 'stylesheet'];

const ADVICE: Record<Doubt['kind'], string> = {
  unknown: 'A lower bound never passes.',
  mocked: 'To judge the real responses alone, pass { ignoreMocked: true }.',
  broken: "If that is intended, block the request with route.abort('blockedbyclient'), or pass { allowErrors: true }.",
};

const named = (names: string[]): string =>
  names.slice(0, MAX_NAMED).join(', ') + (names.length > MAX_NAMED ? ` and ${names.length - MAX_NAMED} more` : '');

/** A missing picture or a 401 from an API is everyday, but without its own code or its server a page did not run. */
function faultsIn(rows: RequestRow[]): RequestRow[] {
  const isGrave = ({ thirdParty, type, status }: RequestRow): boolean =>
    !thirdParty && (PAGE_PARTS.includes(type) || (status ?? 0) >= 500);
  return [...new Set([...failedRequests(rows), ...faultyRequests(rows).filter(isGrave)])];
}

/** The step called `name` in a journey's report. `lacks` holds what else is known to be missing from it. */
export function weighedStep(report: Report, name: string, lacks: readonly string[]): WeighedStep {
  const step = report.steps?.find((each) => each.name === name) as Step;
  const rows = report.requests.filter((row) => row.step === name);
  const address = (row: RequestRow): string => addressIn(row, report.url);
  const [mocked, real] = [rows.filter((row) => row.mocked), rows.filter((row) => !row.mocked)];
  const faults = faultsIn(real).map((row) => `${address(row)} ${describeFault(row)}`);
  const messages: Record<Doubt['kind'], unknown[]> = {
    unknown: [
      step.error,
      ...lacks,
      ...report.notices.filter(makesPartial).map(({ message }) => message),
      report.partial && !report.notices.some(makesPartial) && 'The count is partial.',
      isLowerBound({ totals: totalsOf(real), partial: false }) && `The size of ${describeMissing(real)} is not known.`,
    ],
    mocked: [mocked.length > 0 && `The test mocked ${named(mocked.map(address))}.`],
    broken: [faults.length > 0 ? `It looks broken: ${named(faults)}.` : name === LOAD_STEP && wrongPage(report)],
  };
  const doubts = (Object.keys(messages) as Doubt['kind'][]).flatMap((kind) =>
    messages[kind].filter((message) => typeof message === 'string').map((message) => ({ kind, message })),
  );
  return { ...step, url: report.url, rows, doubts };
}

function bytesOf(limit: unknown): number {
  const refusal = new Error(`toWeighAtMost takes a size such as '60 kB', or a number of bytes, not ${String(limit)}.`);
  const text = typeof limit === 'number' ? `${limit} B` : String(limit);
  if (text.includes('%')) throw refusal;
  try {
    return parseGrowthLimit(text).amount;
  } catch {
    throw refusal;
  }
}

function askedBy({ initiator, contextUrl }: RequestRow, pageUrl: string): string {
  const url = initiator?.url ?? contextUrl;
  if (!url) return 'asked for by the browser';
  return `asked for by ${addressIn({ url } as RequestRow, pageUrl)}${initiator?.line ? `:${initiator.line}` : ''}`;
}

function largestFiles({ rows, url }: WeighedStep): string[] {
  const largest = rows.toSorted((a, b) => b.minimumBytes - a.minimumBytes).slice(0, MAX_LISTED);
  const cells = largest.map((row) => [
    row.mocked ? 'mocked' : formatRowSize(row),
    addressIn(row, url),
    askedBy(row, url),
  ]);
  const more = rows.length - largest.length;
  return rows.length
    ? ['', 'Its largest files:', table(cells, [0]), ...(more ? [`  and ${formatCount(more, 'more request')}`] : [])]
    : [];
}

/** `isWithin` is `null` where that cannot be told, and then neither the assertion nor its negation passes. */
export function judgeStep(
  step: WeighedStep,
  limit: string | number,
  { ignoreMocked, allowErrors }: WeightOptions = {},
): { isWithin: boolean | null; message: string } {
  if (!Array.isArray(step?.doubts)) throw new Error('toWeighAtMost takes a step, as in expect(await weigh(…)).');
  const limitBytes = bytesOf(limit);
  const doubts = step.doubts.filter(({ kind }) => !{ unknown: false, mocked: ignoreMocked, broken: allowErrors }[kind]);
  const excess = step.transferBytes - limitBytes;
  const isWithin = excess > 0 ? false : doubts.length > 0 ? null : true;
  const weighs = `The step “${step.name}” weighs ${formatBound(step.transferBytes, doubts.length > 0)} (${formatWhole(step.transferBytes)} B)`;
  const verdict = excess > 0 ? `${formatBytes(excess)} over` : isWithin ? 'within' : 'which cannot be held against';
  const advice = excess > 0 ? [] : new Set(doubts.map(({ kind }) => ADVICE[kind]));
  const lines = [
    `${weighs}, ${verdict} the limit of ${formatBytes(limitBytes)}.`,
    ...doubts.map(({ message }) => message),
    ...advice,
  ];
  return { isWithin, message: [...lines.map(printable), ...largestFiles(step)].join('\n') };
}
