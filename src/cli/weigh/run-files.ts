// The files that a later run reads: a list of pages, and a budget.
import { deviceOf } from '../../core/budgets/budget';
import { budgetsFrom, unfitForBudget } from '../../core/budgets/from-reports';
import type { GrowthLimit } from '../../core/comparison/change';
import { writeBudgetFile } from '../../core/formats/budget-file';
import { storableUrl } from '../../core/report/safe-url';
import { describeLack } from '../../core/site/broken-pages';
import { pathOf, visitNamer, visitOf } from '../../core/site/site';
import type { SiteRun } from '../../core/site/site-verdict';
import { formatCount } from '../../core/units';
import { parsePageUrl } from '../arguments';
import type { ListedInput } from '../pages/page-list';

export interface Budgeting {
  headroom: GrowthLimit;
  namesDevice: boolean;
}

/** A folder's pages are written as paths, since it gets another port each time. */
export function urlListFile(visited: readonly ListedInput[]): string {
  const lines = visited.map(({ text, folder }) => (folder ? pathOf : storableUrl)(parsePageUrl(text)));
  return [...new Set(lines)].map((line) => `${line}\n`).join('');
}

/** Throws unless every page was weighed whole. */
export function budgetFile(run: SiteRun, { headroom: { amount, unit }, namesDevice }: Budgeting): string {
  const { reports, failures = [], lack, allowErrors } = run;
  const name = visitNamer([...reports.map(visitOf), ...failures]);
  const [first, ...others] = [
    ...(lack && !allowErrors ? [`The run ${describeLack(lack)}.`] : []),
    ...failures.map((failure) => `${name(failure)}: ${failure.message}`),
    ...reports.flatMap((report) => {
      const reason = unfitForBudget(report, allowErrors);
      return reason ? `${name(visitOf(report))}: ${reason}` : [];
    }),
  ];
  const more = others.length > 0 ? ` That leaves ${formatCount(others.length, 'more page')} to look at.` : '';
  if (first || reports.length === 0) throw new Error(`${first ?? 'No page was weighed.'}${more}`);
  return writeBudgetFile(
    budgetsFrom(reports, {
      withHeadroom: (bytes) => bytes + (unit === 'bytes' ? amount : (bytes * amount) / 100),
      namesDevice: namesDevice || reports.some((report) => deviceOf(report) !== 'desktop'),
    }),
  );
}
