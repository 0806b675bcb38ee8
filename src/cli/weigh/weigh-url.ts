import type { WeighProgress } from '../../command-page/weigh';
import { messageOf } from '../../core/errors';
import { conditionsOf } from '../../core/options/conditions';
import { forExtension, type GivenOptions, parseRecordingOptions } from '../../core/options/registry';
import type { Override, OverrideSource } from '../../core/overrides/override';
import { UNKNOWN_SCREEN } from '../../core/report/conditions';
import { endedEarly } from '../../core/report/notices';
import type { PageTimes } from '../../core/report/page-times';
import type { Report } from '../../core/report/report';
import { timingOf } from '../../core/report/timing';
import { pageAddress } from '../../core/site/links';
import { textWithoutSignIn, withoutSignIn } from '../browser/redaction';
import type { Session } from '../browser/session';
import { unusedStateRemark, whileSignedIn, withoutPassword } from '../browser/sign-in';
import { offerMaps, unusedMapsNotices } from './hidden-maps';
import { openOverrides } from './override-files';

export const COOKIE_REFUSED = 'cookie-refused';

interface Watching {
  onProgress?(progress: WeighProgress): void;
  tellsLinks?: boolean | undefined;
  holds?: boolean | undefined;
}

const used = new WeakSet<Session>();

async function forgetVisits(session: Session): Promise<void> {
  if (used.has(session)) await session.call('forgetVisits', undefined);
  used.add(session);
}

async function weighOnce(
  session: Session,
  url: string,
  given: GivenOptions,
  overrides: Override[] | undefined,
  { onProgress, tellsLinks, holds }: Watching,
): Promise<Report> {
  await forgetVisits(session);
  const options = parseRecordingOptions(given);
  const input = {
    url: withoutPassword(url),
    live: options.live ?? false,
    options: forExtension(given),
    overrides,
    tellsLinks,
    holds,
  };
  const newMaps = await offerMaps(session, options.maps);
  const recorded = await whileSignedIn(session.protocol, [url], options, async (refusal) => {
    const weighed = await session.call('weigh', { ...input, newMaps }, onProgress);
    return refusal
      ? { ...weighed, notices: [...weighed.notices, { code: COOKIE_REFUSED, message: refusal }] }
      : weighed;
  }).catch((error: unknown) => {
    throw new Error(textWithoutSignIn(messageOf(error), url, options));
  });
  const report = withoutSignIn(recorded, url, options);
  const failure = report.notices.find(({ code }) => code === 'load-failed');
  if (failure) throw new Error(`It moved on to ${report.url}. ${failure.message}`);
  const remark = unusedStateRemark(url, options);
  const notices = [...report.notices, ...unusedMapsNotices(report, options.maps)];
  // No request has a fragment, and it is all that tells one route after a `#` from another.
  const route =
    report.url.includes('#') || report.movedFrom ? '' : textWithoutSignIn(pageAddress(url).hash, url, options);
  return {
    ...report,
    url: report.url + route,
    notices: remark ? [...notices, { code: 'signed-out', message: remark }] : notices,
    conditions: { ...UNKNOWN_SCREEN, ...report.conditions, ...conditionsOf(options) },
  };
}

async function learnOverrides(
  session: Session,
  url: string,
  given: GivenOptions,
  sources: OverrideSource[],
): Promise<Override[]> {
  await forgetVisits(session);
  const options = parseRecordingOptions(given);
  const input = { url: withoutPassword(url), live: false, options: forExtension(given), sources };
  return whileSignedIn(session.protocol, [url], options, () => session.call('learnOverrides', input)).catch(
    (error: unknown) => {
      throw new Error(textWithoutSignIn(messageOf(error), url, options));
    },
  );
}

/** Weighs one page as a first visit, whatever the session has weighed before. `given` has been through `readOptions`. */
export async function weighUrl(
  session: Session,
  url: string,
  given: GivenOptions,
  watching: Watching = {},
): Promise<Report> {
  const { runs = 1, override } = parseRecordingOptions(given);
  const { sources, close } = await openOverrides(override);
  try {
    const overrides = override && (await learnOverrides(session, url, given, sources));
    // The extension would repeat the load with the cookies and storage of the one before it.
    const once = { ...given, runs: undefined };
    const report = await weighOnce(session, url, once, overrides, watching);
    if (!report.timing || endedEarly(report.notices)) return report;
    const loads: PageTimes[] = [report.timing];
    while (loads.length < runs) {
      const { timing } = await weighOnce(session, url, { ...once, inspect: false }, overrides, {
        ...watching,
        tellsLinks: false,
      });
      if (!timing)
        throw new Error(`The page did not tell its times in load ${loads.length + 1} of ${runs}. Weigh it again.`);
      loads.push(timing);
    }
    return { ...report, timing: timingOf(loads) };
  } finally {
    await close();
  }
}
