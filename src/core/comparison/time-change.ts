/** The change in time between two reports. It is shown, and never judged. */
import { describeNetwork } from '../report/network';
import type { Report } from '../report/report';
import { type TimingChange, timingChange } from '../report/timing';
import { wrongPage } from '../report/wrong-page';

const linkOf = ({ conditions }: Report): string =>
  conditions?.network ? describeNetwork(String(conditions.network)) : 'not slowed';

/** Whether its times were asked for, and are not just those of one load on whatever network there was. */
export const wasTimed = ({ conditions, timing }: Report): boolean =>
  Boolean(conditions?.network) || (timing?.runs ?? 0) > 1;

export const linkRemark = (before: Report, after: Report): string | false =>
  linkOf(before) !== linkOf(after) &&
  `The links differ (${linkOf(before)} against ${linkOf(after)}), so times are not compared. A page that adapts to its link may differ in size too.`;

/** For two whole loads that were otherwise recorded alike. `null` where their times say nothing of the page. */
export function timeChangeOf(before: Report, after: Report): TimingChange | null {
  if (!before.timing || !after.timing || linkRemark(before, after)) return null;
  const slowed = Boolean(after.conditions?.network);
  // A local file comes at once unless a link holds it, and the cache of live mode is in any state.
  const isUnfit = (report: Report): boolean =>
    report.partial ||
    report.visit === 'unknown' ||
    (report.conditions?.override ? !slowed : wrongPage(report) !== null);
  const change = [before, after].some(isUnfit) ? {} : timingChange(before.timing, after.timing, slowed);
  return Object.keys(change).length > 0 ? change : null;
}
