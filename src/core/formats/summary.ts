import { type BudgetResult, describeNotChecked, explainVerdict, VERDICT_LABELS } from '../budgets/budget';
import { wasTimed } from '../comparison/time-change';
import { type Finding, findingsOf } from '../findings/findings';
import { describeBasis, describeCombined, formatSaving } from '../findings/words';
import { describeConditions } from '../options/conditions';
import { totalsByType } from '../report/groups';
import type { Report, ResourceType } from '../report/report';
import { readable } from '../report/request-query';
import { heaviestFirst } from '../report/summary';
import { describeTiming } from '../report/timing';
import { isLowerBound } from '../report/totals';
import { trialHeadline, trialRemarks } from '../report/trial-words';
import {
  describeMethod,
  formatDate,
  formatDecoded,
  formatRequests,
  formatRowSize,
  formatSum,
  laterText,
  loadText,
  requestName,
  TYPE_LABELS,
} from '../report/words';
import { formatCount } from '../units';
import { plainText } from './plain-text';

const MAX_FINDINGS = 5;
const MAX_FILES = 3;
const MAX_REQUESTS = 8;
const MAX_NOTICES = 3;

export interface FileToFix {
  name: string;
  saving: string;
  /** Why it is listed. */
  note: string;
}

/** The files of a finding with the largest savings, and how many more there are. */
export function filesToFix({ savings }: Finding): { files: FileToFix[]; moreFiles: string | null } {
  const files = savings.slice(0, MAX_FILES).map((saving) => ({
    name: plainText(readable(requestName(saving.row)), 60),
    saving: formatSaving({ ...saving, lowerBound: saving.row.transferBytes === null }),
    note: plainText(saving.note, 180),
  }));
  const more = savings.length - files.length;
  return { files, moreFiles: more > 0 ? `and ${formatCount(more, 'more file')}` : null };
}

/** A report in a few lines: what the Markdown, PDF and PNG exports all say. */
export interface ExportSummary {
  title: string;
  url: string;
  method: string;
  total: string;
  facts: string;
  /** The budget's verdict, and what the reader must know to trust the numbers. */
  remarks: string[];
  types: { type: ResourceType; label: string; bytes: number; size: string; requests: number }[];
  findings: { title: string; saving: string; fix: string; files: FileToFix[]; moreFiles: string | null }[];
  combined: string | null;
  heaviest: { name: string; site: string; size: string }[];
}

export function summaryOf(report: Report, budget: BudgetResult | null): ExportSummary {
  const { ranked, combined } = findingsOf(report);
  const verdict = budget && `${VERDICT_LABELS[budget.verdict]}. ${explainVerdict(budget)}`;
  const times = wasTimed(report) && describeTiming(report.timing);
  const notices = report.notices.slice(0, MAX_NOTICES).map(({ message }) => message);
  const { state = 'done', done = 0, total = 0 } = report.inspection ?? {};
  const cutShort = `The inspection was cut short after ${done} of ${formatCount(total, 'response')}, so some savings are estimates.`;
  if (state !== 'done') notices.push(cutShort);
  const { trial } = report;
  if (trial)
    notices.unshift(
      [`With the fixes: ${trialHeadline(trial, isLowerBound(report))}.`, ...trialRemarks(trial)].join(' '),
    );
  return {
    title: plainText(report.title && report.title !== report.url ? report.title : readable(report.url)),
    url: plainText(readable(report.url)),
    method: plainText(
      [describeMethod(report), formatDate(report.startedAt), ...describeConditions(report)].join(' · '),
      400,
    ),
    total: loadText(report),
    facts: [laterText(report), formatRequests(report.totals), `${formatDecoded(report)} decoded`]
      .filter(Boolean)
      .join(' · '),
    remarks: [verdict, times && `${times}.`, budget && describeNotChecked(budget), ...notices].flatMap((text) =>
      text ? plainText(text, 600) : [],
    ),
    types: totalsByType(report.requests).map(([type, totals]) => ({
      type,
      label: TYPE_LABELS[type],
      bytes: totals.transferBytes,
      size: formatSum(totals, report.partial),
      requests: totals.requests,
    })),
    findings: ranked.slice(0, MAX_FINDINGS).map((finding) => ({
      title: finding.title,
      // In small print a tilde reads as a minus.
      saving: `${formatSaving(finding).replace('~', 'about ')} (${describeBasis(finding)})`.trim(),
      fix: finding.fix,
      ...filesToFix(finding),
    })),
    combined: describeCombined(combined),
    heaviest: heaviestFirst(report.requests)
      .slice(0, MAX_REQUESTS)
      .map((row) => ({
        name: plainText(readable(requestName(row)), 80),
        site: plainText(row.site, 80),
        size: formatRowSize(row),
      })),
  };
}
