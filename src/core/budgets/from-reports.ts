// Budgets for a file, from what a run weighed.
import { addressIn, describeFault, failedRequests, failedStep, faultyRequests } from '../report/failed-requests';
import type { Report } from '../report/report';
import { laterSteps } from '../report/steps';
import { isLowerBound } from '../report/totals';
import { boundReason } from '../report/words';
import { wrongPage } from '../report/wrong-page';
import { BUDGET_TYPES, type Budget, checkOneBudget, deviceOf, KIB, type Limit } from './budget';

/** A limit on less than this would fail on a small edit. The total guards those bytes. */
const MIN_LIMITED_BYTES = 10 * KIB;

export interface BudgetChoices {
  /** Gives the limit for a weight. */
  withHeadroom(bytes: number): number;
  /** Without it a budget applies on any device, and stays valid for Lighthouse. */
  namesDevice: boolean;
}

/** Why a page may be lighter than it is meant to be, or `null`. Limits from such a page would fail once it is mended. */
export function unfitForBudget(report: Report, allowErrors = false): string | null {
  const wrong = wrongPage(report);
  if (wrong) return wrong;
  const failed = failedRequests(report.requests);
  const faulty = faultyRequests(report.requests);
  // An API may well answer 401 to a visitor who is signed out.
  const [fault] = faulty.filter((row) => failed.includes(row) || (row.status !== null && row.type !== 'fetch'));
  const [error] = report.pageErrors ?? [];
  const broken =
    (fault && `${addressIn(fault, report.url)} ${describeFault(fault)}.`) ??
    failedStep(report) ??
    (error && `It throws ${error.message.replace(/\.?$/, '.')}`);
  if (broken && !allowErrors) return `It looks broken: ${broken} If that is intended, add --allow-errors.`;
  const [total] = checkOneBudget(report, { resourceSizes: [{ resourceType: 'total', budget: Infinity }] }, true).lines;
  return total?.lowerBound && isLowerBound(report) ? `Its weight is a lower bound: ${boundReason(report)}.` : null;
}

/** The pattern for this page alone. A pattern cannot hold `*` or `$` as themselves, so a wildcard covers those, and secrets. */
function exactPath(url: string): string {
  const { pathname, search, hash } = new URL(url);
  const path = pathname + search + (/^#[!/]./.test(hash) ? hash : '');
  return `${path.replace(/(?<==)redacted(-\d+)?/g, '*').replace(/[*$](.*[*$])?/, '*')}$`;
}

/** One budget for each page, device and step. Where two reports are of the same, the heavier counts. */
export function budgetsFrom(reports: readonly Report[], choices: BudgetChoices): Budget[] {
  const everyType = BUDGET_TYPES.map((resourceType) => ({ resourceType, budget: Infinity }));
  const weights = new Map<string, { scope: Budget; bytes: Map<Limit['resourceType'], number> }>();
  for (const report of reports) {
    for (const step of laterSteps(report).length > 0 ? (report.steps ?? []) : [undefined]) {
      const scope: Budget = {
        path: exactPath(report.url),
        ...(choices.namesDevice && { device: deviceOf(report) }),
        ...(step && { step: step.name }),
      };
      const { bytes } = weights.get(JSON.stringify(scope)) ?? { bytes: new Map() };
      weights.set(JSON.stringify(scope), { scope, bytes });
      for (const { resourceType, actual } of checkOneBudget(report, { ...scope, resourceSizes: everyType }).lines) {
        bytes.set(resourceType, Math.max(actual, bytes.get(resourceType) ?? 0));
      }
    }
  }
  const budgets = [...weights.values()].map(({ scope, bytes }) => ({
    ...scope,
    resourceSizes: [...bytes]
      .filter(([type, weight]) => type === 'total' || weight >= MIN_LIMITED_BYTES)
      .map(([resourceType, weight]) => ({
        resourceType,
        budget: Math.max(1, Math.ceil(choices.withHeadroom(weight) / KIB)),
      })),
  }));
  // The last match wins, and the pattern of a page also matches the routes after its `#`.
  return budgets.toSorted((a, b) => Number(a.path?.includes('#')) - Number(b.path?.includes('#')));
}
