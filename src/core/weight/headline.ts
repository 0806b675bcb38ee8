import { formatBound, formatCount } from '../units';
import type { Report } from './report';
import { isLowerBound } from './totals';

type Totalled = Pick<Report, 'totals' | 'partial'>;

export const totalText = (report: Totalled): string => formatBound(report.totals.transferBytes, isLowerBound(report));

/** Why a total is a lower bound, or `null` when it is not. */
export function boundReason({ totals, partial }: Totalled): string | null {
  if (totals.unknownRequests > 0) return `${formatCount(totals.unknownRequests, 'request')} of unknown size`;
  return partial ? 'partial count' : null;
}

/** "≥ 1.2 MB, 3 requests of unknown size". */
export const headline = (report: Totalled): string =>
  [totalText(report), boundReason(report)].filter(Boolean).join(', ');

/** At most four characters: "870", "1.2k", "45k", "310k", "9.0M". */
export function badgeText(bytes: number, lowerBound: boolean): string {
  const round = lowerBound ? Math.floor : Math.round;
  if (bytes < 1000) return String(bytes);
  for (const [i, unit] of ['k', 'M', 'G', 'T'].entries()) {
    const value = bytes / 1000 ** (i + 1);
    const tenths = round(value * 10);
    if (tenths < 100) return `${(Math.max(10, tenths) / 10).toFixed(1)}${unit}`;
    if (round(value) < 1000) return `${round(value)}${unit}`;
  }
  return '999T';
}
