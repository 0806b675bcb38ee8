import {
  type BudgetResult,
  describeIcon,
  describeLine,
  describeNotChecked,
  describeStepsNotTaken,
  VERDICT_LABELS,
} from '../../core/budgets/budget';
import type { Findings } from '../../core/findings/findings';
import { describeBasis, describeCombined, formatSaving } from '../../core/findings/words';
import { flagOf } from '../../core/flags';
import { filesToFix } from '../../core/formats/summary';
import { print, printable, table } from '../terminal';

const SYMBOLS = { over: 'OVER', unknown: '?', under: 'ok' };

export function printFindings({ ranked, combined, notChecked }: Findings): void {
  if (ranked.length === 0) return;
  const rows = ranked.flatMap((finding) => {
    const { files, moreFiles } = filesToFix(finding);
    const lines = files.map(({ name, saving, note }) => `${name}${saving && `, ${saving}`}: ${note}`);
    return [
      [formatSaving(finding), `${finding.title} (${describeBasis(finding)})`],
      ...finding.fix.split(/(?<=\.) /).map((sentence) => ['', sentence]),
      ...[...lines, ...(moreFiles ? [moreFiles] : [])].map((line) => ['', `  ${line}`]),
    ];
  });
  const sum = describeCombined(combined);
  print(table([['Findings', ''], ...rows], [0]));
  if (sum) print(`  ${sum}`);
  const skipped = notChecked.map(
    ({ title, options }) => title + (options ?? []).map((name) => ` (--${flagOf(name)})`).join(''),
  );
  if (skipped.length > 0) print(`  Not checked: ${skipped.join('; ')}.`);
  print();
}

export function printBudget(result: BudgetResult): void {
  const lines = result.lines.map((line) => [SYMBOLS[line.verdict], describeLine(line)]);
  print(
    `  ${VERDICT_LABELS[result.verdict]} (path ${printable(result.path)}${result.device ? `, ${result.device}` : ''})`,
  );
  if (result.reason) print(`  ${printable(result.reason)}`);
  if (lines.length > 0) print(table(lines, [0]));
  for (const remark of [describeIcon(result), describeNotChecked(result), describeStepsNotTaken(result)])
    if (remark) print(`  ${printable(remark)}`);
  print();
}
