// Loads each page of a list on each device, and with a crawl the pages that those link to.
import { messageOf } from '../../core/errors';
import { chosenOptions, type GivenOptions, parseRecordingOptions } from '../../core/options/registry';
import { isTimed } from '../../core/options/timing';
import type { Screen } from '../../core/report/conditions';
import { loadFailure } from '../../core/report/load-failure';
import type { Report, ReportNotice } from '../../core/report/report';
import { storableUrl } from '../../core/report/safe-url';
import { wrongPage } from '../../core/report/wrong-page';
import { Crawl } from '../../core/site/crawl';
import type { Link } from '../../core/site/links';
import { pathOf } from '../../core/site/site';
import { RUN_NOTICES } from '../../core/site/site-verdict';
import { parsePageUrl } from '../arguments';
import { defaultJobs, inBrowsers, type PoolOptions } from '../browser/pool';
import { textWithoutSignIn } from '../browser/redaction';
import type { Session } from '../browser/session';
import { signInFlags } from '../browser/sign-in-flags';
import { folderNotices, unloadedNotices } from '../pages/folder-notices';
import { type ListedInput, type PageList, pageUrlOrNull } from '../pages/page-list';
import { openOverrides } from './override-files';
import type { ParsedRunOptions } from './run-options';
import { weighUrl } from './weigh-url';

export interface RunProgress {
  done: number;
  /** It grows during a crawl. */
  total: number;
  /** The page or file that was started last. */
  current: string;
}

export interface VisitPlan extends Pick<ParsedRunOptions, 'jobs' | 'limit' | 'exclusions'> {
  /** From `readOptions`, with no device. */
  recording: GivenOptions;
  devices: readonly Screen['device'][];
  crawl?: boolean | undefined;
  /** Load every page in this browser, in turn, and start no other. */
  session?: Session | undefined;
  /** Keep each page's responses in its browser's memory, for a trial. */
  holds?: boolean | undefined;
  signal?: AbortSignal | undefined;
  warn(text: string): void;
  progress?(progress: RunProgress): void;
}

export interface Visit {
  page: ListedInput;
  device: Screen['device'];
  outcome: PromiseSettledResult<Report>;
  /** How many visits the run has, as far as it knows by now. */
  count: number;
}

interface Loaded {
  report: Report;
  links: Link[];
}

export async function poolOptions(
  pages: readonly ListedInput[],
  options: GivenOptions,
  plan: VisitPlan,
): Promise<PoolOptions> {
  const parsed = parseRecordingOptions(options);
  const addresses = pages.map(({ text }) => parsePageUrl(text));
  // A dialog's text is the page's, and may repeat a secret.
  const oneOfEachSite = [...new Map(addresses.map((address) => [new URL(address).origin, address])).values()];
  return {
    jobs: (count) => (isTimed(parsed) ? 1 : (plan.jobs ?? defaultJobs(count))),
    flags: chosenOptions(parsed)
      .flatMap(([, { chromeFlags }, value]) => chromeFlags?.(value, parsed) ?? [])
      .concat(await signInFlags(addresses, parsed)),
    signal: plan.signal,
    warn: (text) => plan.warn(oneOfEachSite.reduce((rest, address) => textWithoutSignIn(rest, address, parsed), text)),
  };
}

async function* inTurn(
  pages: readonly ListedInput[],
  load: (session: Session, page: ListedInput) => Promise<Loaded>,
  session: Session,
  signal?: AbortSignal,
): AsyncGenerator<PromiseSettledResult<Loaded>> {
  for (const page of pages) {
    const outcomes = await Promise.allSettled([load(session, page)]);
    signal?.throwIfAborted();
    yield* outcomes;
  }
}

/** Whether a link gave a file, which Chrome either saves or shows by itself. */
function isDownload(outcome: PromiseSettledResult<Loaded>): boolean {
  if (outcome.status === 'rejected') return messageOf(outcome.reason).startsWith(loadFailure('ABORTED'));
  const { report } = outcome.value;
  const type = report.requests.find((row) => row.type === 'document' && !row.redirectUrl)?.mimeType;
  return Boolean(type && !type.includes('html') && !wrongPage(report));
}

/** Nobody named a page that a crawl found, so a fault in it says how it was reached. */
function withReferrer(
  outcome: PromiseSettledResult<Report>,
  from: ListedInput | undefined,
): PromiseSettledResult<Report> {
  if (!from) return outcome;
  const message = `${pathOf(parsePageUrl(from.text)).split('?')[0]} links to it. Mend the link, or leave it out with --exclude.`;
  if (outcome.status === 'rejected')
    return { ...outcome, reason: new Error(`${messageOf(outcome.reason)} ${message}`) };
  return wrongPage(outcome.value) ? withNotices(outcome, [{ code: BAD_LINK, message }]) : outcome;
}

export const BAD_LINK = 'bad-link';

const withNotices = (outcome: PromiseSettledResult<Report>, more: ReportNotice[]): PromiseSettledResult<Report> =>
  outcome.status === 'fulfilled'
    ? { ...outcome, value: { ...outcome.value, notices: [...outcome.value.notices, ...more] } }
    : outcome;

/** One device after the other, since each needs browsers of its own. The first one's pages are crawled. */
async function* eachVisit(listed: ListedInput[], plan: VisitPlan, crawl: Crawl | undefined): AsyncGenerator<Visit> {
  const { devices, progress } = plan;
  const referrers = new Map<ListedInput, ListedInput>();
  const state = { done: 0, total: listed.length * devices.length, current: '' };
  let pages = listed;
  for (const device of devices) {
    const options = { ...plan.recording, device };
    const tellsLinks = crawl !== undefined && device === devices[0];
    async function load(session: Session, { text, folder }: ListedInput): Promise<Loaded> {
      const looks: (Link[] | null)[] = [];
      try {
        const report = await weighUrl(session, parsePageUrl(text), options, {
          tellsLinks,
          holds: plan.holds,
          onProgress(news) {
            if (typeof news === 'object') return void looks.push(news.links);
            state.current = `${storableUrl(text)}${devices.length > 1 ? `, ${device}` : ''}${news === 'warm' ? ', second visit' : ''}`;
            progress?.(state);
          },
        });
        if (tellsLinks && !looks.some(Boolean))
          throw new Error('The page did not answer when its links were read. Weigh it again.');
        const notices = [...report.notices, ...(folder ? folderNotices(report, folder) : [])];
        return { report: { ...report, notices }, links: looks.flatMap((links) => links ?? []) };
      } finally {
        state.done++;
        progress?.(state);
      }
    }

    const queue = [...pages];
    pages = [];
    let next = 0;
    const outcomes = plan.session
      ? inTurn(queue, load, plan.session, plan.signal)
      : inBrowsers(queue, load, await poolOptions(listed, options, plan));
    for await (const loaded of outcomes) {
      const page = queue[next++] as ListedInput;
      if (tellsLinks && referrers.has(page) && isDownload(loaded)) {
        crawl.wasDownload(page.text);
        Object.assign(state, { done: state.done - 1, total: state.total - devices.length });
        continue;
      }
      if (tellsLinks && loaded.status === 'fulfilled' && !wrongPage(loaded.value.report)) {
        const { report, links } = loaded.value;
        for (const text of crawl.follow(parsePageUrl(page.text), report.url, links, page.folder?.base)) {
          const found = { ...page, text };
          queue.push(found);
          referrers.set(found, page);
          state.total += devices.length;
        }
      }
      pages.push(page);
      const outcome = loaded.status === 'fulfilled' ? { ...loaded, value: loaded.value.report } : loaded;
      yield { page, device, outcome: withReferrer(outcome, referrers.get(page)), count: state.total };
    }
  }
}

/**
 * Gives the visits in an order that no number of jobs changes: the list's pages, then those that a crawl finds, and then
 * all again on the next device. What the run as a whole has left out is said at its end, and noted on its last report.
 * No browser starts until the first visit is asked for.
 */
export async function* visitPages(
  list: Pick<PageList, 'sources' | 'folders' | 'leftOut'>,
  plan: VisitPlan,
): AsyncGenerator<Visit> {
  const { recording, exclusions, limit, warn } = plan;
  const pages = list.sources.filter(({ kind, text }) => kind === 'page' && pageUrlOrNull(text));
  if (pages.length === 0) return;
  const parsed = parseRecordingOptions(recording);
  if (isTimed(parsed) && (plan.jobs ?? 1) > 1) warn('Timed loads run one at a time, so --jobs is not used.');
  await (await openOverrides(parsed.override)).close();
  const baseOf = (url: string): string | undefined =>
    list.folders.find(({ origin }) => url.startsWith(`${origin}/`))?.base;
  const rules = { limit, isExcluded: (url: string): boolean => exclusions.matches(url, baseOf(url)) };
  const crawl = plan.crawl
    ? new Crawl(
        pages.map(({ text }) => parsePageUrl(text)),
        rules,
      )
    : undefined;

  let held: Visit | undefined;
  let count = 0;
  for await (const visit of eachVisit(pages, plan, crawl)) {
    if (held) yield { ...held, count: visit.count };
    // Which visit of a crawl is its last shows only when no other has come.
    held = ++count === visit.count || crawl ? visit : undefined;
    if (!held) yield visit;
  }
  for (const url of crawl?.leftOut ?? []) list.leftOut.push(url);
  const leftOut = crawl?.describe();
  const unloaded = await Promise.all(list.folders.map((folder) => unloadedNotices(folder, crawl !== undefined)));
  const notices = [...(leftOut ? [{ code: RUN_NOTICES.leftOut, message: leftOut }] : []), ...unloaded.flat()];
  if (held) yield { ...held, outcome: withNotices(held.outcome, notices), count };
  for (const { message } of notices) warn(message);
  for (const pattern of exclusions.unused()) warn(`--exclude ${pattern} matched no page.`);
}
