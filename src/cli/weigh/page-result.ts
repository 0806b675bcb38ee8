// What `--json` prints for a page, and the library returns.
import { type Budget, type BudgetResult, checkBudgets } from '../../core/budgets/budget';
import { type Change, changeOf, type GrowthResult } from '../../core/comparison/change';
import { type Combined, type Finding, findingsOf, type NotChecked } from '../../core/findings/findings';
import type { Mode, Report, Totals } from '../../core/report/report';
import type { PageChange, SiteChanges } from '../../core/site/site-changes';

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
}

/** A page that did not load, or a file that could not be read. */
export interface FailedPage {
  url: string;
  mode: Mode;
  error: { message: string };
}

export type PageResult = PageReport | FailedPage;

/** A line of `weighbridge compare --json`. `url` and `totals` are the later page's, unless it is missing. */
export interface ComparedPage {
  url: string;
  status: 'compared' | 'new' | 'missing';
  totals: Totals;
  change: JudgedChange | null;
}

export const judgedChange = ({ comparison, growth }: PageChange): JudgedChange => ({
  ...changeOf(comparison),
  ...(growth && { growth }),
});

export function pageReport(report: Report, budgets?: Budget[], change?: PageChange | null): PageReport {
  const { ranked, combined, notChecked } = findingsOf(report);
  return {
    ...report,
    findings: ranked.map(({ savings, ...finding }) => ({ ...finding, requestIds: savings.map(({ row }) => row.id) })),
    notChecked,
    savings: combined,
    ...(budgets && { budget: checkBudgets(report, budgets) }),
    ...(change !== undefined && { change: change && judgedChange(change) }),
  };
}

export function comparedPages({ pages, added, missing }: SiteChanges): ComparedPage[] {
  const line = ({ url, totals }: Report, status: ComparedPage['status'], page?: PageChange): ComparedPage => ({
    url,
    status,
    totals,
    change: page ? judgedChange(page) : null,
  });
  return [
    ...pages.map((page) => line(page.after, 'compared', page)),
    ...added.map(({ report }) => line(report, 'new')),
    ...missing.map(({ report }) => line(report, 'missing')),
  ];
}
