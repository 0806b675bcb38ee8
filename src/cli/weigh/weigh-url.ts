import { conditionsOf } from '../../core/options/conditions';
import { forExtension, type GivenOptions, parseOptions } from '../../core/options/registry';
import { UNKNOWN_SCREEN } from '../../core/weight/conditions';
import type { Report } from '../../core/weight/report';
import type { Session } from '../browser/session';

const used = new WeakSet<Session>();

/** Weighs one page as a first visit, whatever the session has weighed before. `given` has been through `readOptions`. */
export async function weighUrl(
  session: Session,
  url: string,
  given: GivenOptions,
  onProgress?: (visit: 'cold' | 'warm') => void,
): Promise<Report> {
  if (used.has(session)) await session.call('forgetVisits', undefined);
  used.add(session);
  const report = await session.call(
    'weigh',
    { url, live: given.live ?? false, options: forExtension(given) },
    onProgress,
  );
  const failure = report.notices.find(({ code }) => code === 'load-failed');
  if (failure) throw new Error(`It moved on to ${report.url}. ${failure.message}`);
  return { ...report, conditions: { ...UNKNOWN_SCREEN, ...report.conditions, ...conditionsOf(parseOptions(given)) } };
}
