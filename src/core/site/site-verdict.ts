// The answer to a whole run, which the terminal, the Markdown and the HTML file all give first.

import { type Budget, type BudgetResult, checkBudgets, explainVerdict, VERDICT_LABELS } from '../budgets/budget';
import { asClause, describeBroken } from '../comparison/broken';
import type { GrowthLimit, GrowthResult } from '../comparison/change';
import { formatChange } from '../comparison/compare';
import type { Report } from '../report/report';
import { redactor, withoutCredentials, withoutSecrets } from '../report/safe-url';
import { boundReason, totalText } from '../report/words';
import { wrongPage } from '../report/wrong-page';
import { formatBytes, formatCount, formatWhole } from '../units';
import { describeLack, type Gaps, whyBroken } from './broken-pages';
import { type PageFailure, visitNamer, visitOf } from './site';
import { compareSites, type PageChange, type SiteChanges } from './site-changes';

/** The pages of one run, and what they are held against. */
export interface SiteRun {
  reports: Report[];
  failures?: PageFailure[] | undefined;
  /** The addresses of the pages that a limit or a shard left out. */
  leftOut?: string[] | undefined;
  budgets?: Budget[] | undefined;
  baseline?: Report[] | undefined;
  baselineGaps?: Gaps | undefined;
  /** What the files that `reports` were read from lack of their run. */
  lack?: string | null | undefined;
  maxGrowth?: GrowthLimit | undefined;
  /** Judge pages although they look broken. */
  allowErrors?: boolean | undefined;
}

/** Something to be said of one or more pages. `text` may quote a page. */
export interface PageRemark {
  pages: string[];
  text: string;
}

export interface SiteVerdict {
  /** `bad` is beyond a limit, and `warn` leaves the answer open. */
  tone: 'plain' | 'good' | 'warn' | 'bad';
  /** One line. It quotes a page only where that looks broken. */
  headline: string;
  /** Whether a page, or the run as a whole, looks broken. */
  looksBroken: boolean;
  /** Why pages failed a check, or could not be weighed or checked. */
  problems: PageRemark[];
  /** What else the reader must know to trust the figures. */
  notes: PageRemark[];
  /** How to have packages named, where code changed and none is. */
  advice: string | null;
  /** `null` without a baseline. */
  changes: SiteChanges | null;
  budgets: Map<Report, BudgetResult | null>;
}

export const GROWTH_LABELS: Record<GrowthResult['verdict'], string> = {
  over: 'Grew too much',
  unknown: 'Growth not known',
  under: 'Within the limit',
};

/** The codes of notices about a run as a whole, which its last report carries. */
export const RUN_NOTICES = { unloaded: 'folder-unloaded', leftOut: 'crawl-left-out' };
export const isOfTheRun = (code: string): boolean => Object.values(RUN_NOTICES).includes(code);

const MAX_QUOTED = 160;

const OVERRIDDEN = 'With an override, so not the real page';

export const NOTHING_COMPARED = 'No page is in the baseline, so growth is not known';

/** Whether the page's total moved by more than noise, or may have. */
export const hasChanged = ({ comparison }: PageChange): boolean => !comparison.total.withinNoise;

function gather(remarks: [page: string, text: string | null | undefined | false][]): PageRemark[] {
  const pages = new Map<string, Set<string>>();
  for (const [page, text] of remarks) if (text) pages.set(text, (pages.get(text) ?? new Set<string>()).add(page));
  return [...pages].map(([text, names]) => ({ pages: [...names], text }));
}

function adviceOn({ pages, packages }: SiteChanges): string | null {
  const withChangedCode = pages.filter(({ comparison }) =>
    comparison.requests.some(({ row, withinNoise }) => row.type === 'script' && !row.thirdParty && !withinNoise),
  );
  if (packages.length > 0 || withChangedCode.length === 0) return null;
  const sides = withChangedCode.flatMap(({ before, after }) => [before, after]);
  // A Playwright test has no way to inspect.
  if (sides.every(({ test }) => test !== undefined)) return null;
  if (sides.every(({ requests }) => requests.some(({ contents }) => contents))) return null;
  return sides.every(({ inspection }) => inspection)
    ? 'To name the packages that changed, build both sides with source maps, and serve those beside the scripts.'
    : 'To name the packages that changed, build with source maps, and weigh both sides with --inspect.';
}

/** "1 page", or "2 of 24 pages". */
const someOf = (count: number, all: number): string =>
  count === all ? formatCount(all, 'page') : `${formatWhole(count)} of ${formatCount(all, 'page')}`;

function describeChanges({ pages, added, missing }: SiteChanges): string {
  const changed = pages.filter(hasChanged);
  const [first, last] = [changed[0], changed.at(-1)].map((page) => page && formatChange(page.comparison.total));
  const amount = first === last ? `by ${first}` : `from ${last} to ${first}`;
  return [
    changed.length > 0 && `${someOf(changed.length, pages.length)} changed, ${amount}`,
    changed.length === 0 && pages.length > 0 && `No change on ${formatCount(pages.length, 'page')}`,
    added.length > 0 && formatCount(added.length, 'new page'),
    missing.length > 0 && formatCount(missing.length, 'missing page'),
  ]
    .filter(Boolean)
    .join('; ');
}

function describeWeights(reports: Report[]): string {
  const [heaviest] = reports.toSorted((a, b) => b.totals.transferBytes - a.totals.transferBytes);
  if (!heaviest) return 'No page was weighed';
  if (reports.length === 1) return `The page weighs ${totalText(heaviest)}`;
  return `${formatCount(reports.length, 'page')}, of which the heaviest is ${totalText(heaviest)}`;
}

/** "/stats looks broken: /chart.js now answers 404". */
function describeFirstBroken(broken: [page: string, reasons: string[]][]): string | false {
  const [[page, [reason = '']] = ['', []], ...others] = broken;
  const more =
    others.length > 0 ? `. So ${others.length > 1 ? 'do' : 'does'} ${formatCount(others.length, 'more page')}` : '';
  const clause = asClause(reason).replace(/\.$/, '');
  return broken.length > 0 && `${shortened(page)} looks broken: ${shortened(clause)}${more}`;
}

const shortened = (text: string): string =>
  (text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}…` : text).replace(/\s+/g, ' ');

function changesIn({
  reports,
  baseline,
  maxGrowth,
  allowErrors,
  failures = [],
  leftOut = [],
}: SiteRun): SiteChanges | null {
  const notWeighed = [...failures.map(({ url }) => url), ...leftOut];
  return baseline ? compareSites(baseline, reports, maxGrowth, notWeighed, allowErrors) : null;
}

/** `changes` is for a caller that has matched the pages itself. */
export function judgeSite(run: SiteRun, changes = changesIn(run)): SiteVerdict {
  const { reports, failures = [], maxGrowth, allowErrors } = run;
  const name = visitNamer([...reports.map(visitOf), ...failures]);
  const nameOf = (report: Report): string => name(visitOf(report));
  const budgets = new Map(reports.map((report) => [report, checkBudgets(report, run.budgets ?? [], allowErrors)]));
  const compared = changes?.pages ?? [];
  const runNotes = reports.flatMap(({ notices }) =>
    notices.flatMap(({ code, message }) => (isOfTheRun(code) ? message : [])),
  );
  const changeOf = new Map(compared.map((page) => [page.after, page]));
  const broken = (allowErrors ? [] : reports)
    .map((report): [string, string[]] => [nameOf(report), whyBroken(report, changeOf.get(report), run.baselineGaps)])
    .filter(([, reasons]) => reasons.length > 0);
  // Pages that were picked out of a run are no fault where the baseline has no others.
  const lack = !allowErrors && (!changes || changes.missing.length > 0 || run.budgets) && run.lack;

  const growing = (verdict: string): [string, string][] =>
    compared.flatMap(({ after, growth, comparison }) =>
      growth?.verdict === verdict && comparison.broken.length === 0
        ? [[nameOf(after), `${GROWTH_LABELS[growth.verdict]}. ${growth.reason}`]]
        : [],
    );
  const budgeted = (verdict: string): [string, string][] =>
    [...budgets].flatMap(([report, result]) =>
      result?.verdict === verdict
        ? [[nameOf(report), `${VERDICT_LABELS[result.verdict]}. ${explainVerdict(result)}`]]
        : [],
    );
  const [grown, over, growthOpen, budgetOpen] = [
    growing('over'),
    budgeted('over'),
    growing('unknown'),
    budgeted('unknown'),
  ];
  const limit = maxGrowth && (maxGrowth.unit === 'bytes' ? formatBytes(maxGrowth.amount) : `${maxGrowth.amount}%`);
  const all = reports.length + failures.length;
  const unfinished = reports.filter(({ partial }) => partial).length;
  const bad = [
    grown.length > 0 && `${someOf(grown.length, all)} grew by more than ${limit}`,
    over.length > 0 && `${someOf(over.length, all)} over budget`,
  ].filter(Boolean);
  const open = [
    failures.length > 0 && `${someOf(failures.length, all)} could not be weighed`,
    unfinished > 0 && `${someOf(unfinished, all)} only partly counted`,
    growthOpen.length > 0 && `Growth is not known for ${someOf(growthOpen.length, all)}`,
    budgetOpen.length > 0 && `The budget is not known for ${someOf(budgetOpen.length, all)}`,
    limit && reports.length > 0 && compared.length === 0 && NOTHING_COMPARED,
  ].filter(Boolean);
  const withinBudget = budgeted('under').length;
  const passed = [
    limit && compared.some(hasChanged) && `Growth is within ${limit}`,
    withinBudget > 0 && `${someOf(withinBudget, all)} within budget`,
  ].filter(Boolean);
  const unfit = [describeFirstBroken(broken), lack && `The run looks broken: it ${describeLack(lack)}`].filter(Boolean);
  const failed = [...unfit, ...bad, ...open];
  const isOverridden = [...reports, ...compared.map(({ before }) => before)].some(
    ({ conditions }) => conditions?.override,
  );
  const facts = (changes && describeChanges(changes)) || describeWeights(reports);
  const checked = withinBudget > 0 || (limit && compared.length > 0);

  return {
    tone: bad.length > 0 ? 'bad' : failed.length > 0 ? 'warn' : checked ? 'good' : 'plain',
    headline: [...(isOverridden ? [OVERRIDDEN] : []), ...(failed.length > 0 ? failed : [...passed, facts])].join('. '),
    looksBroken: unfit.length > 0,
    problems: gather([
      ...broken.map(([page, reasons]): [string, string] => [page, describeBroken(reasons)]),
      ...grown,
      ...over,
      ...failures.map((failure): [string, string] => [name(failure), failure.message]),
      ...growthOpen,
      ...budgetOpen,
    ]),
    notes: gather([
      ...runNotes.flatMap((text) => reports.map((report): [string, string] => [nameOf(report), text])),
      ...compared.flatMap(({ after, comparison: { warnings, differences, broken }, growth }) =>
        // A verdict on growth has given the differences as its reason.
        warnings
          .slice(growth && broken.length === 0 ? differences.length : 0)
          .map((text): [string, string] => [nameOf(after), text]),
      ),
      ...reports.flatMap((report) =>
        [
          // A comparison has told of an override already.
          !budgets.get(report) &&
            !(report.conditions?.override && compared.some(({ after }) => after === report)) &&
            wrongPage(report),
          report.totals.unknownRequests > 0 && `The total lacks ${boundReason({ ...report, partial: false })}.`,
          run.budgets?.length && !budgets.get(report) ? 'No budget’s path matches, so none was checked.' : null,
          ...report.notices.map(({ message }) => message),
        ].map((text): [string, typeof text] => [nameOf(report), text]),
      ),
    ]),
    advice: changes && adviceOn(changes),
    changes,
    budgets,
  };
}

const failureWithoutCredentials = ({ url, message, device }: PageFailure): PageFailure => ({
  ...(device && { device }),
  url: withoutSecrets(redactor()(url)),
  message: withoutSecrets(redactor()(message)),
});

export const runWithoutCredentials = (run: SiteRun): SiteRun => ({
  ...run,
  reports: run.reports.map(withoutCredentials),
  baseline: run.baseline?.map(withoutCredentials),
  failures: run.failures?.map(failureWithoutCredentials),
  baselineGaps: run.baselineGaps && {
    ...run.baselineGaps,
    failures: run.baselineGaps.failures.map(failureWithoutCredentials),
  },
  leftOut: run.leftOut?.map((url) => redactor()(url)),
});
