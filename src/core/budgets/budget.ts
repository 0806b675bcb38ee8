import type { Screen } from '../report/conditions';
import { describeFailures, failedRequests, failedStep, isIcon, missingCode } from '../report/failed-requests';
import type { Report, RequestRow } from '../report/report';
import { LOAD_STEP, stepOf } from '../report/steps';
import { totalsOf, unknownCount } from '../report/totals';
import { TYPE_LABELS } from '../report/words';
import { askedUrl, wrongPage } from '../report/wrong-page';
import { formatBound, formatBytes, formatCount } from '../units';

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
  /** Only in the browser, never in a file. Without it a budget applies on every site. */
  host?: string;
  path?: string;
  /** Only in the browser. `/app` then matches `/app/cart` and `/app?tab=1`, but not `/apple-pie`. */
  wholeSegments?: boolean;
  /** Without it a budget applies on every device. */
  device?: Screen['device'];
  /** The name of the one step that it limits, or `load`. Without it a budget limits the visit as a whole. */
  step?: string;
  options?: { firstPartyHostnames?: string[] };
  resourceSizes?: Limit[];
  resourceCounts?: Limit[];
  timings?: { metric: string; budget: number; tolerance?: number }[];
}

/** `unknown` is a lower bound that is within its limit: the true figure may not be. */
export type Verdict = 'over' | 'unknown' | 'under';

export interface BudgetLine {
  /** Where its budget names one. */
  step?: string;
  resourceType: BudgetType;
  unit: 'bytes' | 'requests';
  limit: number;
  actual: number;
  lowerBound: boolean;
  verdict: Verdict;
}

export interface BudgetResult {
  host?: string;
  path: string;
  device?: Screen['device'];
  /** `unchecked` when the budget sets no size or count. */
  verdict: Verdict | 'unchecked';
  lines: BudgetLine[];
  /** The timing metrics that the budget names. */
  notChecked: string[];
  /** The steps that the page has budgets for, and that this visit did not take. */
  stepsNotTaken?: string[];
  /** Set when the verdict is `unknown` because the page is not the one that was asked for, or looks broken. */
  reason?: string;
  /** Set when less, or more, was judged than the report's total: its load alone, or that as a first visit. */
  judged?: 'load' | 'first-visit';
  /** What the page's icon took. The report's total holds it, and no limit does. */
  iconBytes?: number;
}

/** A prefix of path plus query, and of a route after `#` where it names one, with at most one `*` and a final `$`. */
function pathMatches(pattern: string, target: string): boolean {
  const anchored = pattern.endsWith('$');
  const [before = '', after] = (anchored ? pattern.slice(0, -1) : pattern).split('*');
  if (!target.startsWith(before)) return false;
  const rest = target.slice(before.length);
  if (after === undefined) return !anchored || rest === '';
  return anchored ? rest.endsWith(after) : rest.includes(after);
}

/** A budget's path as Lighthouse patterns, which know nothing of segments. A page matches if any of them does. */
export const pathPatterns = ({ path = '/', wholeSegments }: Budget): string[] =>
  wholeSegments && !/[*$?]|\/$/.test(path) ? [`${path}$`, `${path}/`, `${path}?`] : [path];

/** A report that does not know its screen is a desktop's. */
export const deviceOf = ({ conditions }: Pick<Report, 'conditions'>): Screen['device'] =>
  conditions?.device ?? 'desktop';

/** `*.example.com` stands for example.com and every host below it. */
const hostMatches = (pattern: string, host: string): boolean =>
  pattern.startsWith('*.') ? `.${host}`.endsWith(pattern.slice(1)) : host === pattern;

/** For the whole visit, or for one step: the last budget that matches, and one for the page's host before those for every site. */
export function budgetFor(
  budgets: readonly Budget[],
  url: string,
  on: Screen['device'] = 'desktop',
  step?: string,
): Budget | undefined {
  if (!URL.canParse(url)) return undefined;
  const { host: withPort, hostname, pathname, search, hash } = new URL(url);
  // A URL holds its spaces and non-ASCII letters as escapes, and a budget file may not.
  const matches = (pattern: string): boolean =>
    pathMatches(
      pattern.toWellFormed().replace(/[^!-~]+/g, encodeURI),
      pathname + search + (pattern.includes('#') ? hash : ''),
    );
  const forPath = budgets.filter(
    (budget) => budget.step === step && (budget.device ?? on) === on && pathPatterns(budget).some(matches),
  );
  return (
    forPath.findLast(({ host }) => host && (hostMatches(host, withPort) || hostMatches(host, hostname))) ??
    forPath.findLast(({ host }) => !host)
  );
}

/** All that apply to a page: that of the whole visit first, and then one for each step that budgets name. */
export function budgetsFor(budgets: readonly Budget[], url: string, on: Screen['device']): Budget[] {
  const steps = new Set([undefined, LOAD_STEP, ...budgets.map(({ step }) => step)]);
  return [...steps].flatMap((step) => budgetFor(budgets, url, on, step) ?? []);
}

function isThirdParty(row: RequestRow, firstParties: string[] | undefined): boolean {
  if (!firstParties?.length) return row.thirdParty;
  const host = URL.canParse(row.url) ? new URL(row.url).hostname : row.site;
  return !firstParties.some((name) => hostMatches(name.toLowerCase(), host));
}

function counts(row: RequestRow, type: BudgetType, { options }: Budget): boolean {
  // As in Lighthouse. Whether a browser asks for the icon depends on its window and on what it has seen before.
  if (isIcon(row) || /^(data|blob):/.test(row.url)) return false;
  if (type === 'third-party') return isThirdParty(row, options?.firstPartyHostnames);
  return type === 'total' || type === (row.type === 'fetch' || row.type === 'websocket' ? 'other' : row.type);
}

const worstOf = (judged: readonly Pick<BudgetResult, 'verdict'>[]): Verdict | undefined =>
  (['over', 'unknown', 'under'] as const).find((each) => judged.some(({ verdict }) => verdict === each));

/** These ask for nothing further. Any other file could have gone on to load anything. */
const LOADS_NOTHING = new Set<RequestRow['type']>(['image', 'media', 'font']);

/** `allowErrors` judges what arrived, although requests or steps failed. */
export function checkOneBudget(report: Report, budget: Budget, allowErrors = false): BudgetResult {
  const wrong = wrongPage(report);
  const { step } = budget;
  const requests = report.requests.filter((row) => step === undefined || stepOf(row) === step);
  // What failed before a step may be why the step loads less. What failed after it is not.
  const order = report.steps?.map(({ name }) => name) ?? [];
  const steps = step === undefined ? report.steps : report.steps?.slice(0, order.indexOf(step) + 1 || undefined);
  const isEarlier = (row: RequestRow): boolean =>
    step === undefined || order.indexOf(stepOf(row)) <= order.indexOf(step);
  const failed = new Set(failedRequests(report.requests).filter(isEarlier));
  const broken = allowErrors ? null : (missingCode(report) ?? failedStep({ steps }));
  const causes = new Set<RequestRow>();
  const lineOf = ({ resourceType, budget: allowed }: Limit, unit: BudgetLine['unit']): BudgetLine => {
    const rows = requests.filter((row) => counts(row, resourceType, budget));
    const totals = totalsOf(rows);
    const couldBreak = (row: RequestRow): boolean =>
      !LOADS_NOTHING.has(row.type) || (unit === 'bytes' && rows.includes(row));
    const lost = allowErrors ? [] : [...failed].filter(couldBreak);
    for (const row of lost) causes.add(row);
    const lacksSizes = unit === 'bytes' && rows.some((row) => unknownCount(row) > 0 && !failed.has(row));
    const [actual, limit] = unit === 'bytes' ? [totals.transferBytes, allowed * KIB] : [totals.requests, allowed];
    const lowerBound = report.partial || lacksSizes || lost.length > 0 || broken !== null;
    const verdict = wrong ? 'unknown' : actual > limit ? 'over' : lowerBound ? 'unknown' : 'under';
    return { ...(step && { step }), resourceType, unit, limit, actual, lowerBound, verdict };
  };
  const lines = [
    ...(budget.resourceSizes ?? []).map((limit) => lineOf(limit, 'bytes')),
    ...(budget.resourceCounts ?? []).map((limit) => lineOf(limit, 'requests')),
  ];
  const worst = worstOf(lines);
  const failure = broken ?? (causes.size > 0 && describeFailures([...causes], report.url));
  const reason = wrong ?? (worst === 'unknown' && failure);
  const iconBytes = totalsOf(requests.filter(isIcon)).transferBytes;
  return {
    ...(budget.host && { host: budget.host }),
    path: budget.path ?? '/',
    ...(budget.device && { device: budget.device }),
    verdict: reason ? 'unknown' : (worst ?? 'unchecked'),
    lines,
    notChecked: (budget.timings ?? []).map(({ metric }) => metric),
    ...(reason && { reason }),
    ...(iconBytes > 0 && { iconBytes }),
  };
}

/**
 * The result for the budgets that match the report's URL, or `null` if none does. `judged` gives the form of the report
 * that each is held against.
 */
export function checkBudgets(
  report: Report,
  budgets: readonly Budget[],
  allowErrors = false,
  judged: (budget: Budget) => Report = () => report,
): BudgetResult | null {
  // A redirect to /login must not escape the budget for /account.
  const meant = wrongPage(report) ? budgetsFor(budgets, askedUrl(report), deviceOf(report)) : [];
  const matching = meant.length > 0 ? meant : budgetsFor(budgets, report.url, deviceOf(report));
  const taken = new Set([undefined, LOAD_STEP, ...(report.steps ?? []).map(({ name }) => name)]);
  const stepsNotTaken = matching.flatMap(({ step }) => (taken.has(step) ? [] : (step ?? [])));
  const results = matching.map((budget) =>
    checkOneBudget(judged(budget), taken.has(budget.step) ? budget : { ...budget, ...NO_LIMITS }, allowErrors),
  );
  const [first] = results;
  if (!first) return null;
  const verdict = worstOf(results) ?? 'unchecked';
  const { reason: _, ...scope } = first;
  const reason = results.find((each) => each.verdict === verdict && each.reason)?.reason;
  return {
    ...scope,
    verdict,
    lines: results.flatMap(({ lines }) => lines),
    ...(reason && { reason }),
    ...(stepsNotTaken.length > 0 && { stepsNotTaken }),
  };
}

const NO_LIMITS = { resourceSizes: [], resourceCounts: [] };

export const VERDICT_LABELS: Record<BudgetResult['verdict'], string> = {
  over: 'Over budget',
  unknown: 'Budget not known',
  under: 'Within budget',
  unchecked: 'Budget not checked',
};

export const BUDGET_TYPE_LABELS: Record<BudgetType, string> = {
  ...TYPE_LABELS,
  total: 'Total',
  other: 'Other, with fetch',
  'third-party': 'Third party',
};

const JUDGED_WORDS = {
  load: 'The load is judged without the steps after it.',
  'first-visit': 'The cache served part, so what a first visit would take is judged.',
};

const inStep = (step: string | undefined): string => (step ? `${step}, ` : '');

const kib = (bytes: number): string =>
  `${(Math.floor((bytes / KIB) * 10) / 10).toLocaleString('en', { maximumFractionDigits: 1 })} KiB`;

/** "script: ≥ 312.5 KiB of 250 KiB, over by at least 62.5 KiB". It speaks in the budget file's names and units. */
export function describeLine({ step, resourceType, unit, limit, actual, lowerBound, verdict }: BudgetLine): string {
  const sized = unit === 'bytes';
  const used = sized ? kib(actual) : formatCount(actual, 'request');
  const allowed = sized ? `${(limit / KIB).toLocaleString('en')} KiB` : limit.toLocaleString('en');
  const excess = actual - limit;
  const by = !sized ? excess.toLocaleString('en') : excess < KIB ? `${Math.ceil(excess)} B` : kib(excess);
  const ending = { over: `, over by ${lowerBound ? 'at least ' : ''}${by}`, unknown: ', not known', under: '' };
  return `${inStep(step)}${resourceType}: ${lowerBound ? '≥ ' : ''}${used} of ${allowed}${ending[verdict]}`;
}

const amountOf = (amount: number, unit: BudgetLine['unit']): string =>
  unit === 'bytes' ? formatBytes(amount) : formatCount(amount, 'request');

const nameOnScreen = ({ resourceType, step }: BudgetLine): string =>
  BUDGET_TYPE_LABELS[resourceType] + (step ? ` in “${step}”` : '');

const excessOf = ({ actual, limit, unit, lowerBound }: BudgetLine): string =>
  `by ${lowerBound ? 'at least ' : ''}${amountOf(actual - limit, unit)}`;

/** "JavaScript: 320 kB of 256 kB, over by 64.0 kB". It speaks in the names and units of the total that it stands beside. */
export function describeLineOnScreen(line: BudgetLine): string {
  const { unit, limit, actual, lowerBound, verdict } = line;
  const used = unit === 'bytes' ? formatBound(actual, lowerBound) : `${lowerBound ? '≥ ' : ''}${actual}`;
  const ending = { over: `, over ${excessOf(line)}`, unknown: ', not known', under: '' }[verdict];
  return `${nameOnScreen(line)}: ${used} of ${amountOf(limit, unit)}${ending}`;
}

export const DEVICE_WORDS: Record<Screen['device'], string> = { desktop: 'on a desktop', mobile: 'on a phone' };

/** "shop.example/app on a phone", "/* of every site on any device". */
export const describeScope = ({ host, path = '/', device }: Pick<Budget, 'host' | 'path' | 'device'>): string =>
  `${host ? host + path : `${path} of every site`} ${device ? DEVICE_WORDS[device] : 'on any device'}`;

const totalLine = ({ lines }: BudgetResult): BudgetLine | undefined =>
  lines.find(
    ({ resourceType, unit, step = LOAD_STEP }) => resourceType === 'total' && unit === 'bytes' && step === LOAD_STEP,
  );

/** Bridges the page's total and the one that was judged, or gives `null` where the two read the same. */
export function describeIcon(result: BudgetResult): string | null {
  const [total, { iconBytes = 0 }] = [totalLine(result), result];
  if (!total || formatBytes(total.actual + iconBytes) === formatBytes(total.actual)) return null;
  return `${formatBound(total.actual, total.lowerBound)} is judged: budgets leave out the ${formatBytes(iconBytes)} icon.`;
}

/** "Within budget of 630 kB", "Over budget by 58.0 kB", "Over budget: JavaScript by 12.0 kB". */
export function shortVerdict(result: BudgetResult): string {
  const [total, { verdict, lines }] = [totalLine(result), result];
  const [first, ...others] = lines.filter((line) => line.verdict === 'over');
  const label = VERDICT_LABELS[verdict];
  if (verdict === 'under' && total) return `${label} of ${formatBytes(total.limit)}`;
  if (!first) return label;
  if (total?.verdict === 'over') return `${label} ${excessOf(total)}`;
  return `${label}: ${nameOnScreen(first)} ${excessOf(first)}${others.length ? ', and more' : ''}`;
}

/** The lines that decide the verdict, or the reason for it where no line does. */
export function explainVerdict(result: BudgetResult, describe = describeLine): string {
  const { verdict, lines, reason, judged } = result;
  if (reason) return reason;
  if (verdict === 'unchecked') return describeStepsNotTaken(result) ?? 'The budget sets no size or count.';
  if (verdict === 'unknown') {
    return judged === 'first-visit'
      ? 'The cache served part, and what a first visit would take is not known. Weigh the page exactly.'
      : 'The count is a lower bound, so the page may be over.';
  }
  const broken = lines.filter((line) => line.verdict === 'over');
  const decisive = broken.map((line) => describe(line)).join('; ') || `${formatCount(lines.length, 'limit')} met.`;
  const remarks = [judged && JUDGED_WORDS[judged], describeIcon(result)].filter(Boolean);
  return remarks.length > 0 ? [decisive.replace(/\.?$/, '.'), ...remarks].join(' ') : decisive;
}

export const describeNotChecked = ({ notChecked }: BudgetResult): string | null =>
  notChecked.length ? `Timings are not checked: ${notChecked.join(', ')}.` : null;

export const describeStepsNotTaken = ({ stepsNotTaken }: BudgetResult): string | null =>
  stepsNotTaken ? `Not checked, since this visit has no such step: “${stepsNotTaken.join('”, “')}”.` : null;
