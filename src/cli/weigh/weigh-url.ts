import { messageOf } from '../../core/errors';
import { conditionsOf } from '../../core/options/conditions';
import { forExtension, type GivenOptions, parseRecordingOptions } from '../../core/options/registry';
import { UNKNOWN_SCREEN } from '../../core/report/conditions';
import type { Report } from '../../core/report/report';
import { withoutSecrets } from '../../core/report/safe-url';
import { textWithoutSignIn, withoutSignIn } from '../browser/redaction';
import type { Session } from '../browser/session';
import { unusedStateRemark, whileSignedIn, withoutPassword } from '../browser/sign-in';

export const COOKIE_REFUSED = 'cookie-refused';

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
  const options = parseRecordingOptions(given);
  const input = { url: withoutPassword(url), live: options.live ?? false, options: forExtension(given) };
  const recorded = await whileSignedIn(session.protocol, [url], options, async (refusal) => {
    const { notices, steps, ...rest } = await session.call('weigh', input, onProgress);
    const all = refusal ? [...notices, { code: COOKIE_REFUSED, message: refusal }] : notices;
    return {
      ...rest,
      notices: all.map(({ code, message }) => ({ code, message: withoutSecrets(message) })),
      steps: steps?.map((step) => (step.error ? { ...step, error: withoutSecrets(step.error) } : step)),
    };
  }).catch((error: unknown) => {
    throw new Error(textWithoutSignIn(messageOf(error), url, options));
  });
  const report = withoutSignIn(recorded, url, options);
  const failure = report.notices.find(({ code }) => code === 'load-failed');
  if (failure) throw new Error(`It moved on to ${report.url}. ${failure.message}`);
  const remark = unusedStateRemark(url, options);
  return {
    ...report,
    notices: remark ? [...report.notices, { code: 'signed-out', message: remark }] : report.notices,
    conditions: { ...UNKNOWN_SCREEN, ...report.conditions, ...conditionsOf(options) },
  };
}
