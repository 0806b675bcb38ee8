// An error page or a sign-in page is light, and its weight says nothing of the page that was asked for.
import type { Report, RequestRow } from './report';

/** Hosts and parts of paths that can only be for signing in, and those that may also be a manual's chapter on it. */
const SIGN_IN_NAME = /(^|[/._-])(log[-_]?(in|on)|sign[-_]?in)([/.]|$)/i;
const AUTHENTICATION_NAME = /(^|\/)(sso|saml2?|oauth2?|auth|authorize)(\/|$)/i;
/** These are followed by the same request again when the browser has a password to give. */
const CHALLENGES = [401, 407];

const withoutFragment = (url: string): string => url.split('#')[0] ?? url;

/** The response that became the page. In a HAR file its type may be a guess, so its address decides. */
function pageResponse({ url, requests }: Report): RequestRow | undefined {
  const address = withoutFragment(url);
  const answers = requests.filter(
    (row) => row.context === 'page' && row.status !== null && !row.redirectUrl && withoutFragment(row.url) === address,
  );
  const [first] = answers;
  if (!CHALLENGES.includes(first?.status ?? 0)) return first;
  return answers.find(({ type, status }) => type === 'document' && !CHALLENGES.includes(status ?? 0)) ?? first;
}

/** The address that was asked for, before any redirect. */
export function askedUrl({ url, requests, movedFrom }: Report): string {
  if (movedFrom) return movedFrom;
  const sources = new Map<string, string>();
  for (const row of requests.toReversed()) {
    if (row.redirectUrl && row.context === 'page') sources.set(withoutFragment(row.redirectUrl), row.url);
  }
  let asked = url;
  for (;;) {
    const source = sources.get(withoutFragment(asked));
    // A browser keeps the fragment through a redirect, and no request shows it.
    if (!source) return withoutFragment(asked) + url.slice(withoutFragment(url).length);
    // A chain can come back to an address that it has passed, as when a cookie is set on the way.
    sources.delete(withoutFragment(asked));
    asked = source;
  }
}

/** Whether `to` is the page at `from`, give or take https, www, a slash, a file extension or a language in front. */
function isSamePage(from: URL, to: URL): boolean {
  const host = ({ hostname }: URL): string => hostname.replace(/^www\./, '');
  const path = ({ pathname, hash }: URL): string =>
    (pathname + hash).toLowerCase().replace(/(\/index)?(\.html?|\.php)$|[/#!]+$/, '');
  return host(from) === host(to) && (path(from) ? path(to).endsWith(path(from)) : !path(to));
}

const isNamed = (name: RegExp, { hostname, pathname }: URL): boolean => name.test(hostname.split('.')[0] + pathname);

function signInRedirect(report: Report): string | null {
  const { url, passwordPath } = report;
  const asked = withoutFragment(askedUrl(report));
  if (!URL.canParse(asked) || !URL.canParse(passwordPath ?? '', withoutFragment(url))) return null;
  const [from, to] = [new URL(asked), new URL(passwordPath ?? '', withoutFragment(url))];
  // Whoever asks for the sign-in page means to weigh it.
  if (isSamePage(from, to) || isNamed(SIGN_IN_NAME, from)) return null;
  const redirect = `The page redirected to ${from.host === to.host ? '' : to.host}${to.pathname}${to.hash}`;
  if (passwordPath) return `${redirect}, which asks for a password. Sign in first, or weigh that address itself.`;
  // A page of "Sign in with" buttons has no password field, and a HAR file keeps no page to look for one in.
  const named = isNamed(SIGN_IN_NAME, to) || (passwordPath === undefined && isNamed(AUTHENTICATION_NAME, to));
  return named
    ? `${redirect}, which by its name is for signing in. Sign in first, or weigh that address itself.`
    : null;
}

/** Why a report is not of the page that was asked for, or `null` when nothing says so. */
export function wrongPage(report: Report): string | null {
  const override = report.conditions?.override;
  if (override) return `This is a try of a local change, and not the real page: ${[override].flat().join(', ')}.`;
  const status = pageResponse(report)?.status ?? 0;
  return status >= 400 ? `The server answered ${status}, so this is an error page.` : signInRedirect(report);
}
