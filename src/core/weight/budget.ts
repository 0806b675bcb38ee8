import { formatCount } from '../units';
import type { Report, RequestRow } from './report';
import { totalsOf } from './totals';
import { askedUrl, wrongPage } from './wrong-page';

export const KIB = 1024;

export const BUDGET_TYPES = [
  'total',
  'document',
  'script',
  'stylesheet',
  'image',
  'media',
  'font',
  'other',
  'third-party',
] as const;
export type BudgetType = (typeof BUDGET_TYPES)[number];

export interface Limit {
  resourceType: BudgetType;
  budget: number;
}

/** One entry of Lighthouse's budget.json. Sizes are in KiB. */
export interface Budget {
  path?: string;
  options?: { firstPartyHostnames?: string[] };
  resourceSizes?: Limit[];
  resourceCounts?: Limit[];
  timings?: { metric: string; budget: number; tolerance?: number }[];
}

/** `unknown` is a lower bound that is within its limit: the true figure may not be. */
export type Verdict = 'over' | 'unknown' | 'under';

export interface BudgetLine {
  resourceType: BudgetType;
  unit: 'bytes' | 'requests';
  limit: number;
  actual: number;
  lowerBound: boolean;
  verdict: Verdict;
}

export interface BudgetResult {
  path: string;
  /** `unchecked` when the budget sets no size or count. */
  verdict: Verdict | 'unchecked';
  lines: BudgetLine[];
  /** The timing metrics that the budget names. */
  notChecked: string[];
  /** Set when the verdict is `unknown` because the report is not of the page that was asked for. */
  reason?: string;
}

/** A prefix of path plus query, with at most one `*` and a final `$`. */
function pathMatches(pattern: string, target: string): boolean {
  const anchored = pattern.endsWith('$');
  const [before = '', after] = (anchored ? pattern.slice(0, -1) : pattern).split('*');
  if (!target.startsWith(before)) return false;
  const rest = target.slice(before.length);
  if (after === undefined) return !anchored || rest === '';
  return anchored ? rest.endsWith(after) : rest.includes(after);
}

/** The last budget that matches wins. */
export function budgetFor(budgets: readonly Budget[], url: string): Budget | undefined {
  if (!URL.canParse(url)) return undefined;
  const { pathname, search } = new URL(url);
  // A URL holds its spaces and non-ASCII letters as escapes, and a budget file may not.
  return budgets.findLast(({ path = '/' }) =>
    pathMatches(path.toWellFormed().replace(/[^!-~]+/g, encodeURI), pathname + search),
  );
}

function isThirdParty(row: RequestRow, firstParties: string[] | undefined): boolean {
  if (!firstParties?.length) return row.thirdParty;
  const host = URL.canParse(row.url) ? new URL(row.url).hostname : row.site;
  return !firstParties
    .map((name) => name.toLowerCase())
    .some((name) => (name.startsWith('*.') ? `.${host}`.endsWith(name.slice(1)) : host === name));
}

function counts(row: RequestRow, type: BudgetType, { options }: Budget): boolean {
  // As in Lighthouse. Whether a browser asks for the icon depends on its window and on what it has seen before.
  if (row.purpose === 'favicon' || /^[^?#]*\/favicon\.ico($|[?#])/.test(row.url)) return false;
  if (/^(data|blob):/.test(row.url)) return false;
  if (type === 'third-party') return isThirdParty(row, options?.firstPartyHostnames);
  return type === 'total' || type === (row.type === 'fetch' || row.type === 'websocket' ? 'other' : row.type);
}

export function checkBudget(report: Report, budget: Budget): BudgetResult {
  const reason = wrongPage(report);
  const lineOf = ({ resourceType, budget: allowed }: Limit, unit: BudgetLine['unit']): BudgetLine => {
    const totals = totalsOf(report.requests.filter((row) => counts(row, resourceType, budget)));
    const [actual, limit] = unit === 'bytes' ? [totals.transferBytes, allowed * KIB] : [totals.requests, allowed];
    const lowerBound = report.partial || (unit === 'bytes' && totals.unknownRequests > 0);
    const verdict = reason ? 'unknown' : actual > limit ? 'over' : lowerBound ? 'unknown' : 'under';
    return { resourceType, unit, limit, actual, lowerBound, verdict };
  };
  const lines = [
    ...(budget.resourceSizes ?? []).map((limit) => lineOf(limit, 'bytes')),
    ...(budget.resourceCounts ?? []).map((limit) => lineOf(limit, 'requests')),
  ];
  const worst = (['over', 'unknown', 'under'] as const).find((each) => lines.some(({ verdict }) => verdict === each));
  return {
    path: budget.path ?? '/',
    verdict: reason ? 'unknown' : (worst ?? 'unchecked'),
    lines,
    notChecked: (budget.timings ?? []).map(({ metric }) => metric),
    ...(reason && { reason }),
  };
}

/** The result for the budget that matches the report's URL, or `null` if none does. */
export function checkBudgets(report: Report, budgets: readonly Budget[]): BudgetResult | null {
  // A redirect to /login must not escape the budget for /account.
  const meant = wrongPage(report) ? budgetFor(budgets, askedUrl(report)) : undefined;
  const budget = meant ?? budgetFor(budgets, report.url);
  return budget ? checkBudget(report, budget) : null;
}

export const VERDICT_LABELS: Record<BudgetResult['verdict'], string> = {
  over: 'Over budget',
  unknown: 'Budget not known',
  under: 'Within budget',
  unchecked: 'Budget not checked',
};

export const BUDGET_TYPE_LABELS: Record<BudgetType, string> = {
  total: 'Total',
  document: 'Documents',
  script: 'JavaScript',
  stylesheet: 'Styles',
  image: 'Images',
  media: 'Media',
  font: 'Fonts',
  other: 'Other, with fetch',
  'third-party': 'Third party',
};

const kib = (bytes: number): string =>
  `${(Math.floor((bytes / KIB) * 10) / 10).toLocaleString('en', { maximumFractionDigits: 1 })} KiB`;

/** "script: ≥ 312.5 KiB of 250 KiB, over by at least 62.5 KiB". It speaks in the budget file's names and units. */
export function describeLine({ resourceType, unit, limit, actual, lowerBound, verdict }: BudgetLine): string {
  const sized = unit === 'bytes';
  const used = sized ? kib(actual) : formatCount(actual, 'request');
  const allowed = sized ? `${(limit / KIB).toLocaleString('en')} KiB` : limit.toLocaleString('en');
  const excess = actual - limit;
  const by = !sized ? excess.toLocaleString('en') : excess < KIB ? `${Math.ceil(excess)} B` : kib(excess);
  const ending = { over: `, over by ${lowerBound ? 'at least ' : ''}${by}`, unknown: ', not known', under: '' };
  return `${resourceType}: ${lowerBound ? '≥ ' : ''}${used} of ${allowed}${ending[verdict]}`;
}

/** The lines that decide the verdict, or the reason for it where no line does. */
export function explainVerdict({ verdict, lines, reason }: BudgetResult): string {
  if (reason) return reason;
  if (verdict === 'unchecked') return 'The budget sets no size or count.';
  if (verdict === 'unknown') return 'The count is a lower bound, so the page may be over.';
  if (verdict === 'under') return `${formatCount(lines.length, 'limit')} met.`;
  return lines
    .filter((line) => line.verdict === 'over')
    .map(describeLine)
    .join('; ');
}

export const describeNotChecked = ({ notChecked }: BudgetResult): string | null =>
  notChecked.length ? `Timings are not checked: ${notChecked.join(', ')}.` : null;
