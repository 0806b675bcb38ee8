// What the command says of a run of `fix`, and the exit status that follows from it.
import { deviceOf } from '../../core/budgets/budget';
import { fixesOf } from '../../core/formats/fixes-markdown';
import { withoutSecrets } from '../../core/report/safe-url';
import { isLowerBound } from '../../core/report/totals';
import { describeTrialTiming } from '../../core/report/trial';
import { trialFacts, trialHeadline, trialRemarks } from '../../core/report/trial-words';
import { totalText } from '../../core/report/words';
import { pageNamer, pathOf } from '../../core/site/site';
import { formatBound, formatBytes, formatCount, formatWhole } from '../../core/units';
import { EXIT, type ExitStatus } from '../command';
import { print, printable, table } from '../terminal';
import type { PageReport, PageResult } from '../weigh/page-result';
import { complainOf, remark } from '../weigh/present';
import type { FixProgress } from './fix-target';

const MAX_ROWS = 10;
const PHASES = {
  recording: 'Loading the pages',
  making: 'Making the lighter files',
  trying: 'Trying them on the pages',
  searching: 'Looking for the fix that changed a page',
  writing: 'Writing the files',
  weighing: 'Weighing the copy',
};

export const describeFixProgress = (progress: FixProgress): string =>
  PHASES[progress.phase] +
  ('total' in progress && progress.total > 1
    ? `: ${formatWhole(progress.done)} of ${formatWhole(progress.total)}`
    : '');

const screenOf = (device: string | undefined): string => (device === 'mobile' ? ' (phone)' : '');

function printPageResult(name: string, report: PageReport): void {
  const { trial, change } = report;
  if (!trial) return;
  const isBound = isLowerBound(report);
  print(printable(`${name}${screenOf(deviceOf(report))}: ${trialHeadline(trial, isBound)}`));
  const weighed =
    change && `The copy weighs ${formatBound(change.afterBytes, isBound)}, and the source ${totalText(report)}.`;
  for (const line of [trialFacts(trial), weighed, describeTrialTiming(trial.timing), ...trialRemarks(trial)])
    if (line) print(`  ${printable(line)}`);
}

function printList(title: string, rows: string[][], figures: number[] = []): void {
  if (rows.length === 0) return;
  print(`\n${title}\n${table(rows.slice(0, MAX_ROWS), figures)}`);
  if (rows.length > MAX_ROWS) print(`  And ${formatWhole(rows.length - MAX_ROWS)} more.`);
}

export function printFixed(results: readonly PageResult[]): void {
  const reports = results.flatMap((result) => ('error' in result ? [] : result));
  const name = pageNamer(reports.map(({ url }) => url));
  for (const report of reports) printPageResult(name(report.url), report);
  const fixes = fixesOf(reports.flatMap(({ trial }) => trial ?? []));
  const fileOf = (url: string): string => pathOf(url).replace(/\?.*/s, '');
  printList(
    'Lighter files',
    fixes
      .filter(({ id, state, reason }) => state === 'kept' && id !== 'lazy' && !reason)
      .map(({ url, beforeBytes, afterBytes, note = '' }) => [
        fileOf(url),
        formatBytes(beforeBytes),
        '→',
        formatBytes(afterBytes),
        note,
      ]),
    [1, 3],
  );
  const untried = fixes.filter(({ state, reason }) => state === 'kept' && reason).length;
  if (untried > 0)
    print(`\nUntried, since no replayed page asked for the file: ${formatCount(untried, 'fix', 'fixes')}.`);
  const reasonsOf = (wanted: string): string[][] =>
    fixes.flatMap(({ url, state, code, reason }) =>
      state === wanted && code !== 'third-party' ? [[fileOf(url), reason ?? '']] : [],
    );
  printList('Dropped', reasonsOf('dropped'));
  printList('Left as they are', reasonsOf('skipped'));
  const foreign = fixes.filter(({ code }) => code === 'third-party').length;
  if (foreign > 0) print(`\nThe saving leaves out ${formatCount(foreign, 'file')} of third parties.`);
}

/** Says on standard error what is wrong with a page. One on which the fixes are untried is not done. */
export function complainOfFixed(result: PageResult, allowErrors = false): ExitStatus {
  const isFailure = 'error' in result;
  const fault = isFailure ? result.error.message : result.trial?.untried;
  const screen = screenOf(isFailure ? result.device : deviceOf(result));
  if (fault) remark(withoutSecrets(`${result.url}${screen}: The fixes are untried. ${fault}`));
  const status = isFailure ? EXIT.failed : complainOf(result, allowErrors);
  return fault && !allowErrors ? EXIT.failed : status;
}
