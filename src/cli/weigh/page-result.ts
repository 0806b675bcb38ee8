// What `--json` prints for a page, and the library returns.
import { type BudgetResult, checkBudgets, deviceOf } from '../../core/budgets/budget';
import { type Change, changeOf, type GrowthResult } from '../../core/comparison/change';
import { type Combined, type Finding, findingsOf, type NotChecked } from '../../core/findings/findings';
import type { Screen } from '../../core/report/conditions';
import type { Mode, Report, RunStamp, Totals } from '../../core/report/report';
import { describeLack, whyBroken } from '../../core/site/broken-pages';
import type { PageChange, SiteChanges } from '../../core/site/site-changes';
import type { SiteRun } from '../../core/site/site-verdict';

export interface JudgedChange extends Change {
  /** Only with a limit on growth. */
  growth?: GrowthResult;
}

export interface PageReport extends Report {
  /** The largest saving first. */
  findings: (Omit<Finding, 'savings'> & { requestIds: string[] })[];
  /** The findings that this report cannot answer. */
  notChecked: NotChecked[];
  savings: Combined;
  /** Only with budgets. `null` when none matches the page. */
  budget?: BudgetResult | null;
  /** Only with a baseline. `null` for a page that is not in it. */
  change?: JudgedChange | null;
  /** Why the page looks broken, so that it was not judged. Absent when it does not, or errors are allowed. */
  broken?: string[];
}

/** A page that did not load, or a file that could not be read. */
export interface FailedPage {
  url: string;
  mode: Mode;
  error: { message: string };
  /** In a run on several devices. */
  device?: Screen['device'] | undefined;
  run?: RunStamp | undefined;
}

export type PageResult = PageReport | FailedPage;

/** A line of `weighbridge compare --json`. `url` and `totals` are the later page's, unless it is missing. */
export interface ComparedPage {
  url: string;
  device: Screen['device'];
  test?: string;
  status: 'compared' | 'new' | 'missing';
  totals: Totals;
  change: JudgedChange | null;
  /** Why the page, or the run that lacks it, looks broken. Absent when it does not, or errors are allowed. */
  broken?: string[];
}

export const judgedChange = ({ comparison, growth }: PageChange): JudgedChange => ({
  ...changeOf(comparison),
  ...(growth && { growth }),
});

type Checks = Pick<SiteRun, 'budgets' | 'baselineGaps' | 'lack' | 'allowErrors'>;

const brokenField = (broken: string[], { allowErrors }: Checks): Pick<PageReport, 'broken'> =>
  broken.length > 0 && !allowErrors ? { broken } : {};

export function pageReport(report: Report, checks: Checks = {}, change?: PageChange | null): PageReport {
  const { budgets, baselineGaps, allowErrors } = checks;
  const { ranked, combined, notChecked } = findingsOf(report);
  return {
    ...report,
    findings: ranked.map(({ savings, ...finding }) => ({ ...finding, requestIds: savings.map(({ row }) => row.id) })),
    notChecked,
    savings: combined,
    ...(budgets && { budget: checkBudgets(report, budgets, allowErrors) }),
    ...(change !== undefined && { change: change && judgedChange(change) }),
    ...brokenField(whyBroken(report, change, baselineGaps), checks),
  };
}

export function comparedPages({ pages, added, missing }: SiteChanges, checks: Checks): ComparedPage[] {
  const lacking = checks.lack ? [`The later side ${describeLack(checks.lack)}.`] : [];
  const line = (report: Report, status: ComparedPage['status'], page?: PageChange): ComparedPage => ({
    url: report.url,
    device: deviceOf(report),
    ...(report.test && { test: report.test }),
    status,
    totals: report.totals,
    change: page ? judgedChange(page) : null,
    ...brokenField(status === 'missing' ? lacking : whyBroken(report, page, checks.baselineGaps), checks),
  });
  return [
    ...pages.map((page) => line(page.after, 'compared', page)),
    ...added.map(({ report }) => line(report, 'new')),
    ...missing.map(({ report }) => line(report, 'missing')),
  ];
}
