// A recording empties the cache for its load. What comes after that may still be served from an earlier visit.
import { formatBytes } from '../units';
import { asFirstVisit } from './first-visit';
import type { Report, Totals } from './report';
import { laterSteps } from './steps';
import { addTotals, emptyTotals, isLowerBound } from './totals';

/** The steps after the load that an earlier visit's cache helped, and what all of the later steps would take without it. */
export interface CachedSteps {
  names: string[];
  bytes: number;
  lowerBound: boolean;
}

export function cachedStepsOf(report: Report): CachedSteps | null {
  const measured = laterSteps(report);
  const uncached = measured.length > 0 && asFirstVisit({ ...report, visit: 'unknown' });
  if (!uncached) return null;
  const steps = laterSteps(uncached);
  const names = steps
    .filter(
      (step, i) =>
        step.transferBytes !== measured[i]?.transferBytes || step.unknownRequests !== measured[i].unknownRequests,
    )
    .map(({ name }) => name);
  const totals = steps.reduce<Totals>(addTotals, emptyTotals());
  const lowerBound = isLowerBound({ totals, partial: report.partial });
  return names.length > 0 ? { names, bytes: totals.transferBytes, lowerBound } : null;
}

export const cachedStepsText = (cached: CachedSteps | null | undefined): string | null =>
  cached
    ? `The steps came partly from the cache. ${cached.lowerBound ? 'Their weight without it is not known.' : `Without it they take about ${formatBytes(cached.bytes)}.`}`
    : null;
