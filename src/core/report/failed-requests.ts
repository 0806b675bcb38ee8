// What a request that failed would have brought is missing from the total, so its page is lighter than it should be.
import { formatCount, formatWhole } from '../units';
import { noticeOf } from './notices';
import type { Report, ReportNotice, RequestRow } from './report';
import { withoutSecrets } from './safe-url';

const MAX_NAMED = 3;
const MAX_NAME_LENGTH = 120;

/** The page gave the request up, or the user blocked it, by an option or with another extension. */
const INTENDED = /abort|cancel|CACHE_MISS|BLOCKED_BY_CLIENT|^(blocked:)?inspector|closed before the connection/i;
/** The browser's own rules refuse it to every visitor, so the total is what visitors get. */
const REFUSED = /BLOCKED_BY_|^blocked:|^(csp|mixed-content)$/i;

/** In `net::ERR_CONNECTION_ABORTED` it is the network that gave up. */
const hasEndedBadly = ({ state, error }: RequestRow): boolean =>
  state === 'failed' && (!INTENDED.test(error ?? '') || /CONNECTION_ABORTED/.test(error ?? ''));

const hasErrorStatus = ({ status }: RequestRow): boolean => (status ?? 0) >= 400;

export const isCode = ({ type }: RequestRow): boolean => type === 'script' || type === 'stylesheet';

/** As a host answers that has one page for every route, when a file is missing. */
const isPageInPlaceOfCode = (row: RequestRow): boolean =>
  isCode(row) && row.mimeType === 'text/html' && row.status === 200 && !row.thirdParty;

const isFaulty = (row: RequestRow): boolean => hasEndedBadly(row) || hasErrorStatus(row) || isPageInPlaceOfCode(row);

export const isIcon = ({ purpose, url }: RequestRow): boolean =>
  purpose === 'favicon' || /^[^?#]*\/favicon\.ico($|[?#])/.test(url);

/** The requests that did not bring their file, for any reason that nobody intended, and were not made good by a retry. */
export function faultyRequests(rows: readonly RequestRow[]): RequestRow[] {
  const faulty = rows.filter((row) => isFaulty(row) && !row.folded && !isIcon(row));
  if (faulty.length === 0) return faulty;
  const keyOf = ({ method, url }: RequestRow): string => `${method} ${url}`;
  const arrived = new Set(rows.filter((row) => row.status && row.state !== 'failed' && !isFaulty(row)).map(keyOf));
  return faulty.filter((row) => !arrived.has(keyOf(row)));
}

/** Those of them that the network lost, as when a host is down or a connection drops. Their true size is not known. */
export const failedRequests = (rows: readonly RequestRow[]): RequestRow[] =>
  faultyRequests(rows).filter((row) => hasEndedBadly(row) && !hasErrorStatus(row) && !REFUSED.test(row.error ?? ''));

/** The path, with the host where that is not the page's. The query may hold a secret. */
export function addressIn({ url }: RequestRow, pageUrl: string): string {
  if (!URL.canParse(url) || !URL.canParse(pageUrl)) return (url.split(/[?#]/)[0] ?? '').slice(0, MAX_NAME_LENGTH);
  const { host, pathname } = new URL(url);
  return `${host === new URL(pageUrl).host ? '' : host}${pathname}`.slice(0, MAX_NAME_LENGTH);
}

/** The end of a sentence that starts with the request's address: "answers 404". */
export function describeFault(row: RequestRow): string {
  if (hasErrorStatus(row)) return `answers ${row.status}`;
  return hasEndedBadly(row)
    ? `fails (${row.error?.slice(0, MAX_NAME_LENGTH) ?? 'no answer'})`
    : 'answers with a web page';
}

function listed(names: string[]): string {
  const distinct = [...new Set(names)];
  const rest = distinct.length - MAX_NAMED;
  return distinct.slice(0, MAX_NAMED).join(', ') + (rest > 0 ? ` and ${formatWhole(rest)} more` : '');
}

export function describeFailures(failed: readonly RequestRow[], pageUrl: string): string {
  const names = failed.map((row) => addressIn(row, pageUrl) + (row.error ? ` (${row.error.slice(0, 80)})` : ''));
  const them = failed.length === 1 ? 'it' : 'them';
  return `${formatCount(failed.length, 'request')} failed, so the whole page may weigh more: ${listed(names)}. If that is intended, block ${them} (--block).`;
}

/** The notice that names the requests which failed, if any did. */
export function failureNotices(rows: readonly RequestRow[], pageUrl: string): ReportNotice[] {
  // A page that did not load has a notice of its own.
  const failed = failedRequests(rows).filter(({ url, status }) => url !== pageUrl || status !== null);
  return failed.length > 0 ? [noticeOf('request-failed', describeFailures(failed, pageUrl))] : [];
}

/** Such a page has no place among other pages' weights. */
export const lostRequests = ({ notices }: Pick<Report, 'notices'>): boolean =>
  notices.some(({ code }) => code === 'request-failed');

/** The code of the notice on every page that the command served from a folder. */
export const SERVED_FOLDER = 'served-folder';

/** The files that a page asked its folder for in vain. */
export function lackedByFolder({ url, requests }: Report): RequestRow[] {
  const own = URL.canParse(url) ? `${new URL(url).origin}/` : url;
  return faultyRequests(requests).filter(
    (row) => row.status === 404 && row.url.startsWith(own) && row.type !== 'document',
  );
}

/** Says that a folder lacks the page's own scripts or styles, without which the page never ran. `null` if it does not. */
export function missingCode(report: Report): string | null {
  if (!report.notices.some(({ code }) => code === SERVED_FOLDER)) return null;
  const code = lackedByFolder(report).filter(isCode);
  return code.length > 0 ? `The folder lacks ${listed(code.map((row) => addressIn(row, report.url)))}.` : null;
}

/** Says which step failed, or `null` if none did. */
export function failedStep({ steps }: Pick<Report, 'steps'>): string | null {
  const step = steps?.find(({ error }) => error);
  return step ? `The step “${step.name}” failed: ${withoutSecrets(step.error ?? '').replace(/\.?$/, '.')}` : null;
}
