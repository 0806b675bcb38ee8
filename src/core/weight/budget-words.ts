import { formatCount } from '../units';
import { type BudgetLine, type BudgetResult, type BudgetType, KIB } from './budget';

export const VERDICT_LABELS: Record<BudgetResult['verdict'], string> = {
  over: 'Over budget',
  unknown: 'Budget not known',
  under: 'Within budget',
  unchecked: 'Budget not checked',
};

export const BUDGET_TYPE_LABELS: Record<BudgetType, string> = {
  total: 'Total',
  document: 'Documents',
  script: 'Scripts',
  stylesheet: 'Styles',
  image: 'Images',
  media: 'Media',
  font: 'Fonts',
  other: 'Other, with fetch',
  'third-party': 'Third party',
};

const kib = (bytes: number): string =>
  `${(Math.floor((bytes / KIB) * 10) / 10).toLocaleString('en', { maximumFractionDigits: 1 })} KiB`;

/** "script: ≥ 312.5 KiB of 250 KiB, over by at least 62.5 KiB". It speaks in the budget file's names and units. */
export function describeLine({ resourceType, unit, limit, actual, lowerBound, verdict }: BudgetLine): string {
  const sized = unit === 'bytes';
  const used = sized ? kib(actual) : formatCount(actual, 'request');
  const allowed = sized ? `${(limit / KIB).toLocaleString('en')} KiB` : limit.toLocaleString('en');
  const excess = actual - limit;
  const by = !sized ? excess.toLocaleString('en') : excess < KIB ? `${Math.ceil(excess)} B` : kib(excess);
  const ending = { over: `, over by ${lowerBound ? 'at least ' : ''}${by}`, unknown: ', not known', under: '' };
  return `${resourceType}: ${lowerBound ? '≥ ' : ''}${used} of ${allowed}${ending[verdict]}`;
}

/** The lines that decide the verdict, or the reason for it where no line does. */
export function explainVerdict({ verdict, lines }: BudgetResult): string {
  if (verdict === 'unchecked') return 'The budget sets no size or count.';
  if (verdict === 'unknown') return 'The count is a lower bound, so the page may be over.';
  if (verdict === 'under') return `${formatCount(lines.length, 'limit')} met.`;
  return lines
    .filter((line) => line.verdict === 'over')
    .map(describeLine)
    .join('; ');
}

export const describeNotChecked = ({ notChecked }: BudgetResult): string | null =>
  notChecked.length ? `Timings are not checked: ${notChecked.join(', ')}.` : null;
