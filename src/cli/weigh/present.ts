import { type Budget, checkBudgets, explainVerdict, VERDICT_LABELS } from '../../core/weight/budget';
import { findingsOf } from '../../core/weight/findings/findings';
import { endedEarly } from '../../core/weight/recording/notices';
import type { Report } from '../../core/weight/report';
import { EXIT, type ExitStatus } from '../command';
import { printable, printJson, warn } from '../terminal';
import { printReport } from './print-report';
import { printBudget, printFindings } from './print-verdicts';

/** Prints one report with its findings and budget, and answers with its exit status. */
export function present(report: Report, budgets: Budget[] | undefined, json: boolean): ExitStatus {
  const findings = findingsOf(report);
  const budget = budgets && checkBudgets(report, budgets);
  if (json) {
    const listed = findings.ranked.map(({ savings, ...finding }) => ({
      ...finding,
      requestIds: savings.map(({ row }) => row.id),
    }));
    printJson({ ...report, findings: listed, notChecked: findings.notChecked, savings: findings.combined, budget });
  } else {
    printReport(report);
    printFindings(findings);
    if (budget) printBudget(budget);
  }

  const complain = (text: string): void => warn(printable(`weighbridge: ${report.url}: ${text}`));
  // A file is read whole, whatever its recording lacked.
  const unfinished = endedEarly(report.notices) && report.mode !== 'imported';
  if (unfinished) complain(report.notices.map(({ message }) => message).join(' '));
  if (budget === null) complain('No budget’s path matches this page, so nothing was checked.');
  if (budget && budget.verdict !== 'under') complain(`${VERDICT_LABELS[budget.verdict]}. ${explainVerdict(budget)}`);
  if (budget?.verdict === 'over') return EXIT.no;
  return unfinished || budget?.verdict === 'unknown' ? EXIT.failed : EXIT.done;
}
