import { type BudgetResult, describeNotChecked, explainVerdict, VERDICT_LABELS } from '../weight/budget';
import { findingsOf } from '../weight/findings/findings';
import { totalsByType } from '../weight/groups';
import type { Report, ResourceType } from '../weight/report';
import { readable } from '../weight/request-query';
import { heaviestFirst } from '../weight/summary';
import {
  describeBasis,
  describeCombined,
  describeMethod,
  formatDate,
  formatDecoded,
  formatRequests,
  formatRowSize,
  formatSaving,
  formatSum,
  requestName,
  TYPE_LABELS,
  totalText,
} from '../weight/words';
import { plainText } from './plain-text';

const MAX_FINDINGS = 5;
const MAX_REQUESTS = 8;
const MAX_NOTICES = 3;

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
  findings: { title: string; saving: string; fix: string }[];
  combined: string | null;
  heaviest: { name: string; site: string; size: string }[];
}

export function summaryOf(report: Report, budget: BudgetResult | null): ExportSummary {
  const { ranked, combined } = findingsOf(report);
  const verdict = budget && `${VERDICT_LABELS[budget.verdict]}. ${explainVerdict(budget)}`;
  const notices = report.notices.slice(0, MAX_NOTICES).map(({ message }) => message);
  return {
    title: plainText(report.title || report.url),
    url: plainText(report.url),
    method: plainText(`${describeMethod(report)} · ${formatDate(report.startedAt)}`),
    total: totalText(report),
    facts: `${formatRequests(report.totals)} · ${formatDecoded(report)} decoded`,
    remarks: [verdict, budget && describeNotChecked(budget), ...notices].flatMap((text) =>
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
      saving: `${formatSaving(finding).replace('~', 'about ')} (${describeBasis(finding)})`,
      fix: finding.fix,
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
