import { describeConditions } from '../../core/options/conditions';
import { standing } from '../../core/report/almanac';
import { lostRequests } from '../../core/report/failed-requests';
import { describeLargestPaint } from '../../core/report/paint-path';
import type { Report } from '../../core/report/report';
import { laterSteps } from '../../core/report/steps';
import { summarize } from '../../core/report/summary';
import { describeTiming } from '../../core/report/timing';
import { isLowerBound } from '../../core/report/totals';
import { firstVisitText, formatRowSize, headline, TYPE_LABELS, totalText } from '../../core/report/words';
import { formatBound, formatCount, formatDuration } from '../../core/units';
import { print, printable, table } from '../terminal';

const MAX_URL_LENGTH = 90;

const shortened = (url: string): string => (url.length > MAX_URL_LENGTH ? `${url.slice(0, MAX_URL_LENGTH - 1)}…` : url);

export function printReport(report: Report): void {
  const summary = summarize(report);
  const { totals, mode, visit, types, heaviest, thirdPartyBytes, decodedLowerBound, notices, firstVisit } = summary;
  const lowerBound = isLowerBound(report);
  print(printable(report.url));
  print(`  ${headline(report)}  (${mode}${visit === 'unknown' ? '' : `, ${visit} cache`})`);
  const facts = [
    formatCount(totals.requests, 'request'),
    `${formatBound(totals.decodedBytes, decodedLowerBound)} decoded`,
    `${formatBound(thirdPartyBytes, lowerBound)} third party`,
  ];
  const place =
    summary.wrongPage || lostRequests(report)
      ? ''
      : ` ${standing(firstVisit.bytes, firstVisit.lowerBound, report.conditions?.device)}.`;
  const cached = firstVisitText(firstVisit);
  print(`  ${facts.join(', ')}.${cached ? `\n  ${cached}` : ''}${place}`);
  const times = describeTiming(report.timing);
  if (times) print(`  ${times}.`);
  const largest = describeLargestPaint(report);
  if (largest) print(`  ${printable(largest)}`);
  const stopped = report.stoppedAfterLoadMs;
  const conditions = [
    ...describeConditions(report),
    ...(stopped === undefined ? [] : [`stopped ${formatDuration(stopped)} after the load`]),
  ];
  if (conditions.length > 0) print(`  ${printable(conditions.join('; '))}.`);
  for (const { message } of notices) print(`  Note: ${printable(message)}`);
  if (totals.requests === 0) return;
  if (laterSteps(report).length > 0) {
    const bySteps = (report.steps ?? []).map((step) => [
      printable(step.name),
      step.requests.toLocaleString('en'),
      totalText({ totals: step, partial: report.partial }),
    ]);
    print(`\n${table([['Step', 'Requests', 'Transferred'], ...bySteps], [1, 2])}`);
  }
  const byType = types.map((share) => [
    TYPE_LABELS[share.type],
    share.requests.toLocaleString('en'),
    formatBound(share.bytes, share.lowerBound),
  ]);
  print(`\n${table([['Type', 'Requests', 'Transferred'], ...byType], [1, 2])}`);
  const rows = heaviest.map((row) => [formatRowSize(row), shortened(row.url)]);
  print(`\n${table([['Heaviest', ''], ...rows], [0])}\n`);
}
