// A page that has broken is mostly lighter. These are the signs of it, from one recording to the next.
import { withoutHashes } from '../report/content-hash';
import {
  addressIn,
  describeFault,
  failedRequests,
  failedStep,
  faultyRequests,
  isCode,
  lackedByFolder,
  missingCode,
} from '../report/failed-requests';
import type { PageError } from '../report/health';
import type { Report, RequestRow } from '../report/report';
import { isLowerBound, totalsOf } from '../report/totals';
import { formatWhole } from '../units';

/** An edit to a short text can halve it too. */
const MIN_LOST_CHARACTERS = 50;

const MAX_REASONS = 3;

/** A request that did not bring its file. */
export interface RequestFault {
  /** Without its query, and without the page's own host. */
  address: string;
  /** What is wrong, as in "answers 404". */
  words: string;
  /** Set where nothing at all came from its host. The address may then differ on each load, as a tracker's does. */
  silentHost?: string;
}

/** What tells whether a page worked. Each part is absent where it was not recorded. */
export interface Health extends Pick<Report, 'pageErrors' | 'textLength'> {
  faults?: RequestFault[];
}

const hostnameOf = (url: string): string => (URL.canParse(url) ? new URL(url).hostname : '');

function faultsByRow({ url, requests }: Report): [RequestRow, RequestFault][] {
  const faulty = faultyRequests(requests);
  const answered = new Set(faulty.length > 0 ? requests.map((row) => row.status && hostnameOf(row.url)) : []);
  return faulty.map((row) => {
    const [address, host] = [addressIn(row, url), hostnameOf(row.url)];
    return [row, { address, words: describeFault(row), ...(!answered.has(host) && { silentHost: host }) }];
  });
}

/** One for each address. */
export const faultsOf = (report: Report): RequestFault[] => [
  ...new Map(faultsByRow(report).map(([, fault]) => [fault.address, fault])).values(),
];

/** The faults of `later` that `earlier` does not have, whatever their files' hashes and their servers' ports. */
function newFaults(earlier: readonly RequestFault[], later: readonly RequestFault[]): RequestFault[] {
  const lastingName = ({ address }: RequestFault): string => withoutHashes(address.replace(/^([^/]+):\d+/, '$1'));
  const [known, silent] = [earlier.map(({ address }) => address), earlier.map(({ silentHost }) => silentHost)];
  const stillThere = new Set(later.map(({ address }) => address));
  // Each fault that has gone can stand for one under a new name.
  const renamed = earlier.filter(({ address }) => !stillThere.has(address)).map(lastingName);
  return later.filter((fault) => {
    if (known.includes(fault.address) || (fault.silentHost && silent.includes(fault.silentHost))) return false;
    const at = renamed.indexOf(lastingName(fault));
    if (at >= 0) renamed.splice(at, 1);
    return at < 0;
  });
}

/** What stays of an error from build to build: not its addresses, its numbers and ids, or the names that a minifier gave. */
const lastingWords = ({ message }: PageError): string =>
  message.replace(/\w+:\/\/\S+|[\w$-]*\d[\w$-]*|(?<![\w$])[\w$]{1,2}(?![\w$])/g, '#');

/** Why the later page looks broken beside the earlier one, a sentence each. */
export function newBreakage(before: Health, after: Health): string[] {
  const faults = before.faults && after.faults ? newFaults(before.faults, after.faults) : [];
  const known = new Set(before.pageErrors?.map(lastingWords));
  const errors = (before.pageErrors && after.pageErrors?.filter((error) => !known.has(lastingWords(error)))) ?? [];
  const [was = 0, is = was] = [before.textLength, after.textLength];
  const isTextGone = is < was / 2 && (is === 0 || was - is >= MIN_LOST_CHARACTERS);
  return [
    ...faults.map(({ address, words }) => `${address} now ${words}.`),
    ...errors.map(({ message }) => `There is a new uncaught error: ${message.replace(/\.?$/, '.')}`),
    ...(isTextGone ? [`Most of the text is gone: ${formatWhole(is)} characters are left of ${formatWhole(was)}.`] : []),
  ];
}

/** The same for two whole reports, with what makes either of them unfit by itself. */
export function brokenBetween(before: Report, after: Report): string[] {
  const healthOf = (report: Report): Health => ({ ...report, faults: faultsOf(report) });
  const [earlier = [], later = []] = [before, after].map((report) =>
    [missingCode(report), failedStep(report)].filter((reason) => reason !== null),
  );
  const lacked = missingCode(after) ? lackedByFolder(after).filter(isCode) : [];
  const isSaid = (reason: string): boolean =>
    lacked.some((row) => reason.startsWith(`${addressIn(row, after.url)} now `));
  return [
    ...later,
    ...earlier.filter((reason) => !later.includes(reason)).map((reason) => `In the earlier run, ${asClause(reason)}`),
    ...newBreakage(healthOf(before), healthOf(after)).filter((reason) => !isSaid(reason)),
  ];
}

/** A sentence of ours, to follow a colon or a comma. */
export const asClause = (sentence: string): string =>
  sentence.replace(/^[A-Z](?=[a-z]+ )/, (first) => first.toLowerCase());

export function describeBroken(reasons: readonly string[]): string {
  const rest = reasons.length - MAX_REASONS;
  const more = rest > 0 ? ` And ${formatWhole(rest)} more.` : '';
  return `The page looks broken: ${asClause(reasons.slice(0, MAX_REASONS).join(' '))}${more}`;
}

/**
 * Whether one side of a comparison may weigh more than its total. A request that fails on both sides is no cause, and
 * one that fails on this side alone is, unless errors are allowed.
 */
export function mayWeighMore(report: Report, other: Report, allowErrors: boolean): boolean {
  const own = new Set((allowErrors ? [] : newFaults(faultsOf(other), faultsOf(report))).map(({ address }) => address));
  const isOwn = (row: RequestRow): boolean => own.has(addressIn(row, report.url));
  if (own.size > 0 && failedRequests(report.requests).some(isOwn)) return true;
  const excused = faultyRequests(report.requests).filter((row) => !isOwn(row));
  const unknownRequests = report.totals.unknownRequests - totalsOf(excused).unknownRequests;
  return isLowerBound({ ...report, totals: { ...report.totals, unknownRequests } });
}
