// What changed between two runs over a site: which earlier page each page is, and what they gained or lost.
import { deviceOf } from '../budgets/budget';
import { checkGrowth, type GrowthLimit, type GrowthResult } from '../comparison/change';
import { type ChangeKind, type Comparison, compareReports, type SizeChange } from '../comparison/compare';
import { DEVICES } from '../report/conditions';
import type { Report } from '../report/report';
import { askedUrl } from '../report/wrong-page';
import {
  fileAddress,
  hostOf,
  loosePath,
  type PageVisit,
  pageIdentity,
  pathOf,
  type SitePage,
  visitNamer,
  visitOf,
} from './site';

export interface PageChange {
  name: string;
  before: Report;
  after: Report;
  comparison: Comparison;
  /** `null` without a limit. */
  growth: GrowthResult | null;
}

/** A request, package or step, named once however many pages it changed on. The size is its largest change. */
export interface SharedChange extends SizeChange {
  name: string;
  kind: ChangeKind;
  pages: number;
}

export interface SiteChanges {
  /** The pages of both runs, the largest growth first. */
  pages: PageChange[];
  added: SitePage[];
  missing: SitePage[];
  /** These three have the largest change first, and none that is within noise. Packages are in decoded bytes. */
  requests: SharedChange[];
  packages: SharedChange[];
  steps: SharedChange[];
}

const exactAddress = (url: string): string => hostOf(url) + pathOf(url);
const withoutPort = (url: string): string => exactAddress(url).replace(/^([^/]*):\d+/, '$1');

/** From the surest sign that two addresses are of one page to the weakest. */
const PAGE_KEYS = [exactAddress, withoutPort, pathOf, loosePath];

function pageFinder(
  baseline: readonly Report[],
  current: readonly string[],
): (asked: string, reached?: string) => Report | undefined {
  const present = new Set(current.map(exactAddress));
  const indexBy = (
    keyOf: (url: string) => string,
    addressOf: (report: Report) => string,
    all = keyOf === exactAddress,
  ): Map<string, Report[]> => {
    const index = new Map<string, Report[]>();
    for (const report of baseline) {
      // A page that is weighed again on its own host does not also stand for another host's page.
      if (!all && present.has(exactAddress(askedUrl(report)))) continue;
      const key = keyOf(addressOf(report));
      if (!index.get(key)?.push(report)) index.set(key, [report]);
    }
    return index;
  };
  const indexes = PAGE_KEYS.map((keyOf) => ({ keyOf, asked: indexBy(keyOf, askedUrl) }));
  const byDestination = indexBy(loosePath, ({ url }) => url);
  // Earlier releases kept neither a page's text length nor the route after its `#`.
  const withoutRoute = indexBy(loosePath, askedUrl, true);
  const used = new Set<Report>();

  return (asked, reached = asked) => {
    const lists = [
      ...indexes.map((index) => index.asked.get(index.keyOf(asked))),
      byDestination.get(loosePath(reached)),
      withoutRoute
        .get(loosePath(asked.split('#')[0] ?? ''))
        ?.filter((report) => asked.includes('#') && report.textLength === undefined && !used.has(report)),
    ];
    const candidates = lists.find(Boolean) ?? [];
    // Where several sites have this path, and this page is on none of them, any choice would be a guess.
    const hostnames = new Set(candidates.map((report) => withoutPort(askedUrl(report)).split('/')[0]));
    if (hostnames.size > 1) return undefined;
    // A page that was weighed twice is matched in order.
    const found = candidates.find((report) => !used.has(report)) ?? candidates.at(-1);
    if (found) used.add(found);
    return found;
  };
}

/**
 * Gives a function that finds a page in `baseline`, on whatever host or port it was, and on its own kind of device. It
 * answers for one page at a time, so that results can be printed as they come. `current` holds the pages that are known
 * to be coming. Two runs with no device in common are compared all the same, and the comparison says how they differ.
 */
export function baselineFinder(
  baseline: readonly Report[],
  current: readonly PageVisit[],
): (visit: PageVisit, reached?: string) => Report | undefined {
  const devices = new Set(current.map(({ device }) => device));
  const overlap = baseline.some((report) => devices.has(deviceOf(report)));
  const urls = current.map(({ url }) => url);
  const finders = new Map<PageVisit['device'], ReturnType<typeof pageFinder>>();
  const pages = baseline.filter(({ test }) => test === undefined);
  return ({ url, device, test }, reached) => {
    if (test !== undefined) return baseline.findLast((report) => report.test === test);
    const kind = overlap ? device : undefined;
    const find =
      finders.get(kind) ??
      pageFinder(
        pages.filter((report) => (kind ?? deviceOf(report)) === deviceOf(report)),
        urls,
      );
    finders.set(kind, find);
    return find(url, reached);
  };
}

function shared(pages: PageChange[], changesOf: (page: PageChange) => Omit<SharedChange, 'pages'>[]): SharedChange[] {
  const merged = new Map<string, Omit<SharedChange, 'pages'> & { pages: Set<string> }>();
  for (const page of pages) {
    const identity = pageIdentity(page.after);
    for (const { name, kind, bytes, uncertain, withinNoise } of changesOf(page)) {
      if (withinNoise || (uncertain && bytes === 0 && kind === 'changed')) continue;
      const key = `${kind} ${name}`;
      const all = merged.get(key) ?? { name, kind, bytes, uncertain, withinNoise, pages: new Set() };
      all.pages.add(identity);
      if (Math.abs(bytes) > Math.abs(all.bytes)) Object.assign(all, { bytes, uncertain });
      merged.set(key, all);
    }
  }
  return [...merged.values()]
    .map((change) => ({ ...change, pages: change.pages.size }))
    .sort((a, b) => Math.abs(b.bytes) - Math.abs(a.bytes));
}

export function comparePage(
  name: string,
  before: Report,
  after: Report,
  limit?: GrowthLimit,
  allowErrors?: boolean,
): PageChange {
  const comparison = compareReports(before, after, allowErrors);
  return { name, before, after, comparison, growth: limit ? checkGrowth(before, after, limit, comparison) : null };
}

/** Ranks pages that are already matched, and gathers what changed on them. */
export function siteChangesOf(pages: PageChange[], added: SitePage[] = [], missing: SitePage[] = []): SiteChanges {
  return {
    pages: pages.toSorted((a, b) => b.comparison.total.bytes - a.comparison.total.bytes),
    added,
    missing,
    requests: shared(pages, ({ comparison, before, after }) =>
      comparison.requests.map((change) => ({
        ...change,
        name: fileAddress(change.row, change.kind === 'removed' ? before : after),
      })),
    ),
    packages: shared(pages, ({ comparison }) =>
      comparison.byPackage.map((change) => ({ ...change, uncertain: false, withinNoise: false })),
    ),
    steps: shared(pages, ({ comparison }) =>
      comparison.byStep.map((change) => ({ ...change, name: change.label, kind: 'changed' })),
    ),
  };
}

/** `notWeighed` holds the addresses of pages that failed or were left to other shards. Those are not missing. */
export function compareSites(
  baseline: readonly Report[],
  reports: readonly Report[],
  limit?: GrowthLimit,
  notWeighed: readonly string[] = [],
  allowErrors = false,
): SiteChanges {
  const visits = reports.map(visitOf);
  const find = baselineFinder(baseline, [...visits, ...notWeighed.map((url) => ({ url }))]);
  const name = visitNamer(visits);
  const pages: PageChange[] = [];
  const added: SitePage[] = [];
  for (const report of reports) {
    const visit = visitOf(report);
    const before = find(visit, report.url);
    if (before) pages.push(comparePage(name(visit), before, report, limit, allowErrors));
    else added.push({ name: name(visit), report });
  }
  const elsewhere = notWeighed.flatMap((url) => DEVICES.flatMap((device) => find({ url, device }) ?? []));
  const earlierName = visitNamer(baseline.map(visitOf));
  const foundNames = new Set([...pages.map(({ before }) => before), ...elsewhere].map(visitOf).map(earlierName));
  const missing = baseline
    .map((report) => ({ name: earlierName(visitOf(report)), report }))
    .filter((page) => !foundNames.has(page.name));
  return siteChangesOf(pages, added, missing);
}
