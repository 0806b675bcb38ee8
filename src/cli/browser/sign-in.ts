// Gives a browser what the user passed to get into a site. Secrets go straight to Chrome, and never enter the extension.
import type { Rule } from '../../core/interception-rule';
import type { RecordingOptions } from '../../core/options/registry';
import { cookiesIn, type NamedValue } from '../../core/options/sign-in';
import { keepOutOfLog } from '../verbose';
import { intercept } from './intercept';
import type { Protocol } from './protocol';

export const SIGN_IN_OPTIONS = ['header', 'cookie', 'storageState', 'insecure'] as const;
export type SignInOptions = Pick<RecordingOptions, (typeof SIGN_IN_OPTIONS)[number]>;

const EMPTY_PAGE = Buffer.from('<link rel=icon href=data:,>').toString('base64');

const isCookieHeader = ({ name }: NamedValue): boolean => name.toLowerCase() === 'cookie';

/** A WebSocket belongs to the origin that serves it. */
const webUrl = (address: string): URL => new URL(address.replace(/^ws/i, 'http'));

/** A page that is opened with a password in its address cannot fetch by a relative URL, so Chrome never sees it there. */
export function withoutPassword(address: string): string {
  return address.replace(/^([a-z][a-z\d+.-]*:\/\/)[^/?#]*@/i, '$1');
}

function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    // A stray "%" is part of the password.
    return text;
  }
}

export const credentialsIn = ({ username, password }: URL): { username: string; password: string } | undefined =>
  username || password ? { username: percentDecoded(username), password: percentDecoded(password) } : undefined;

/** What `--cookie` gave. Chrome writes the Cookie header itself, so one given by `--header` becomes cookies too. */
export const typedCookies = ({ cookie = [], header = [] }: SignInOptions): NamedValue[] => [
  ...cookie.flat(),
  ...header.filter(isCookieHeader).flatMap(({ value }) => cookiesIn(value)),
];

export const typedHeaders = ({ header = [] }: SignInOptions): NamedValue[] =>
  header.filter((each) => !isCookieHeader(each));

/** The saved cookies that have not expired and that a browser would send to this host. */
export function savedCookies(
  { hostname }: URL,
  { storageState }: SignInOptions,
): NonNullable<typeof storageState>['cookies'] {
  return (storageState?.cookies ?? []).filter(({ domain, expires }) => {
    const scope = domain.toLowerCase();
    const reaches = scope.startsWith('.') ? `.${hostname}`.endsWith(scope) : scope === hostname;
    return reaches && (expires < 0 || expires * 1000 > Date.now());
  });
}

/** Answers with the names of the cookies that Chrome dropped without an error. */
async function setCookies(protocol: Protocol, url: URL, options: SignInOptions): Promise<string[]> {
  const secure = url.protocol === 'https:';
  const sourcePort = Number(url.port || (secure ? 443 : 80));
  const saved = savedCookies(url, options).map(({ expires, sameSite, ...rest }) => ({
    ...rest,
    // Firefox saves None for a cookie that names no SameSite, and Chrome takes None only from a secure cookie.
    ...((sameSite !== 'None' || rest.secure) && { sameSite }),
    ...(expires > 0 && { expires }),
  }));
  const typed = typedCookies(options).map(({ name, value }) => ({
    name,
    value,
    url: `${url.origin}/`,
    secure: secure || /^__(host|secure)-/i.test(name),
  }));
  for (const cookie of [...saved, ...typed]) {
    await protocol.send('Storage.setCookies', { cookies: [{ ...cookie, sourcePort }] }).catch(() => {
      throw new Error(`Chrome refuses the cookie ${cookie.name}. Check its length and its characters.`);
    });
  }
  if (saved.length + typed.length === 0) return [];
  const { cookies: kept } = await protocol.send('Storage.getCookies', {});
  // A typed cookie replaces a saved one of its name.
  const wanted = [
    ...saved.filter(({ name }) => !typed.some((each) => each.name === name)),
    ...new Map(typed.map((each) => [each.name, each])).values(),
  ];
  return wanted.flatMap(({ name, value }) =>
    kept.some((each) => each.name === name && each.value === value) ? [] : name,
  );
}

/** Only a document of the origin can write to its storage. This one is made up here, so the server hears nothing. */
async function fillLocalStorage(protocol: Protocol, origin: string, items: NamedValue[]): Promise<void> {
  const { targetId } = await protocol.send('Target.createTarget', { url: 'about:blank' });
  const { sessionId } = await protocol.send('Target.attachToTarget', { targetId, flatten: true });
  const headers = [{ name: 'content-type', value: 'text/html' }];
  const rule: Rule = { patterns: [{}], decide: () => ({ answer: { status: 200, headers, body: EMPTY_PAGE } }) };
  let stopAnswering: (() => Promise<void>) | undefined;
  try {
    stopAnswering = await intercept(protocol, rule, sessionId);
    await protocol.send('Page.navigate', { url: `${origin}/` }, sessionId);
    const expression = `for (const { name, value } of ${JSON.stringify(items)}) localStorage.setItem(name, value)`;
    const { exceptionDetails } = await protocol.send('Runtime.evaluate', { expression }, sessionId);
    if (exceptionDetails) throw new Error(`The saved local storage of ${origin} does not fit in Chrome’s 5 MB.`);
  } finally {
    await stopAnswering?.();
    await protocol.send('Target.closeTarget', { targetId });
  }
}

/** Adds the headers to each request for these origins, hop by hop, and answers their password prompts. */
function signInRule(urls: URL[], headers: NamedValue[]): Rule {
  const namedFor = (address: string): URL[] => urls.filter(({ origin }) => origin === new URL(address).origin);
  const challenged = new Set<string>();
  return {
    patterns: urls.map(({ origin }) => ({ urlPattern: `${origin}/*` })),
    decide: ({ request }) => (namedFor(request.url).length > 0 ? { headers } : undefined),
    password({ requestId, authChallenge: { origin, source } }) {
      const wasRefused = challenged.has(requestId);
      challenged.add(requestId);
      return source === 'Proxy' || wasRefused ? undefined : namedFor(origin).map(credentialsIn).find(Boolean);
    },
  };
}

export const savedItems = ({ origin }: URL, { storageState }: SignInOptions): NamedValue[] =>
  (storageState?.origins ?? []).flatMap((saved) => (saved.origin === origin ? saved.localStorage : []));

/** A remark for a saved state that cannot sign anybody in to this address, or `undefined`. */
export function unusedStateRemark(address: string, options: SignInOptions): string | undefined {
  const url = webUrl(address);
  if (!options.storageState || savedCookies(url, options).length + savedItems(url, options).length > 0)
    return undefined;
  return `The saved state has no local storage and no unexpired cookie for ${url.origin}, so this visit is signed out. Save it again on that site.`;
}

/** All that was given to sign in to an address. */
const secretValues = (url: URL, options: SignInOptions): string[] => [
  ...[...typedHeaders(options), ...typedCookies(options)].map(({ value }) => value),
  ...[...savedCookies(url, options), ...savedItems(url, options)].map(({ value }) => value),
  credentialsIn(url)?.password ?? '',
];

/** Runs `use` with the browser signed in to the origins of `addresses`, and to no other. It is told of refused cookies. */
export async function whileSignedIn<Result>(
  protocol: Protocol,
  addresses: readonly string[],
  options: SignInOptions,
  use: (refusal: string | undefined) => Promise<Result>,
): Promise<Result> {
  const urls = addresses.map(webUrl);
  keepOutOfLog(() => urls.flatMap((url) => secretValues(url, options)));
  const refused = new Set<string>();
  for (const url of new Map(urls.map((each) => [each.origin, each])).values()) {
    for (const name of await setCookies(protocol, url, options)) refused.add(name);
    const items = savedItems(url, options);
    if (items.length > 0) await fillLocalStorage(protocol, url.origin, items);
  }
  const headers = typedHeaders(options);
  const intercepts = urls.length > 0 && (headers.length > 0 || urls.some(credentialsIn));
  const stop = intercepts ? await intercept(protocol, signInRule(urls, headers)) : undefined;
  try {
    const names = `the cookie${refused.size > 1 ? 's' : ''} ${[...refused].join(', ')}`;
    const advice = 'Save the state again in Chrome, which keeps at most 180 cookies for a site.';
    return await use(
      refused.size > 0 ? `Chrome refused ${names}, so this visit may be signed out. ${advice}` : undefined,
    );
  } finally {
    await stop?.();
  }
}

/** The same sign-in as headers, for a file that the command fetches without the browser. */
export function headersFor(address: string, options: SignInOptions): Record<string, string> {
  const url = webUrl(address);
  const saved = savedCookies(url, options).filter(
    ({ secure, path }) => (!secure || url.protocol === 'https:') && url.pathname.startsWith(path),
  );
  const cookie = [...saved, ...typedCookies(options)].map(({ name, value }) => `${name}=${value}`).join('; ');
  const headers = typedHeaders(options).map(({ name, value }) => [name.toLowerCase(), value]);
  return { ...Object.fromEntries(headers), ...(cookie && { cookie }) };
}
