// A page or a server can repeat what it was signed in with. This takes that out of all that the command passes on.
import { withoutSecrets } from '../../core/report/safe-url';
import { credentialsIn, type SignInOptions, savedCookies, savedItems, typedCookies, typedHeaders } from './sign-in';

/** The fields that hold free text, as against an address or a word of ours. */
const PROSE = new Set(['title', 'error', 'message']);
const SERVER_TEXT = new Set(['etag', 'content-disposition', 'fileName']);
/** Nothing but a token looks like this, so it is taken out even of a path. */
const TOKEN = /^(?=.*\d)(?=.*[a-z])[\w.~+=%-]{12,}$/i;

interface Secrets {
  all: string[];
  tokens: string[];
}

/** Words that are long enough to be a secret and no ordinary part of an address. Saved state holds much that is none. */
function secretsOf(address: string, options: SignInOptions): Secrets {
  const url = new URL(address);
  const words = (pairs: { value: string }[], pattern: RegExp): string[] =>
    pairs.flatMap(({ value }) => value.match(pattern) ?? []);
  const { username, password } = credentialsIn(url) ?? {};
  const basic = password ? [password, Buffer.from(`${username}:${password}`).toString('base64')] : [];
  const typed = [...typedHeaders(options), ...typedCookies(options), ...basic.map((value) => ({ value }))];
  const sent = [...words(typed, /[^\s,;]{8,}/g), ...words(savedCookies(url, options), /[\w.~+=-]{12,}/g)];
  // One secret may be the start of another.
  const forms = (secrets: string[]): string[] =>
    [...new Set(secrets.flatMap((each) => [encodeURIComponent(each.toWellFormed()), each]))].sort(
      (a, b) => b.length - a.length,
    );
  return {
    all: forms([...sent, ...words(savedItems(url, options), /[\w.~+=-]{12,}/g)]),
    tokens: forms(sent.filter((each) => TOKEN.test(each) && !(url.host + url.pathname).includes(each))),
  };
}

const without = (secrets: string[], text: string): string =>
  secrets.reduce((rest, secret) => rest.replaceAll(secret, 'redacted'), text);

/** For a message about the page at `address`. */
export const textWithoutSignIn = (text: string, address: string, options: SignInOptions): string =>
  withoutSecrets(without(secretsOf(address, options).all, text));

/** For its report: the title, errors and notices, the headers that a server fills in freely, and addresses. */
export function withoutSignIn<Data>(data: Data, address: string, options: SignInOptions): Data {
  const { all, tokens } = secretsOf(address, options);
  if (all.length === 0) return data;
  return JSON.parse(JSON.stringify(data), (key, value: unknown) => {
    if (typeof value !== 'string') return value;
    if (PROSE.has(key) || SERVER_TEXT.has(key)) return without(all, value);
    const query = value.includes('?') ? value.indexOf('?') : value.length;
    return without(tokens, value.slice(0, query)) + without(all, value.slice(query));
  });
}
