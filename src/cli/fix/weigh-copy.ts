// Weighs a folder's written copy as its source was weighed, so that the result is a measurement.
import { faultsOf, type Health, newBreakage } from '../../core/comparison/broken';
import { messageOf } from '../../core/errors';
import { failedStep } from '../../core/report/failed-requests';
import type { Report } from '../../core/report/report';
import { type FolderServer, serveFolder } from '../pages/folder-server';
import type { ListedInput } from '../pages/page-list';
import { type VisitPlan, visitPages } from '../weigh/visit-pages';

export interface Recorded {
  page: ListedInput;
  device: VisitPlan['devices'][number];
  report: Report;
}

export interface WeighedCopy {
  after?: Report;
  /** What is wrong with the copy's page and was not with the source's. */
  broken: string[];
}

/** Another host may fail at any time, and no fix touches its files. */
const healthOf = (report: Report): Health => ({
  ...report,
  faults: faultsOf(report).filter(({ address }) => address.startsWith('/')),
});

function judged(before: Report, outcome: PromiseSettledResult<Report>): WeighedCopy {
  if (outcome.status === 'rejected') return { broken: [messageOf(outcome.reason)] };
  const after = outcome.value;
  const step = failedStep(before) ? null : failedStep(after);
  return { after, broken: [...(step ? [step] : []), ...newBreakage(healthOf(before), healthOf(after))] };
}

export async function weighCopy(
  path: string,
  { origin, base }: FolderServer,
  recorded: readonly Recorded[],
  plan: VisitPlan,
): Promise<Map<Recorded, WeighedCopy>> {
  const folder = await serveFolder(path, base);
  const inCopy = ({ page }: Recorded): string => folder.origin + page.text.slice(origin.length);
  const sources = [...new Set(recorded.map(inCopy))].map((text): ListedInput => ({ text, kind: 'page', folder }));
  const weighed = new Map<Recorded, WeighedCopy>();
  try {
    for await (const { page, device, outcome } of visitPages({ sources, folders: [], leftOut: [] }, plan)) {
      for (const each of recorded.filter((visit) => visit.device === device && inCopy(visit) === page.text))
        weighed.set(each, judged(each.report, outcome));
    }
  } finally {
    await folder.close();
  }
  return weighed;
}
