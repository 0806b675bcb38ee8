// Many pages taken together: what each is called, and the files and findings that they share.

import { deviceOf } from '../budgets/budget';
import { type Finding, findingsOf } from '../findings/findings';
import type { Screen } from '../report/conditions';
import type { Report, RequestRow, RunStamp } from '../report/report';
import { isLowerBound } from '../report/totals';
import { askedUrl } from '../report/wrong-page';

/** A page that did not load, or a file that could not be read. */
export interface PageFailure {
  url: string;
  message: string;
  /** In a run on several devices. */
  device?: Screen['device'] | undefined;
  run?: RunStamp | undefined;
}

export interface SitePage {
  /** The path, with the host only where pages could not be told apart without it. */
  name: string;
  report: Report;
}

export interface SharedFile {
  /** The path on the page's own origin, or else the whole URL. */
  address: string;
  /** Its largest download. */
  row: RequestRow;
  pages: number;
}

/** A finding of any page. `bytes` counts each file once, however many pages load it. */
export interface SiteFinding
  extends Pick<Finding, 'id' | 'title' | 'fix' | 'bytes' | 'measured' | 'lowerBound' | 'repeatVisits'> {
  pages: number;
  /** The largest saving first. */
  files: { address: string; bytes: number }[];
}

export interface SiteSummary {
  /** The heaviest first. */
  pages: SitePage[];
  /** The files that two or more pages download, the heaviest first. */
  sharedFiles: SharedFile[];
  /** The largest saving first, and what only repeat visits save last. */
  findings: SiteFinding[];
  /** All that the pages download, with each file counted once. */
  distinct: { bytes: number; files: number; lowerBound: boolean };
}

export const hostOf = (url: string): string => (URL.canParse(url) ? new URL(url).host : '');

export function pathOf(url: string): string {
  if (!URL.canParse(url) || !hostOf(url)) return url;
  const { pathname, search, hash } = new URL(url);
  return pathname + search + hash;
}

/** `/about`, `/about/`, `/about.html` and `/about/index.html` are one page on different hosts. */
export const loosePath = (url: string): string => pathOf(url).replace(/(\/index\.html?|\.html?|\/)(?=[?#]|$)/i, '');

function readablePath(url: string): string {
  try {
    return decodeURI(pathOf(url));
  } catch {
    // A path with a malformed escape is shown as it is.
    return pathOf(url);
  }
}

/** Gives a function that names these pages. Ports alone tell no sites apart: each shard of a folder has its own. */
export function pageNamer(urls: readonly string[]): (url: string) => string {
  const hostnames = new Set(urls.map((url) => hostOf(url).replace(/:\d+$/, '')).filter(Boolean));
  const pathsDiffer = new Set(urls.map(pathOf)).size === new Set(urls).size;
  return hostnames.size <= 1 && pathsDiffer ? readablePath : (url) => hostOf(url) + readablePath(url);
}

/** A page on a device, or a test. */
export type PageVisit = Pick<PageFailure, 'url' | 'device'> & Pick<Report, 'test'>;

export const visitOf = (report: Report): PageVisit => ({
  url: askedUrl(report),
  device: deviceOf(report),
  test: report.test,
});

const DEVICE_NAMES = { desktop: 'desktop', mobile: 'phone' };

/** The same, with the device where there are several. */
export function visitNamer(visits: readonly PageVisit[]): (visit: PageVisit) => string {
  const name = pageNamer(visits.map(({ url }) => url).filter(hostOf));
  const several = new Set(visits.flatMap(({ device }) => device ?? [])).size > 1;
  return ({ url, device, test }) => test ?? name(url) + (several && device ? ` (${DEVICE_NAMES[device]})` : '');
}

/** The same for one page on each device, and in each run that served it on another port. */
export const pageIdentity = (report: Report): string => {
  const url = askedUrl(report);
  return report.test ?? hostOf(url).replace(/:\d+$/, '') + pathOf(url);
};

/** What a file is called on any host or port that serves this site. */
export function fileAddress({ url }: RequestRow, page: Report): string {
  const address = url.split('#')[0] ?? url;
  return hostOf(address) === hostOf(page.url) ? readablePath(address) : address;
}

function filesOf(reports: readonly Report[]): (SharedFile & { bytes: number })[] {
  const files = new Map<string, Omit<SharedFile, 'pages'> & { bytes: number; pages: Set<string> }>();
  const keyOf = fileKeys(reports);
  for (const report of reports) {
    const page = pageIdentity(report);
    for (const row of report.requests) {
      if (row.minimumBytes === 0 && row.transferBytes !== null) continue;
      const key = keyOf(row, report);
      const file = files.get(key) ?? { address: fileAddress(row, report), row, pages: new Set(), bytes: 0 };
      file.pages.add(page);
      if (row.minimumBytes >= file.bytes) Object.assign(file, { row, bytes: row.minimumBytes });
      files.set(key, file);
    }
  }
  return [...files.values()].map((file) => ({ ...file, pages: file.pages.size }));
}

/**
 * Two sites may each have an `/app.js`, also on two ports of one host. There it is one file if its size is the same, or if
 * no page was weighed twice, as with the shards of a folder. Ranges of one file are different bytes, and a folded row is
 * no one file.
 */
function fileKeys(reports: readonly Report[]): (row: RequestRow, page: Report) => string {
  const isOneRun = new Set(reports.map(pageIdentity)).size === new Set(reports.map(askedUrl)).size;
  const places = new Map(reports.map((report, i) => [report, i]));
  const copies = new Map<string, { hosts: Set<string>; size: number | null }[]>();
  return (row, page) => {
    if (row.folded) return `${places.get(page)} ${row.id}`;
    const [host, path] = [hostOf(row.url), pathOf(row.url).split('#')[0]];
    const file = `${row.method} ${host.replace(/:\d+$/, '')}${path} ${row.headers['content-range'] ?? ''}`;
    if (isOneRun && host === hostOf(page.url)) return file;
    const known = copies.get(file) ?? [];
    const copy = known.find(({ hosts }) => hosts.has(host)) ?? known.find(({ size }) => size === row.decodedBytes);
    if (copy) copy.hosts.add(host);
    else copies.set(file, [...known, { hosts: new Set([host]), size: row.decodedBytes }]);
    return `${file} ${copy ? known.indexOf(copy) : known.length}`;
  };
}

function siteFindings(reports: readonly Report[]): SiteFinding[] {
  type Files = Map<string, SiteFinding['files'][number]>;
  const keyOf = fileKeys(reports);
  const merged = new Map<
    string,
    Omit<SiteFinding, 'files' | 'bytes' | 'pages'> & { files: Files; pages: Set<string> }
  >();
  for (const report of reports) {
    for (const { id, title, fix, measured, lowerBound, repeatVisits, savings } of findingsOf(report).ranked) {
      const all = merged.get(id) ?? {
        id,
        title,
        fix,
        measured,
        lowerBound,
        repeatVisits,
        pages: new Set<string>(),
        files: new Map(),
      };
      merged.set(id, all);
      all.pages.add(pageIdentity(report));
      all.measured &&= measured;
      all.lowerBound ||= lowerBound;
      // One page may waste bytes on a file several times. Across pages, the page that wastes the most counts.
      const here: Files = new Map();
      for (const { row, bytes } of savings) {
        const key = keyOf(row, report);
        here.set(key, { address: fileAddress(row, report), bytes: bytes + (here.get(key)?.bytes ?? 0) });
      }
      for (const [key, file] of here) if (file.bytes >= (all.files.get(key)?.bytes ?? 0)) all.files.set(key, file);
    }
  }
  return [...merged.values()]
    .map((finding) => {
      const files = [...finding.files.values()].sort(largestFirst);
      return { ...finding, pages: finding.pages.size, files, bytes: sum(files) };
    })
    .sort((a, b) => Number(a.repeatVisits) - Number(b.repeatVisits) || largestFirst(a, b));
}

const largestFirst = (a: { bytes: number }, b: { bytes: number }): number => b.bytes - a.bytes;
const sum = (items: { bytes: number }[]): number => items.reduce((total, { bytes }) => total + bytes, 0);

export function summarizeSite(reports: readonly Report[]): SiteSummary {
  const name = visitNamer(reports.map(visitOf));
  const files = filesOf(reports).sort(largestFirst);
  return {
    pages: reports
      .map((report) => ({ name: name(visitOf(report)), report }))
      .sort((a, b) => b.report.totals.transferBytes - a.report.totals.transferBytes),
    sharedFiles: files.filter(({ pages }) => pages > 1).map(({ address, row, pages }) => ({ address, row, pages })),
    findings: siteFindings(reports),
    distinct: { bytes: sum(files), files: files.length, lowerBound: reports.some(isLowerBound) },
  };
}
