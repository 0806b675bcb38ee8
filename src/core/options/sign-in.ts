/**
 * Getting into a site from the command, which carries these out itself: in the browser the user is signed in already.
 * No message here repeats what was typed, since that is a secret.
 */
import * as v from 'valibot';
import { formatWhole } from '../units';
import { defineOption, listOf, onOrOff } from './define';

export interface NamedValue {
  name: string;
  value: string;
}

const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;
/** Chrome sets these itself, and refuses to have them set. */
const RESERVED_HEADER = /^(host|content-length|connection|keep-alive|te|trailer|transfer-encoding|upgrade|proxy-.*)$/i;

function split(text: string, separator: string): NamedValue {
  const at = text.indexOf(separator);
  return { name: text.slice(0, Math.max(0, at)).trim(), value: text.slice(at + 1).trim() };
}

export const cookiesIn = (text: string): NamedValue[] =>
  text.split(';').flatMap((pair) => (pair.trim() ? split(pair, '=') : []));

const isSendable = ({ name, value }: NamedValue): boolean => TOKEN.test(name) && !/\p{Cc}/u.test(value);
const namesOf = (pairs: NamedValue[]): string[] => [...new Set(pairs.map(({ name }) => name))].sort();

export const header = defineOption({
  label: 'Header',
  help: 'Send this header to the page’s own origin, and to no other.',
  takes: "'Name: value'",
  repeatable: true,
  only: 'command',
  schema: listOf(
    v.pipe(
      v.string(),
      v.transform((text) => split(text, ':')),
      v.check(isSendable, "takes a name, a colon and a value on one line, as in 'Authorization: Bearer …'"),
      v.check(
        ({ name }) => !RESERVED_HEADER.test(name),
        ({ input }) => `cannot set ${input.name}, which Chrome keeps to itself`,
      ),
    ),
  ),
  condition: {
    of: (headers) => namesOf(headers.map(({ name }) => ({ name: name.toLowerCase(), value: '' }))),
    describe: (kept) => `header ${[kept].flat().join(', ')}`,
  },
});

export const cookie = defineOption({
  label: 'Cookie',
  help: 'Set this cookie for the page’s own origin.',
  takes: 'name=value',
  repeatable: true,
  only: 'command',
  schema: listOf(
    v.pipe(
      v.string(),
      v.transform(cookiesIn),
      v.check(
        (cookies) => cookies.length > 0 && cookies.every(isSendable),
        'takes a name, = and a value, as in session=…',
      ),
    ),
  ),
  condition: { of: (cookies) => namesOf(cookies.flat()), describe: (kept) => `cookie ${[kept].flat().join(', ')}` },
});

const STATE_FORM =
  'takes the JSON file that Playwright’s storageState() writes, with a list of "cookies" and one of "origins"';
const text = v.string(STATE_FORM);
const named = { name: text, value: text };
const savedCookie = v.object(
  {
    ...named,
    domain: text,
    path: v.optional(text, '/'),
    /** Seconds since the epoch, or −1 for a session cookie. */
    expires: v.optional(v.number(STATE_FORM), -1),
    httpOnly: v.optional(v.boolean(STATE_FORM)),
    secure: v.optional(v.boolean(STATE_FORM)),
    sameSite: v.optional(v.picklist(['Strict', 'Lax', 'None'], STATE_FORM)),
  },
  STATE_FORM,
);
const savedOrigin = v.object(
  { origin: text, localStorage: v.optional(v.array(v.object(named, STATE_FORM), STATE_FORM), []) },
  STATE_FORM,
);

/** Saved IndexedDB values nest too. Parsing takes some 50 bytes for each character of a file of nothing but brackets. */
const STATE_LIMITS = { depth: 200, values: 2_000_000 };

function isWithinLimits(json: string): boolean {
  let [depth, values, inString] = [0, 0, false];
  for (let at = 0; at < json.length; at++) {
    const character = json[at];
    if (character === '"') inString = !inString;
    else if (inString) at += Number(character === '\\');
    else if (character === ']' || character === '}') depth--;
    else if (character === '[' || character === '{' || character === ',') {
      depth += Number(character !== ',');
      if (depth > STATE_LIMITS.depth || ++values > STATE_LIMITS.values) return false;
    }
  }
  return true;
}

export const storageState = defineOption({
  label: 'Storage state',
  help: 'Take the page’s cookies and local storage from a file saved by Playwright.',
  takes: 'f',
  only: 'command',
  readFiles: (path, read) => read(path),
  schema: v.pipe(
    text,
    v.check(
      isWithinLimits,
      `takes a file of at most ${STATE_LIMITS.depth} levels and ${formatWhole(STATE_LIMITS.values)} values. Save it again with Playwright`,
    ),
    v.parseJson(undefined, STATE_FORM),
    v.object(
      { cookies: v.array(savedCookie, STATE_FORM), origins: v.optional(v.array(savedOrigin, STATE_FORM), []) },
      STATE_FORM,
    ),
  ),
  condition: { of: () => true, describe: () => 'saved cookies and storage' },
});

export const insecure = defineOption({
  label: 'Accept the certificate',
  help: 'Accept the named hosts’ own certificates, whoever signed them.',
  only: 'command',
  schema: onOrOff,
});
