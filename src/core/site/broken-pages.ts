// Which pages of a run cannot be judged, because they or the files that they are compared with look broken.
import { deviceOf } from '../budgets/budget';
import { asClause } from '../comparison/broken';
import { failedStep, missingCode } from '../report/failed-requests';
import type { Report } from '../report/report';
import { askedUrl } from '../report/wrong-page';
import { loosePath, type PageFailure } from './site';
import type { PageChange } from './site-changes';

/** What a side's files lack of the run that wrote them. */
export interface Gaps {
  /** The pages that it could not weigh. */
  failures: PageFailure[];
  /** From `lackOf`. */
  lack: string | null;
}

export const describeLack = (lack: string): string => `holds ${lack}, as after an interrupted run`;

/** Why a page looks broken, a sentence each. `change` is absent where the page has no earlier report. */
export function whyBroken(report: Report, change: PageChange | null | undefined, baselineGaps?: Gaps): string[] {
  if (change) return change.comparison.broken;
  const failure = baselineGaps?.failures.find(
    ({ url, device = deviceOf(report) }) =>
      device === deviceOf(report) && loosePath(url) === loosePath(askedUrl(report)),
  );
  return [
    missingCode(report),
    failedStep(report),
    failure && `It failed in the baseline: ${asClause(failure.message)}`,
    !failure && baselineGaps?.lack && `It is not in the baseline, which ${describeLack(baselineGaps.lack)}.`,
  ].filter((reason) => typeof reason === 'string');
}
