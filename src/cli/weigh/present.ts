// What the command says of each page as it comes, and the exit status that follows from it.

import { describeStepsNotTaken, deviceOf, explainVerdict, VERDICT_LABELS } from '../../core/budgets/budget';
import { describeBroken } from '../../core/comparison/broken';
import { findingsOf } from '../../core/findings/findings';
import { firstVisitOf } from '../../core/report/first-visit';
import { endedEarly } from '../../core/report/notices';
import { withoutSecrets } from '../../core/report/safe-url';
import { firstVisitText } from '../../core/report/words';
import { wrongPage } from '../../core/report/wrong-page';
import { GROWTH_LABELS, isOfTheRun } from '../../core/site/site-verdict';
import { formatDuration, formatWhole } from '../../core/units';
import { EXIT, type ExitStatus } from '../command';
import { FOLDER_NOTICES } from '../pages/folder-notices';
import { printable, showProgress, warn } from '../terminal';
import type { PageReport } from './page-result';
import { printInspection } from './print-inspection';
import { printReport } from './print-report';
import { printBudget, printFindings } from './print-verdicts';
import { BAD_LINK, type RunProgress } from './visit-pages';
import { COOKIE_REFUSED } from './weigh-url';

export const remark = (text: string): void => warn(printable(`weighbridge: ${withoutSecrets(text)}`));

export function printPage(report: PageReport): void {
  // What concerns the whole run is said at its end.
  printReport({ ...report, notices: report.notices.filter(({ code }) => !isOfTheRun(code)) });
  printInspection(report);
  printFindings(findingsOf(report));
  if (report.budget) printBudget(report.budget);
}

/** The notices that matter to whoever reads only standard error. */
const LOUD_NOTICES = [FOLDER_NOTICES.lacksFiles, COOKIE_REFUSED, BAD_LINK, 'request-failed'];

/** Says on standard error what is wrong with a page, and answers with its exit status. */
export function complainOf(report: PageReport, allowErrors = false): ExitStatus {
  const { budget, notices, broken, change } = report;
  const growth = change?.growth;
  // A file is read whole, whatever its recording lacked.
  const unfinished =
    endedEarly(notices.filter(({ code }) => !allowErrors || code !== 'step-failed')) && report.mode !== 'imported';
  const isUnfit = broken !== undefined && change !== undefined;
  const complaints = [
    unfinished &&
      notices
        .flatMap(({ code, message }) => (code === FOLDER_NOTICES.served || isOfTheRun(code) ? [] : message))
        .join(' '),
    ...notices.map(
      ({ code, message }) => !unfinished && LOUD_NOTICES.includes(code) && message !== budget?.reason && message,
    ),
    isUnfit && !growth && describeBroken(broken),
    !budget && wrongPage(report),
    // A repeat visit was asked for, but nobody may have noticed that a HAR file was recorded with a warm cache.
    budget?.verdict === 'under' && report.visit === 'unknown' && firstVisitText(firstVisitOf(report)),
    budget === null && 'No budget’s path matches this page, so nothing was checked.',
    budget?.verdict === 'under' && describeStepsNotTaken(budget),
    budget && budget.verdict !== 'under' && `${VERDICT_LABELS[budget.verdict]}. ${explainVerdict(budget)}`,
    growth && growth.verdict !== 'under' && `${GROWTH_LABELS[growth.verdict]}. ${growth.reason}`,
  ];
  for (const text of complaints)
    if (text) remark(`${report.url}${deviceOf(report) === 'mobile' ? ' (phone)' : ''}: ${text}`);
  const verdicts = [budget?.verdict, growth?.verdict];
  if (isUnfit) return EXIT.failed;
  if (verdicts.includes('over')) return EXIT.no;
  return unfinished || verdicts.includes('unknown') ? EXIT.failed : EXIT.done;
}

/** "Weighed 8 of 24 pages, about 20 s left: …". The time is guessed from the pace so far. */
export function describeRunProgress({ done, total, current }: RunProgress, elapsedMs: number): string {
  if (total === 1) return `Weighing ${current}`;
  const leftMs = Math.ceil((elapsedMs * (total - done)) / done / 1000) * 1000;
  const left = done > 0 && done < total ? `, about ${formatDuration(leftMs).replace('.0 s', ' s')} left` : '';
  return `Weighed ${formatWhole(done)} of ${formatWhole(total)} pages${left}: ${current}`;
}

/** Gives a function that shows a run's progress. Without an argument it shows the last again, below new output. */
export function runProgressLine(): (progress?: RunProgress) => void {
  let startedAt: number | undefined;
  let line = '';
  return (progress) => {
    if (progress) {
      startedAt ??= performance.now();
      line = progress.done < progress.total ? describeRunProgress(progress, performance.now() - startedAt) : '';
    }
    if (line) showProgress(withoutSecrets(line));
  };
}
